using static CraneMonitor.EndToEnd.Tests.Stacker;

namespace CraneMonitor.EndToEnd.Tests;

/// <summary>CRANEMONITOR_TEST_KILLS=20 gives the full form. The seed fixes the data and the faults; their exact moments are the scheduler's.</summary>
[NeedsServer]
public class FaultTests
{
    private static readonly int Kills = int.TryParse(
        Environment.GetEnvironmentVariable("CRANEMONITOR_TEST_KILLS"),
        out var kills
    )
        ? kills
        : 3;

    [Fact]
    public Task With_Mosquitto_and_InfluxDB_every_acknowledged_sample_is_stored_and_counted_once() =>
        RunAsync(outsideServers: true, seed: 1);

    [Fact]
    public Task With_the_embedded_broker_and_store_every_acknowledged_sample_is_stored_and_counted_once() =>
        RunAsync(outsideServers: false, seed: 2);

    private static async Task RunAsync(bool outsideServers, int seed)
    {
        var random = new Random(seed);
        var samples = Work(5 * Kills, random);
        var events = samples
            .SelectMany(Payloads.AsEvents)
            .SelectMany(each => Enumerable.Repeat(Payloads.Json(each), random.Next(5) == 0 ? 2 : 1))
            .ToArray();
        random.Shuffle(events);
        await using var influx = new InfluxServer();
        await using var mosquitto = new MosquittoServer();
        await using var product = NewProduct();
        if (outsideServers)
        {
            await Task.WhenAll(influx.StartAsync(), mosquitto.StartAsync());
            product.Use(influx);
            product.Environment["CRANEMONITOR_MQTT__URL"] = mosquitto.Url;
        }

        await product.StartAsync();
        var gateway = outsideServers
            ? new ResendingGateway(ResendingGateway.To(mosquitto.Port).Build(), Topic)
            : product.Gateway();
        foreach (var (round, share) in events.Chunk((events.Length + Kills - 1) / Kills).Index())
        {
            var killAt = gateway.Acknowledged + random.Next(share.Length);
            var sending = Task.Run(
                async () =>
                {
                    // Spread over a few seconds, so that kills meet the pump and the ledger's jobs at work.
                    foreach (var part in share.Chunk(share.Length / 20))
                    {
                        await Task.WhenAll(gateway.SendAsync(part, Cancel), Task.Delay(120, Cancel));
                    }
                },
                Cancel
            );
            if (outsideServers && round % 3 != 2)
            {
                await Eventually.True(() => gateway.Acknowledged >= killAt - (share.Length / 4));
                await (round % 3 == 0 ? influx.KillAsync() : mosquitto.StopAsync());
                await (round % 3 == 0 ? influx.StartAsync() : mosquitto.StartAsync());
            }

            await Eventually.True(() => gateway.Acknowledged >= killAt);
            await product.KillAsync();
            await product.StartAsync();
            await sending.WaitAsync(Eventually.Deadline, Cancel);
        }

        Assert.Equal(events.Length, gateway.Acknowledged);
        await Eventually.True(async () => (await product.StoredAsync()).SequenceEqual(samples));
        await product.AssertLedgerIsThatOfAsync(samples);
        TestContext.Current.TestOutputHelper.WriteLine(
            $"{Kills} kills, {events.Length} messages, {samples.Count} samples"
        );
    }
}
