using CraneMonitor.Life.Machines;
using CraneMonitor.Storage.Audit;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Ledger;
using CraneMonitor.Storage.Telemetry;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Ledger.Jobs;

/// <summary>
/// Decides what it means that a machine's oldest samples are missing. Only the store's stated retention or a person's
/// word moves the floor, under which the ledger is never worked out again. Anything else is a loss.
/// </summary>
internal sealed class RawFloor(
    MonitorDb db,
    ITelemetryStore store,
    TimeProvider clock,
    LedgerHead head,
    Machine machine,
    TimeCorrections corrections
)
{
    public const string MoveAction = "telemetry.gone";

    /// <summary>The first sample that was counted above the floor is not there, and nothing explains that.</summary>
    public bool LacksOldest { get; private set; }

    /// <summary>
    /// The machine has been silent for longer than the store's retention, so the few samples after its last checkpoint
    /// have expired too.
    /// </summary>
    public bool HasLastExpired { get; private set; }

    public static string Shown(long time) =>
        FormattableString.Invariant($"{DateTimeOffset.FromUnixTimeMilliseconds(time):u}");

    /// <summary>Changes the head, and leaves it to the caller to commit that.</summary>
    public async Task ReviewAsync(CancellationToken cancel)
    {
        if (head.RawFirst is not { } counted)
        {
            return;
        }

        var first = await FirstSampleAsync(cancel) ?? long.MaxValue;
        if (first <= counted)
        {
            return;
        }

        if (head.AcceptsLoss)
        {
            await MoveAsync(first, head.RebuildBy ?? "ledger", "Their loss was accepted.", cancel);
            return;
        }

        var retention = await store.RetentionAsync(cancel);
        var keptFrom = (clock.GetUtcNow() - retention)?.ToUnixTimeMilliseconds() ?? long.MinValue;
        if (counted < keptFrom)
        {
            var why = FormattableString.Invariant(
                $"The store keeps samples for {retention!.Value.TotalDays:0.##} days."
            );
            await MoveAsync(Math.Min(first, keptFrom), "retention", why, cancel);
            HasLastExpired = head.LastSample < Math.Min(first, keptFrom);
            return;
        }

        LacksOldest = true;
    }

    // A run can only begin at a checkpoint.
    private async Task MoveAsync(long goneBefore, string who, string why, CancellationToken cancel)
    {
        var times = await db.Set<PassCheckpoint>()
            .Where(checkpoint => checkpoint.Machine == head.Machine)
            .Select(checkpoint => checkpoint.Time)
            .Order()
            .ToListAsync(cancel);
        var floor = times.FirstOrDefault(time => corrections.EarliestStored(time) >= goneBefore, times.LastOrDefault());
        if (floor > head.RawFrom)
        {
            head.RawFrom = floor;
            head.RawFirst = await FirstSampleAsync(cancel);
            var detail = $"The oldest raw samples are gone. {why} The figures before {Shown(floor)} stand as they are.";
            db.Audit(clock, who, MoveAction, head.Machine, detail);
        }
    }

    private Task<long?> FirstSampleAsync(CancellationToken cancel) =>
        store.FirstSampleAsync(machine, head.RawFrom, MotionSeries.EndOfTime, cancel);
}
