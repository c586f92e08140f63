using System.Net;
using static CraneMonitor.EndToEnd.Tests.Stacker;

namespace CraneMonitor.EndToEnd.Tests;

[NeedsServer]
public class RecoveryTests
{
    [Fact]
    public async Task A_backup_under_load_moves_every_acknowledged_sample_from_InfluxDB_to_the_embedded_store()
    {
        var samples = Work(200, new Random(3));
        using var folder = new TempFolder();
        await using var influx = new InfluxServer();
        await influx.StartAsync();
        await using var product = NewProduct();
        product.Use(influx);
        await product.StartAsync();
        var gateway = product.Gateway();
        using var enough = CancellationTokenSource.CreateLinkedTokenSource(Cancel);
        var sending = gateway.SendAsync(samples.Select(Payloads.Json), enough.Token);
        await Eventually.True(() => gateway.Acknowledged > 1000);

        var acknowledged = gateway.Acknowledged;
        var backup = await product.RunAsync("backup", "--out", folder["plant.zip"]);
        await enough.CancelAsync();
        await Task.WhenAny(sending);
        await using var restored = new RunningProduct();
        var restore = await restored.RunAsync("restore", folder["plant.zip"]);
        Assert.Equal("", backup.Errors + restore.Errors);
        restored.UseLoginsOf(product);
        await restored.StartAsync();
        await restored.SettleAsync();

        var stored = await restored.StoredAsync();
        Assert.Equal(samples[..acknowledged], stored.Take(acknowledged));
        await restored.AssertLedgerIsThatOfAsync(stored);

        // The same folder from a shell that lacks the variables.
        await product.KillAsync();
        product.Environment.Clear();
        Assert.Equal(0, (await product.RunAsync("status")).ExitCode);
        Assert.Contains(
            "Set CRANEMONITOR_INFLUX__URL",
            (await product.RunAsync("serve", "--http-port", "0", "--mqtt-port", "0")).Errors
        );
        Assert.False(File.Exists(product.Data["telemetry.db"]));
    }

    [Fact]
    public async Task Health_shows_an_outage_without_names_and_the_quarantine_is_handled_beside_the_server()
    {
        await using var influx = new InfluxServer();
        await using var product = NewProduct();
        product.Use(influx);
        await product.StartAsync();
        await product.Gateway().SendAsync(["not json", """{"load_kg":5}"""], Cancel);

        var (status, health) = (HttpStatusCode.OK, "");
        await Eventually.True(async () =>
        {
            using var response = await product.Http.GetAsync("/health", Cancel);
            (status, health) = (response.StatusCode, await response.Content.ReadAsStringAsync(Cancel));
            return health.Contains("\"store\"");
        });
        Assert.Equal(HttpStatusCode.ServiceUnavailable, status);
        Assert.DoesNotContain(Id, health);
        await influx.StartAsync();
        await product.SettleAsync();

        var id = Assert
            .Single((await product.RunAsync("quarantine", "list", "--json")).Json.GetProperty("items").EnumerateArray())
            .GetProperty("id")
            .GetRawText();
        Assert.Equal("not json", (await product.RunAsync("quarantine", "show", id)).Output);
        Assert.StartsWith("0 stored, 1 still", (await product.RunAsync("quarantine", "replay")).Output);
        Assert.Equal(2, (await product.RunAsync("quarantine", "discard")).ExitCode);
        Assert.StartsWith("1 discarded", (await product.RunAsync("quarantine", "discard", id)).Output);
    }
}
