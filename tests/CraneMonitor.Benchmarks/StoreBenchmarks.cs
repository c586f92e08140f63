using CraneMonitor.Ledger;
using CraneMonitor.Ledger.Jobs;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Simulator;
using CraneMonitor.Storage;
using CraneMonitor.Storage.Machines;
using CraneMonitor.Storage.Telemetry;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Stopwatch = System.Diagnostics.Stopwatch;

namespace CraneMonitor.Benchmarks;

/// <summary>The embedded store and the ledger, in this process.</summary>
internal static class StoreBenchmarks
{
    private const string Id = "stacker-1250";
    private const long Day = 86_400_000;

    /// <summary>The size of the file, after a simulated shift has been written as the pump writes it.</summary>
    public static async Task BytesAsync()
    {
        using var folder = new TempFolder();
        var (from, count) = (new DateTimeOffset(2026, 1, 5, 6, 0, 0, TimeSpan.Zero), 0);
        await using (var services = await OpenAsync(folder))
        {
            var samples = new MachineSimulation(Examples.Stacker, TimeZoneInfo.Utc)
                .Samples(from, from.AddHours(8))
                .ToList();
            foreach (var second in samples.GroupBy(each => each.Sample.Time / 1000))
            {
                await services
                    .GetRequiredService<ITelemetryStore>()
                    .WriteAsync([
                        .. second.GroupBy(
                            each => each.Motion,
                            each => each.Sample,
                            (motion, own) => new MotionSeries(Id, Examples.Stacker.Motions[motion].Id, [.. own])
                        ),
                    ]);
            }

            count = samples.Count;
        }

        Console.WriteLine(
            $"bytes: {(double)new FileInfo(folder["telemetry.db"]).Length / count:0.00} for each of {count:N0} samples"
        );
    }

    /// <summary>Storing five seconds of samples and bringing the ledger up to date, behind a short history and one ten times as long.</summary>
    public static async Task HistoryAsync()
    {
        // The first round also warms the code up.
        foreach (var days in new[] { 18, 183, 1826 })
        {
            using var folder = new TempFolder();
            await using var services = await OpenAsync(folder);
            var (recorder, updater) = (
                services.GetRequiredService<TelemetryRecorder>(),
                services.GetRequiredService<LedgerUpdater>()
            );
            for (var day = -days; day < 0; day++)
            {
                await recorder.RecordAsync([
                    new(
                        Id,
                        "hoist",
                        new MotionScript(start: MotionScript.Monday + (day * Day))
                            .RoundTrips(3, 500 + (day % 300), 12, 1.2)
                            .Silence(1, Switch.Off)
                            .Samples[..^1]
                    ),
                ]);
            }

            await updater.UpdateAsync(Id);
            List<double> times = [];
            foreach (var samples in new MotionScript().RoundTrips(200, 800, 12, 1.2).Samples.Chunk(50))
            {
                var watch = Stopwatch.StartNew();
                await recorder.RecordAsync([new(Id, "hoist", samples)]);
                Assert.True((await updater.UpdateAsync(Id)).Committed);
                times.Add(watch.Elapsed.TotalMilliseconds);
            }

            Console.WriteLine(
                $"history: {times.Order().ElementAt(times.Count / 2):0.00} ms for an update, after {days} days"
            );
        }
    }

    private static async Task<ServiceProvider> OpenAsync(TempFolder folder)
    {
        var configuration = new ConfigurationBuilder().Build();
        var services = new ServiceCollection()
            .AddStorage(new DataFolder(folder.Path), configuration)
            .AddLedger(configuration)
            .BuildServiceProvider();
        await services.OpenStorageAsync();
        await services.GetRequiredService<MachineCatalog>().SaveAsync(Id, Examples.Yaml(Id), "benchmark");
        return services;
    }
}
