using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Signals;

namespace CraneMonitor.Life.Assessment;

/// <summary>How much of a motion's time is accounted for at a given moment, the present silence included.</summary>
/// <param name="GapSeconds">Unexplained working time.</param>
/// <param name="Doubt">Why the data is stale or missing, as a sentence.</param>
internal sealed record Observation(
    Motion Motion,
    MotionTotals Totals,
    Freshness Freshness,
    double GapSeconds,
    double EnteredSeconds,
    long Gaps,
    string? Doubt
)
{
    // A gateway that said "powered: false" may have died since.
    private const int LongestOffDays = 7;

    public double ObservedShare =>
        Totals.Coverage is { } coverage && coverage.ObservedSeconds + GapSeconds > 0
            ? coverage.ObservedSeconds / (coverage.ObservedSeconds + GapSeconds)
            : 0;

    /// <summary>What the gaps since <paramref name="before"/> add for each unit of measured use: by estimate, and by what people have entered.</summary>
    public (double Estimated, double Entered) SharesSince(UnseenTime before) =>
        RateSeconds == 0
            ? (0, 0)
            : (
                Motion.Rules.GapFactor * Math.Max(0, GapSeconds - before.GapSeconds) / RateSeconds,
                Math.Max(0, EnteredSeconds - before.EnteredSeconds) / RateSeconds
            );

    /// <summary>More time was missed than seen, and what was seen is under a day or shows no work.</summary>
    public bool IsWeakSince(UnseenTime before) =>
        GapSeconds + EnteredSeconds - before.GapSeconds - before.EnteredSeconds > RateSeconds
        && (RateSeconds < 86_400 || Totals.RunningSeconds + Totals.Lifts == 0);

    private double RateSeconds =>
        Totals.Coverage is { } coverage
            ? Math.Max(
                coverage.ObservedWorkingSeconds > 0 ? coverage.ObservedWorkingSeconds : coverage.ObservedSeconds,
                Totals.RunningSeconds
            )
            : 0;

    public static Observation Of(
        Machine machine,
        Motion motion,
        MotionTotals totals,
        long now,
        TimeZoneInfo zone,
        ServiceHistory history
    )
    {
        if (totals.Coverage is not { } coverage)
        {
            return new(motion, totals, Freshness.Never, 0, 0, 0, $"No data has come from {motion.Id}.");
        }

        var (silence, gap) = (now - coverage.Last, motion.Rules.GapMs);
        var missed =
            silence > gap && !totals.Last.PoweredOff
                ? machine.WorkingHours.SecondsBetween(coverage.Last, now, zone)
                : 0;
        var (freshness, doubt) =
            silence < -gap
                ? (
                    Freshness.Stale,
                    $"The clock of {motion.Id} is {Wording.Duration(-silence / 1000.0)} ahead, so its data cannot be shown to be current."
                )
            : missed * 1000 > gap
                ? (Freshness.Stale, $"No data from {motion.Id} for {Wording.Duration(silence / 1000.0)}.")
            : silence > LongestOffDays * 86_400_000L
                ? (
                    Freshness.Stale,
                    $"{motion.Name} has been off for {Wording.Duration(silence / 1000.0)}, and its gateway has not reported since."
                )
            : (silence > gap || totals.Last.PoweredOff ? Freshness.Off : Freshness.Live, (string?)null);
        var open =
            missed > 0
                ? Coverage.Unseen(coverage.Last, now, machine.WorkingHours, zone, history.EnteredPeriods())
                : (Missed: 0, Entered: 0);
        return new(
            motion,
            totals,
            freshness,
            coverage.GapSeconds + open.Missed,
            coverage.EnteredSeconds + open.Entered,
            coverage.Gaps + (open.Missed > 0 ? 1 : 0),
            doubt
        );
    }

    /// <summary>Calendar days' worth of time that was observed or switched off. Under working hours, a week's shifts are seven days.</summary>
    public static double KnownDays(Machine machine, MotionTotals? totals) =>
        totals?.Coverage is { } coverage
            ? (coverage.ObservedWorkingSeconds + coverage.OffWorkingSeconds) / (86_400 * machine.WorkingHours.Share)
            : 0;
}
