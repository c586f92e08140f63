using System.Diagnostics;

namespace CraneMonitor.Benchmarks;

/// <summary>50 gateways send as fast as they are acknowledged, with the jobs and the alert rules running.</summary>
internal static class IngestBenchmark
{
    private const int Machines = 50;
    private const int Rounds = 3;

    public static async Task RunAsync()
    {
        foreach (
            var parts in Stack.Chosen(
                Parts.Embedded,
                Parts.InfluxDB,
                Parts.InfluxDB | Parts.Mosquitto | Parts.PostgreSQL
            )
        )
        {
            await using var stack = new Stack(parts);
            await stack.StartAsync(Machines);
            var gateways = Enumerable.Range(0, Machines).Select(index => new LoadGateway(index)).ToList();
            await Task.WhenAll(gateways.Select(gateway => gateway.ConnectAsync(stack)));
            var (start, sent) = (DateTimeOffset.UtcNow.AddDays(-1).ToUnixTimeMilliseconds(), 0);
            List<(int Batch, double Stored, double Counted)> rates = [];
            for (var round = 0; round < Rounds; round++)
            {
                foreach (var (batch, messages) in new[] { (1, 2000), (50, 400) })
                {
                    var payloads = Enumerable
                        .Range(0, messages)
                        .Select(index => LoadGateway.Payload(start, sent + (index * batch), batch))
                        .ToList();
                    var packets = gateways.ConvertAll(gateway => payloads.Select(gateway.Publish).ToArray());
                    var (watch, samples) = (Stopwatch.StartNew(), Machines * messages * batch);
                    await Task.WhenAll(gateways.Zip(packets, (gateway, own) => gateway.SendAsync(own)));
                    await stack.StoredAsync(samples, start + (100L * sent));
                    var stored = samples / watch.Elapsed.TotalSeconds;
                    await stack.CountedAsync(Machines, sent += messages * batch);
                    rates.Add((batch, stored, samples / watch.Elapsed.TotalSeconds));
                }
            }

            gateways.ForEach(gateway => gateway.Dispose());
            foreach (var runs in rates.GroupBy(rate => rate.Batch))
            {
                Console.WriteLine(
                    $"ingest: {parts}, {runs.Key} a message: stored {Shown(runs.Select(run => run.Stored))} a second, and in the ledger {Shown(runs.Select(run => run.Counted))}"
                );
            }
        }
    }

    private static string Shown(IEnumerable<double> rates) => string.Join(" / ", rates.Select(rate => $"{rate:N0}"));
}
