using CraneMonitor.Life.Telemetry;
using CraneMonitor.Storage;
using CraneMonitor.Storage.Telemetry;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;

namespace CraneMonitor.EndToEnd.Tests;

/// <summary>The machine whose samples the tests of durability follow.</summary>
internal static class Stacker
{
    public const string Id = "stacker-1250";
    public const string Topic = $"cranes/{Id}/hoist";

    public static CancellationToken Cancel => TestContext.Current.CancellationToken;

    public static RunningProduct NewProduct() => new RunningProduct().WithMachine(Id, Examples.Yaml(Id));

    public static ResendingGateway Gateway(this RunningProduct product) =>
        new(
            ResendingGateway
                .To(product.MqttPort)
                .WithCredentials(RunningProduct.GatewayName, product.GatewayPassword)
                .Build(),
            Topic
        );

    public static List<Sample> Work(int trips, Random random)
    {
        var script = new MotionScript(500, start: DateTimeOffset.UtcNow.AddDays(-2).ToUnixTimeMilliseconds());
        for (var trip = 0; trip < trips; trip++)
        {
            script.RoundTrips(1, random.Next(200, 1250), random.Next(3, 20), 1.2);
        }

        return script.Samples;
    }

    /// <summary>The database and the store that the product uses.</summary>
    public static ServiceProvider Storage(this RunningProduct product)
    {
        var settings = product.Environment.ToDictionary(
            pair => pair.Key["CRANEMONITOR_".Length..].Replace("__", ":"),
            pair => pair.Value
        );
        return new ServiceCollection()
            .AddStorage(
                new DataFolder(product.Data.Path),
                new ConfigurationBuilder().AddInMemoryCollection(settings).Build()
            )
            .BuildServiceProvider();
    }

    public static async Task<List<Sample>> StoredAsync(this RunningProduct product)
    {
        await using var services = product.Storage();
        return await services
            .GetRequiredService<ITelemetryStore>()
            .ReadAsync(Id, ["hoist"], 0, long.MaxValue, Cancel)
            .SelectMany(batch => batch)
            .Select(each => each.Sample)
            .ToListAsync(Cancel);
    }

    /// <summary>Waits until the inbox is empty and the ledger has caught up.</summary>
    public static Task SettleAsync(this RunningProduct product) =>
        Eventually.True(async () =>
        {
            using var response = await product.Http.GetAsync("/health", Cancel);
            var health = System.Text.Json.JsonElement.Parse(await response.Content.ReadAsStringAsync(Cancel));
            return response.IsSuccessStatusCode
                && health.GetProperty("inbox").Number("messages") == 0
                && health.GetProperty("ledger").Number("lag_s") == 0;
        });

    public static async Task AssertLedgerIsThatOfAsync(this RunningProduct product, List<Sample> samples)
    {
        using var folder = new TempFolder();
        var analyzed = await Product.RunAsync(
            "analyze",
            Repository.MachineFile(Id),
            folder.Write("log.csv", Payloads.Csv(samples.Select(sample => ("hoist", sample)))),
            "--json"
        );
        await product.SettleAsync();
        Assert.True(analyzed.Json.Part("hoist/rope").Number("measured") > 0);
        Product.AssertSameLife(analyzed.Json, await product.LifeAsync(Id));
    }
}
