using CraneMonitor.Ingest.Messages;
using CraneMonitor.Ledger.Maintenance;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Machines;
using CraneMonitor.Storage.Maintenance;
using CraneMonitor.Storage.Telemetry;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Alerts.Events;

/// <summary>
/// Shows the alert rules the stored samples whose loads have changed because a calibration was recorded or undone,
/// since some of those lifts may have been overloads. A second search raises nothing twice, so what is done is kept
/// only in memory, and a restart repeats the last week's.
/// </summary>
internal sealed class CalibrationReview(
    IDbContextFactory<MonitorDb> databases,
    ITelemetryStore store,
    MachineCatalog catalog,
    TimeProvider clock
)
{
    private const long WeekMs = 7 * 86_400_000L;

    // The live rules take up a changed record within a second or two.
    private const long TakenUpMs = 5000;

    private readonly HashSet<Change> _done = [];

    public async Task ReviewAsync(CancellationToken cancel)
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        var until = clock.GetUtcNow().ToUnixTimeMilliseconds() - TakenUpMs;
        var since = until - WeekMs;
        var records = db.Set<MaintenanceRecord>().AsNoTracking();
        var changes = await records
            .Select(record => new { record.Id, At = record.UndoneAt ?? record.EnteredAt })
            .Where(change => change.At > since && change.At <= until)
            .Select(change => new Change(change.Id, change.At))
            .ToListAsync(cancel);
        _done.IntersectWith(changes);
        foreach (var change in changes.Except(_done).ToList())
        {
            var record = await records.SingleAsync(record => record.Id == change.Record, cancel);
            if (catalog.Find(record.Machine)?.Machine is not { } machine)
            {
                // Another process may just have defined it.
                continue;
            }

            if (
                record.Read() is { Work: Calibration, ChangesFrom: { } from }
                && machine.FindMotion(record.Subject) is { } motion
            )
            {
                var history = (await db.HistoriesAsync([machine.Id], cancel))[machine.Id];
                var samples = new CorrectedSamples(store, machine, history);
                await SearchAsync(machine, motion, samples.ReadAsync(from, change.At + TakenUpMs, cancel), cancel);
            }

            _done.Add(change);
        }
    }

    private async Task SearchAsync(
        Machine machine,
        Motion motion,
        IAsyncEnumerable<MotionSample[]> batches,
        CancellationToken cancel
    )
    {
        // One of its own, so that a live backlog does not break into these samples.
        using var watcher = new EventWatcher(databases, catalog, clock);
        var now = clock.GetUtcNow().ToUnixTimeMilliseconds();
        await foreach (var batch in batches)
        {
            var own = batch.Where(one => one.Motion == motion.Index).Select(one => one.Sample);
            var series = new MotionSeries(machine.Id, motion.Id, [.. own]);
            await watcher.WatchAsync([new Arrival(series, now, IsReplay: true)], isCaughtUp: false, cancel);
        }
    }

    /// <param name="At">When the record was undone, or else entered.</param>
    private sealed record Change(long Record, long At);
}
