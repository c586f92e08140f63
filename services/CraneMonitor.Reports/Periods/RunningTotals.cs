using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Pass;
using CraneMonitor.Storage.Ledger;

namespace CraneMonitor.Reports.Periods;

internal readonly record struct PartTotal(long Installation, double Measured, double Lifetime);

/// <summary>A machine's running totals at the ends of days, from the ledger or from a pass. All use is a difference of two, so adjoining periods add up.</summary>
internal sealed class RunningTotals(Machine machine)
{
    private static readonly DayEnd Beginning = new([], []);

    private readonly Dictionary<DateOnly, DayEnd> _ends = [];
    private readonly List<DateOnly> _days = [];

    public void Set(DateOnly day, MachineTotals totals)
    {
        foreach (var motion in totals.Motions)
        {
            EndOf(day).Motions[motion.Id] = new(
                motion.Lifts, motion.Starts, motion.RunningSeconds / 3600, motion.DistanceM, motion.FullLoadSeconds / 3600, (motion.Coverage?.ObservedSeconds ?? 0) / 3600,
                (motion.Coverage?.GapSeconds ?? 0) / 3600, motion.Samples, [.. motion.SecondsByLoad.Select(seconds => seconds / 3600)], motion.LiftsByLoad);
        }

        foreach (var part in totals.Components)
        {
            Set(day, part.Id, new(part.Fitting.Record, part.Measured, part.Lifetime));
        }
    }

    public void Set(MotionDay row) => EndOf(row.Day).Motions[row.Motion] = new(
        row.Lifts, row.Starts, row.RunningSeconds / 3600, row.DistanceM, row.FullLoadSeconds / 3600, row.ObservedSeconds / 3600,
        row.GapSeconds / 3600, row.Samples, [.. row.SecondsByLoad.Select(seconds => seconds / 3600)], row.LiftsByLoad);

    public void Set(DateOnly day, string component, PartTotal total) => EndOf(day).Parts[component] = total;

    public PartTotal PartAfter(DateOnly day, string component) => After(day).Parts.GetValueOrDefault(component);

    public Use Between(DateOnly from, DateOnly to)
    {
        var (before, after) = (After(from.AddDays(-1)), After(to));
        return new(
            from,
            to,
            machine.Motions.ToDictionary(motion => motion.Id, motion => after.Motions.GetValueOrDefault(motion.Id, MotionFigures.Zero).Minus(before.Motions.GetValueOrDefault(motion.Id, MotionFigures.Zero))),
            machine.Components.ToDictionary(part => part.Id, part => after.Parts.GetValueOrDefault(part.Id).Lifetime - before.Parts.GetValueOrDefault(part.Id).Lifetime));
    }

    public List<Use> ByDay(DateOnly from, DateOnly to) => [.. _days.Where(day => day >= from && day <= to).Select(day => Between(day, day))];

    private DayEnd After(DateOnly day)
    {
        var index = _days.BinarySearch(day);
        index = index < 0 ? ~index - 1 : index;
        return index < 0 ? Beginning : _ends[_days[index]];
    }

    private DayEnd EndOf(DateOnly day)
    {
        if (!_ends.TryGetValue(day, out var end))
        {
            _ends[day] = end = new([], []);
            _days.Insert(~_days.BinarySearch(day), day);
        }

        return end;
    }

    private sealed record DayEnd(Dictionary<string, MotionFigures> Motions, Dictionary<string, PartTotal> Parts);
}
