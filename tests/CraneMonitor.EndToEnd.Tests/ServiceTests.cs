using System.Net.Sockets;
using System.Text;
using System.Text.Json;
using static CraneMonitor.EndToEnd.Tests.Stacker;

namespace CraneMonitor.EndToEnd.Tests;

[NeedsServer]
public class ServiceTests
{
    [Fact]
    public async Task As_a_service_it_says_when_it_is_ready_logs_JSON_and_ends_cleanly_under_load()
    {
        await using var product = NewProduct();
        using var manager = new Socket(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified);
        manager.Bind(new UnixDomainSocketEndPoint(product.Environment["NOTIFY_SOCKET"] = product.Data["notify"]));
        (
            product.Environment["CRANEMONITOR_LOGGING__FORMAT"],
            product.Environment["CRANEMONITOR_LOGGING__LOGLEVEL__DEFAULT"]
        ) = ("json", "Information");
        product.Data.Write("machines/wrong.yaml", "motions: 3");
        await product.StartAsync();
        Assert.Equal("READY=1", await HearAsync(manager));

        var samples = Work(400, new Random(3));
        var gateway = product.Gateway();
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(Cancel);
        var sending = gateway.SendAsync(samples.Select(sample => Payloads.Json(sample)), stop.Token);
        await product.LifeAsync(Id, life => life.Motion("hoist").Number("samples") > 0);
        Assert.False(sending.IsCompleted);

        // The host would wait 30 s for anything that does not end by itself.
        Assert.Equal(0, await product.StopAsync().WaitAsync(TimeSpan.FromSeconds(15), Cancel));
        Assert.Equal("STOPPING=1", await HearAsync(manager));
        await stop.CancelAsync();
        await sending.ConfigureAwait(
            ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext
        );

        // The two other lines are on standard output.
        var lines = product
            .Log.Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .ToLookup(line =>
                line.StartsWith("CraneMonitor is at", StringComparison.Ordinal)
                || line.StartsWith("Create the admin", StringComparison.Ordinal)
            );
        var events = lines[false].Select(line => JsonElement.Parse(line)).ToList();
        Assert.All(events, each => Assert.False(each.TryGetProperty("Exception", out _), each.ToString()));
        Assert.Contains(
            "wrong.yaml",
            Assert
                .Single(events, each => each.Text("LogLevel") is "Error" or "Critical")
                .GetProperty("State")
                .Text("Problem"),
            StringComparison.Ordinal
        );
        Assert.All(new[] { product.GatewayPassword, product.Token, lines[true].Last().Split('#')[1] }, secret =>
            Assert.DoesNotContain(lines[false], line => line.Contains(secret, StringComparison.Ordinal))
        );

        product.Environment.Clear();
        await product.StartAsync();
        await product.SettleAsync();
        Assert.Equal(samples.Take(gateway.Acknowledged), (await product.StoredAsync()).Take(gateway.Acknowledged));
    }

    private static async Task<string> HearAsync(Socket manager)
    {
        var buffer = new byte[256];
        return Encoding.ASCII.GetString(
            buffer,
            0,
            await manager.ReceiveAsync(buffer, Cancel).AsTask().WaitAsync(Eventually.Deadline, Cancel)
        );
    }
}
