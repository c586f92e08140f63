using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Storage.Telemetry;

namespace CraneMonitor.Ledger.Maintenance;

/// <summary>
/// Refuses a shift of the clock that would lay its samples over others. The two stretches of work would then count as
/// one.
/// </summary>
internal sealed class ShiftLanding(ITelemetryStore store, Machine machine, ServiceHistory history)
{
    // Nobody knows a clock's error to the second.
    private const long ToleratedMs = 60_000;

    private readonly TimeCorrections _corrections = new(history);

    /// <param name="subject">A motion's id, or empty for all of them.</param>
    public async Task CheckAsync(ClockShift shift, string subject, CancellationToken cancel)
    {
        var from = shift.From.ToUnixTimeMilliseconds();
        var to = shift.To.ToUnixTimeMilliseconds();
        foreach (var motion in machine.Motions.Where(motion => subject == "" || motion.Id == subject))
        {
            if (await ReachAsync(motion, from, to, _ => true, cancel) is not var (first, last))
            {
                continue;
            }

            var (start, end) = (first + shift.Milliseconds, last + shift.Milliseconds + 1);
            var others = await ReachAsync(motion, start, end, time => time < from || time >= to, cancel);
            var overlapMs = others?.Last - others?.First ?? 0;
            WorkRules.Require(
                overlapMs <= ToleratedMs,
                $"That shift would lay these samples over {Wording.Duration(overlapMs * 0.001)} of other samples of "
                    + $"{motion.Id}. Begin the span where the clock first went wrong, or leave the other samples out."
            );
        }
    }

    private static bool HasValue(in Sample sample) => sample != new Sample(sample.Time);

    // The first and the last of the samples in a range that count where they are stored.
    private async Task<(long First, long Last)?> ReachAsync(
        Motion motion,
        long from,
        long to,
        Func<long, bool> which,
        CancellationToken cancel
    )
    {
        (long First, long Last)? reach = null;
        await foreach (var batch in store.ReadAsync(machine, [motion.Id], from, to, cancel))
        {
            foreach (var (_, sample) in batch)
            {
                var time = sample.Time;
                var counts = !_corrections.Drops(motion.Id, time) && _corrections.ShiftOf(motion.Id, time) is null;
                if (counts && which(time) && HasValue(sample))
                {
                    reach = (reach?.First ?? time, time);
                }
            }
        }

        return reach;
    }
}
