using System.Globalization;
using CraneMonitor.Ingest.Messages;
using CraneMonitor.Ledger.Maintenance;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Storage.Audit;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Machines;
using CraneMonitor.Storage.Maintenance;
using CraneMonitor.Storage.Telemetry;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Alerts.Events;

/// <summary>
/// Shows the alert rules the stored samples that a calibration has made heavier, since some of those lifts may have
/// been
/// overloads. The audit trail says which calibrations are done, and doing one twice raises nothing twice.
/// </summary>
internal sealed class CalibrationReview(
    IDbContextFactory<MonitorDb> databases,
    ITelemetryStore store,
    MachineCatalog catalog,
    TimeProvider clock
)
{
    private const string Action = "alerts.review-calibration";

    // The live rules take up a new record within a second or two.
    private const long TakenUpMs = 5000;

    private readonly HashSet<long> _seen = [];

    public async Task ReviewAsync(CancellationToken cancel)
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        var enteredBy = clock.GetUtcNow().ToUnixTimeMilliseconds() - TakenUpMs;
        var records = await db.Set<MaintenanceRecord>()
            .AsNoTracking()
            .Where(record => record.UndoneAt == null && record.EnteredAt <= enteredBy)
            .Where(record => record.Work.Contains("\"calibration\""))
            .ToListAsync(cancel);
        foreach (var record in records.Where(record => !_seen.Contains(record.Id)))
        {
            var done = record.Read();
            if (done is { Work: Calibration test, ChangesFrom: { } from } && test.TestLoadKg > test.ReadingKg)
            {
                await ReviewAsync(db, record, from, cancel);
            }

            _seen.Add(record.Id);
        }
    }

    private async Task ReviewAsync(MonitorDb db, MaintenanceRecord record, long from, CancellationToken cancel)
    {
        var id = record.Id.ToString(CultureInfo.InvariantCulture);
        var detail = $"The loads that record {id} corrects were searched for overloads.";
        var entries = db.Set<AuditEntry>().Where(entry => entry.Subject == record.Machine && entry.Action == Action);
        var machine = catalog.Find(record.Machine)?.Machine;
        if (
            machine?.FindMotion(record.Subject) is not { } motion
            || await entries.AnyAsync(entry => entry.Detail == detail, cancel)
        )
        {
            return;
        }

        // One of its own, so that a live backlog does not break into these samples.
        using var watcher = new EventWatcher(databases, catalog, clock);
        var history = (await db.HistoriesAsync([machine.Id], cancel))[machine.Id];
        var samples = new CorrectedSamples(store, machine, history);
        await foreach (var batch in samples.ReadAsync(from, record.EnteredAt + TakenUpMs, cancel))
        {
            var own = batch.Where(one => one.Motion == motion.Index).Select(one => one.Sample);
            var arrival = new Arrival(
                new MotionSeries(machine.Id, motion.Id, [.. own]),
                record.EnteredAt,
                IsReplay: true
            );
            await watcher.WatchAsync([arrival], isCaughtUp: false, cancel);
        }

        db.Audit(clock, "alerts", Action, machine.Id, detail);
        await db.SaveChangesAsync(cancel);
    }
}
