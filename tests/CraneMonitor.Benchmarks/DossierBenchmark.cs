using System.Diagnostics;
using CraneMonitor.Access;
using CraneMonitor.Ledger;
using CraneMonitor.Ledger.Jobs;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Reports;
using CraneMonitor.Reports.Issuing;
using CraneMonitor.Storage;
using CraneMonitor.Storage.Machines;
using CraneMonitor.Storage.Telemetry;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;

namespace CraneMonitor.Benchmarks;

/// <summary>Reports on five years of a stacker that worked every day. The first run of each format includes loading and compiling its library.</summary>
internal static class DossierBenchmark
{
    private const string Id = "stacker-1250";
    private const int Days = 1826;
    private const long Day = 86_400_000;

    public static async Task RunAsync()
    {
        using var folder = new TempFolder();
        var configuration = new ConfigurationBuilder().Build();
        await using var services = new ServiceCollection()
            .AddStorage(new DataFolder(folder.Path), configuration)
            .AddLedger(configuration)
            .AddReports()
            .BuildServiceProvider();
        await services.OpenStorageAsync();
        var machine = (
            await services.GetRequiredService<MachineCatalog>().SaveAsync(Id, Examples.Yaml(Id), "benchmark")
        ).Machine;
        var start = DateTimeOffset.UtcNow.ToUnixTimeMilliseconds() - (Days - 1) * Day - 3_600_000;
        await services
            .GetRequiredService<TelemetryRecorder>()
            .RecordAsync([
                .. machine.Motions.Select(motion => new MotionSeries(
                    Id,
                    motion.Id,
                    [
                        .. Enumerable
                            .Range(0, Days)
                            .SelectMany(day =>
                                new MotionScript(0, start: start + day * Day)
                                    .RoundTrips(2 + day % 5, 0.6 * motion.RatedLoad, 2, motion.Speed)
                                    .Silence(1, Life.Telemetry.Switch.Off)
                                    .Samples[..^1]
                            ),
                    ]
                )),
            ]);
        await services.GetRequiredService<LedgerUpdater>().UpdateAsync(Id);
        foreach (var format in new[] { "pdf", "xlsx", "csv", "zip" })
        {
            List<double> seconds = [];
            for (var round = 0; round < 4; round++)
            {
                var started = Stopwatch.GetTimestamp();
                await services
                    .GetRequiredService<ReportDesk>()
                    .IssueAsync(Actor.CommandLine, new(format, Id), folder[$"report.{format}"]);
                seconds.Add(Stopwatch.GetElapsedTime(started).TotalSeconds);
            }

            Console.WriteLine(
                $"dossier: five years as {format} in {seconds[0]:0.00} s at first, and then {seconds.Skip(1).Order().ElementAt(1):0.00} s"
            );
        }
    }
}
