using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Signals;

namespace CraneMonitor.Life.Assessment;

/// <summary>How much of a motion's time is accounted for at a given moment, the present silence included.</summary>
internal sealed class Observation
{
    private const long HourMs = 3_600_000;
    private const double DaySeconds = 86_400;

    // A gateway that said "powered: false" may have died since.
    private const long LongestOffMs = 7 * 24 * HourMs;

    // The hours that were found are whole ones, and a shift may end early or begin late.
    private const double HabitToleranceSeconds = 4 * 3600;

    // A longer gap takes in idle time as well as work, so the mean rate suits the rest of it.
    private const double LongestBusySeconds = 12 * 3600;

    // Under the 5 % that may go missing, since the work in a gap may be heavier than usual as well.
    private const double ToleratedShortfall = 0.03;

    // A record of under a day may not have shown the heaviest work yet.
    private const double ShortRecordFactor = 1.6;

    private readonly Machine _machine;
    private readonly TimeZoneInfo _zone;
    private readonly long _now;
    private readonly (long From, long To, double Rate)[] _enteredPeriods;
    private readonly (double Missed, double Entered) _openSilence;
    private readonly double _hiddenObserved;

    public Observation(
        Machine machine,
        Motion motion,
        MotionTotals totals,
        long now,
        TimeZoneInfo zone,
        ServiceHistory history
    )
    {
        _machine = machine;
        _zone = zone;
        _now = now;
        _enteredPeriods = history.EnteredPeriods(motion.Id);
        Motion = motion;
        Totals = totals;
        Doubts = new DoubtAssessor(machine, motion, totals, history, now);
        if (totals.Coverage is not { } coverage)
        {
            Freshness = Freshness.Never;
            Staleness = $"No data has come from {motion.Id}.";
            return;
        }

        var calendar = CalendarOfSilence(coverage);
        var missed = calendar?.SecondsBetween(coverage.Last, now, zone) ?? 0;
        _openSilence = missed > 0 ? Coverage.Unseen(coverage.Last, now, calendar!, zone, _enteredPeriods) : default;

        // A machine that is brought back has its gap time to report.
        var maySleep = now >= coverage.Last && now - history.LatestRetirement()?.To <= motion.Rules.GapMs;
        Staleness = maySleep ? null : WhyStale(now - coverage.Last, missed);
        var isOff = now - coverage.Last > motion.Rules.GapMs || totals.Last.PoweredOff;
        var whenFresh = isOff ? Freshness.Off : Freshness.Live;
        Freshness = Staleness is null ? whenFresh : Freshness.Stale;

        // Time that is confirmed as a standstill was rightly observed.
        var hidden = Doubts.Hidden.Where(time => time.SeemedObserved);
        _hiddenObserved = hidden.Sum(time => Split(time, since: long.MinValue).Missed);
        Gaps = coverage.Gaps + (_openSilence.Missed > 0 ? 1 : 0);
        Gaps += Doubts.Hidden.Count(time => Split(time, since: long.MinValue).Missed > 0);
    }

    public Motion Motion { get; }

    public MotionTotals Totals { get; }

    public DoubtAssessor Doubts { get; }

    public Freshness Freshness { get; }

    /// <summary>Why the data is stale or missing, as a sentence.</summary>
    public string? Staleness { get; }

    public long Gaps { get; }

    /// <summary>Unexplained working time.</summary>
    public double GapSeconds => UnseenSince(default, long.MinValue).GapSeconds;

    public double ObservedSeconds => Math.Max(0, (Totals.Coverage?.ObservedSeconds ?? 0) - _hiddenObserved);

    public double ObservedShare => ObservedSeconds > 0 ? ObservedSeconds / (ObservedSeconds + GapSeconds) : 0;

    // The cell may have dropped out, so the usual use of so much running is estimated on top.
    private double UndecidedShare =>
        Totals.UndecidedSeconds == 0
            ? 0
            : Totals.UndecidedSeconds
                / Math.Max(Totals.UndecidedSeconds, Totals.RunningSeconds - Totals.UndecidedSeconds);

    // The time that the measured use is spread over.
    private double RateSeconds
    {
        get
        {
            var working =
                (Totals.Coverage?.ObservedWorkingSeconds ?? 0) - _hiddenObserved * _machine.WorkingHours.Share;
            return Totals.Coverage is null
                ? 0
                : Math.Max(working > 0 ? working : ObservedSeconds, Totals.RunningSeconds);
        }
    }

    /// <summary>
    /// Calendar days' worth of time that was observed or switched off. Under working hours, a week's shifts are seven
    /// days.
    /// </summary>
    public static double KnownDays(Machine machine, MotionTotals? totals) =>
        totals?.Coverage is { } coverage
            ? (coverage.ObservedWorkingSeconds + coverage.OffWorkingSeconds) / (DaySeconds * machine.WorkingHours.Share)
            : 0;

    /// <summary>The time that was not seen since a part was fitted.</summary>
    /// <param name="before">The pass's totals of unseen time at the fitting.</param>
    public UnseenTime UnseenSince(UnseenTime before, long fitted)
    {
        var missed = Math.Max(0, (Totals.Coverage?.GapSeconds ?? 0) + _openSilence.Missed - before.GapSeconds);
        var entered = Math.Max(
            0,
            (Totals.Coverage?.EnteredSeconds ?? 0) + _openSilence.Entered - before.EnteredSeconds
        );
        foreach (var time in Doubts.Hidden)
        {
            var split = Split(time, fitted);
            missed += split.Missed;
            entered += split.Entered;
        }

        return new(missed, entered);
    }

    /// <summary>
    /// What that time adds for each unit of measured use: by estimate, and by what people have entered.
    /// </summary>
    public (double Estimated, double Entered) SharesOf(UnseenTime unseen) =>
        RateSeconds == 0
            ? (0, 0)
            : (
                Motion.Rules.GapFactor * (unseen.GapSeconds / RateSeconds + UndecidedShare),
                unseen.EnteredSeconds / RateSeconds
            );

    /// <summary>More time was missed than seen, so the estimate for it is no more than a guess.</summary>
    public bool IsGuess(UnseenTime unseen) => unseen.GapSeconds > RateSeconds;

    /// <summary>More time was missed than seen, and what was seen is under a day or shows no work.</summary>
    public bool IsWeak(UnseenTime unseen) =>
        unseen.GapSeconds + unseen.EnteredSeconds > RateSeconds
        && (RateSeconds < DaySeconds || Totals.RunningSeconds + Totals.Lifts == 0);

    /// <summary>
    /// The motion works in bursts, and the gaps may have hidden so many that the mean rate falls short.
    /// </summary>
    public bool MayHideBursts(UnseenTime unseen)
    {
        if (unseen.GapSeconds == 0 || Totals.ActiveSeconds == 0)
        {
            return false;
        }

        var lengths = Totals
            .Coverage!.RecentGaps.Select(gap => (gap.To - gap.From) * 0.001)
            .Concat(Doubts.Hidden.Select(time => time.Seconds));
        var busySeconds = Math.Min(unseen.GapSeconds, lengths.Sum(seconds => Math.Min(seconds, LongestBusySeconds)));
        var activeSeconds = Math.Min(
            Totals.ActiveSeconds,
            RateSeconds < DaySeconds ? RateSeconds / ShortRecordFactor : RateSeconds
        );
        var shortfall = busySeconds / activeSeconds - Motion.Rules.GapFactor * busySeconds / RateSeconds;
        return shortfall > ToleratedShortfall;
    }

    // The hours in which the present silence is missed time. Null if none of it is.
    private WorkingHours? CalendarOfSilence(CoverageTotals coverage)
    {
        if (_now - coverage.Last <= Motion.Rules.GapMs || Totals.Last.PoweredOff)
        {
            return null;
        }

        if (coverage.OffHabit is not { Shifts.Count: > 0 } habit || Totals.Last.IsDriven)
        {
            return _machine.WorkingHours;
        }

        var found = WorkingHours.Parse(habit.Shifts, shift => new FormatException(shift));
        var beganAsUsual = habit.SwitchOffs.Any(time => OffHabit.IsSameTimeOfDay(time, coverage.Last));

        // A short shift must not be missed whole.
        var tolerance = Math.Min(HabitToleranceSeconds, found.Share * DaySeconds);
        return beganAsUsual && found.SecondsBetween(coverage.Last, _now, _zone) <= tolerance ? null : found;
    }

    private string? WhyStale(long silenceMs, double missedSeconds)
    {
        var length = Wording.Duration(Math.Abs(silenceMs) / 1000.0);
        if (silenceMs < -Motion.Rules.GapMs)
        {
            return $"The clock of {Motion.Id} is {length} ahead, so its data cannot be shown to be current.";
        }

        if (missedSeconds * 1000 > Motion.Rules.GapMs)
        {
            return $"No data from {Motion.Id} for {length}.";
        }

        return silenceMs > LongestOffMs
            ? $"{Motion.Name} has been off for {length}, and its gateway has not reported since."
            : null;
    }

    // Of hidden time after a moment: what nobody has accounted for, and what has been entered.
    private (double Missed, double Entered) Split(HiddenTime time, long since)
    {
        var from = Math.Max(time.From, since);
        if (from >= time.To)
        {
            return default;
        }

        var share = time.Seconds * 1000 / (time.To - time.From);
        var (missed, entered) = Coverage.Unseen(from, time.To, _machine.WorkingHours, _zone, _enteredPeriods);
        return (share * missed, share * entered);
    }
}
