using System.Runtime.CompilerServices;
using CraneMonitor.Ledger.Maintenance;
using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Signals;
using CraneMonitor.Reports.Periods;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Telemetry;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Reports.Tables;

/// <summary>Lists a period's lifts. The ledger only counts them, so they come from the raw telemetry.</summary>
internal sealed class LiftReader(IDbContextFactory<MonitorDb> databases, ITelemetryStore store)
{
    // Read on for so long, to find the end of a lift that spans the last midnight.
    private const long OverrunMs = 3_600_000;

    /// <summary>Those that began in the period, in the order of their ends.</summary>
    /// <param name="notes">Gets a sentence if the list has fewer lifts than the ledger.</param>
    public async IAsyncEnumerable<MeasuredLift> ReadAsync(
        MachineUsage usage,
        Period period,
        List<string> notes,
        Action<double> progress,
        [EnumeratorCancellation] CancellationToken cancel
    )
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        var span = await RawSpan.FindAsync(db, usage.Machine, period, cancel);
        var (start, end, listed) = (period.Start, period.End, 0L);
        var until = Math.Min(end + OverrunMs, usage.View.Totals.LastSample() + 1 ?? 0);
        var history = await db.WithAllFaultsAsync(usage.Machine, usage.View.History, cancel);
        var pass = new LifePass(usage.Definition, period.Zone, span.Checkpoint, history);
        Queue<MeasuredLift> found = [];
        pass.ListenForLifts(lift =>
        {
            if (lift.Start >= start && lift.Start < end)
            {
                found.Enqueue(lift);
                listed++;
            }
        });
        var batches = store.ReadSpanAsync(usage.Definition, history, span.From, until, progress, cancel);
        await foreach (var batch in batches)
        {
            Array.ForEach(batch, sample => pass.Add(sample.Motion, sample.Sample));
            while (found.TryDequeue(out var lift))
            {
                yield return lift;
            }
        }

        pass.EndLifts();
        foreach (var lift in found)
        {
            yield return lift;
        }

        // A lift that begins in a day's last second is counted on the next, for each motion.
        if (
            usage.Total.Motions.Values.Sum(motion => motion.Lifts) is var counted
            && listed < counted - (span.FirstDay > period.From ? 0 : usage.Total.Motions.Count)
        )
        {
            notes.Add(
                $"{usage.Machine}: only {listed} of {counted} lifts are listed, because the raw telemetry of the others is gone."
            );
        }
    }
}
