using System.Diagnostics;
using CraneMonitor.Access;
using CraneMonitor.EndToEnd.Tests;
using CraneMonitor.Ledger;
using CraneMonitor.Ledger.Jobs;
using CraneMonitor.Storage;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Machines;
using CraneMonitor.Storage.Telemetry;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Playwright;
using Switch = CraneMonitor.Life.Telemetry.Switch;

namespace CraneMonitor.Benchmarks;

/// <summary>Pages in Chromium, for 1,000 machines with five years of ledger each. The example machines go through the real pass, and their rows are then copied.</summary>
internal static class FleetBenchmark
{
    private const int Machines = 1000;
    private const int Days = 1826;
    private const long Day = 86_400_000;

    public static async Task RunAsync()
    {
        await using var product = new RunningProduct();
        await SeedAsync(product.Data.Path, Machines);
        await product.StartAsync();
        await using var browser = new Browser();
        await browser.InitializeAsync();
        var page = await browser.OpenAsync(product, Role.Maintenance, []);
        Console.WriteLine($"fleet: the fleet page {await TimeAsync(page, _ => product.Url, "[data-part]")}");
        Console.WriteLine(
            $"fleet: a rope's page {await TimeAsync(page, round => $"{product.Url}/machines/stacker-1250-{round + 1}/parts/hoist/rope", "h1")}"
        );
    }

    public static async Task SeedAsync(string folder, int machines)
    {
        var configuration = new ConfigurationBuilder().Build();
        await using var services = new ServiceCollection()
            .AddStorage(new DataFolder(folder), configuration)
            .AddLedger(configuration)
            .BuildServiceProvider();
        await services.OpenStorageAsync();
        var (ids, start) = (
            Examples.Ids.ToList(),
            DateTimeOffset.UtcNow.ToUnixTimeMilliseconds() - (Days - 1) * Day - 3_600_000
        );
        foreach (var id in ids)
        {
            var machine = (
                await services.GetRequiredService<MachineCatalog>().SaveAsync(id, Examples.Yaml(id), "benchmark")
            ).Machine;
            await services
                .GetRequiredService<TelemetryRecorder>()
                .RecordAsync([
                    .. machine.Motions.Select(motion => new MotionSeries(
                        id,
                        motion.Id,
                        [
                            .. Enumerable
                                .Range(0, Days)
                                .SelectMany(day =>
                                    new MotionScript(0, start: start + day * Day)
                                        .RoundTrips(2 + day % 5, 0.6 * motion.RatedLoad, 2, motion.Speed)
                                        .Silence(1, Switch.Off)
                                        .Samples[..^1]
                                ),
                        ]
                    )),
                ]);
            await services.GetRequiredService<LedgerUpdater>().UpdateAsync(id);
        }

        await using var db = await services.GetRequiredService<IDbContextFactory<MonitorDb>>().CreateDbContextAsync();
        await db.Database.OpenConnectionAsync();
        await db.Database.ExecuteSqlRawAsync("PRAGMA synchronous = OFF");
        foreach (
            var table in db
                .Model.GetEntityTypes()
                .Where(type => type.ClrType.Name is "MachineRevision" or "LedgerHead" or "PartDay" or "MotionDay")
        )
        {
            var columns = string.Join(
                ", ",
                table.GetProperties().Where(column => column.Name != "Machine").Select(column => $"\"{column.Name}\"")
            );
            var copy =
                $"INSERT INTO {table.GetTableName()} (Machine, {columns}) SELECT {{0}}, {columns} FROM {table.GetTableName()} WHERE Machine = {{1}}";
            for (var index = ids.Count; index < machines; index++)
            {
                await db.Database.ExecuteSqlRawAsync(
                    copy,
                    $"{ids[index % ids.Count]}-{index / ids.Count}",
                    ids[index % ids.Count]
                );
            }
        }
    }

    // Each round loads the page anew, after the shared reads of the round before have lapsed.
    private static async Task<string> TimeAsync(IPage page, Func<int, string> url, string content)
    {
        List<(double Shown, double Interactive)> times = [];
        for (var round = 0; round < 5; round++)
        {
            await page.GotoAsync("about:blank");
            await Task.Delay(TimeSpan.FromSeconds(9));
            var watch = Stopwatch.StartNew();
            await page.GotoAsync(url(round), new() { WaitUntil = WaitUntilState.Commit });
            await page.WaitForSelectorAsync(content);
            var shown = watch.Elapsed.TotalSeconds;
            await page.WaitForSelectorAsync("[data-interactive=true]");
            times.Add((shown, watch.Elapsed.TotalSeconds));
        }

        return $"shows its figures after {times.Select(time => time.Shown).Order().ElementAt(2):0.00} s and is live after {times.Select(time => time.Interactive).Order().ElementAt(2):0.00} s";
    }
}
