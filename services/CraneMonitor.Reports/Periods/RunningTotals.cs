using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Pass;
using CraneMonitor.Storage.Ledger;

namespace CraneMonitor.Reports.Periods;

internal readonly record struct PartTotal(long Installation, double Measured, double Lifetime);

/// <summary>A machine's running totals at the ends of days, from the ledger or from a pass. All use is a difference of two, so adjoining periods add up.</summary>
internal sealed class RunningTotals(Machine machine, OpenGaps gaps)
{
    private static readonly DayEnd Beginning = new([], []);

    private readonly Dictionary<DateOnly, DayEnd> _ends = [];
    private readonly List<DateOnly> _days = [];

    public void Set(DateOnly day, MachineTotals totals)
    {
        foreach (var motion in totals.Motions)
        {
            var figures = new MotionFigures(
                motion.Lifts,
                motion.Starts,
                motion.RunningSeconds / 3600,
                motion.DistanceM,
                motion.FullLoadSeconds / 3600,
                (motion.Coverage?.ObservedSeconds ?? 0) / 3600,
                (motion.Coverage?.GapSeconds ?? 0) / 3600,
                motion.Samples,
                [.. motion.SecondsByLoad.Select(seconds => seconds / 3600)],
                motion.LiftsByLoad
            );
            EndOf(day).Motions[motion.Id] = (figures, OpenGaps.SilentFrom(motion));
        }

        foreach (var part in totals.Components)
        {
            Set(day, part.Id, new(part.Fitting.Record, part.Measured, part.Lifetime));
        }
    }

    public void Set(MotionDay row)
    {
        var figures = new MotionFigures(
            row.Lifts,
            row.Starts,
            row.RunningSeconds / 3600,
            row.DistanceM,
            row.FullLoadSeconds / 3600,
            row.ObservedSeconds / 3600,
            row.GapSeconds / 3600,
            row.Samples,
            [.. row.SecondsByLoad.Select(seconds => seconds / 3600)],
            row.LiftsByLoad
        );
        EndOf(row.Day).Motions[row.Motion] = (figures, row.SilentFrom);
    }

    public void Set(DateOnly day, string component, PartTotal total) => EndOf(day).Parts[component] = total;

    public PartTotal PartAfter(DateOnly day, string component) => After(day).Parts.GetValueOrDefault(component);

    public Use Between(DateOnly from, DateOnly to) =>
        new(
            from,
            to,
            machine.Motions.ToDictionary(
                motion => motion.Id,
                motion => MotionAfter(to, motion.Id).Minus(MotionAfter(from.AddDays(-1), motion.Id))
            ),
            machine.Components.ToDictionary(
                part => part.Id,
                part => PartAfter(to, part.Id).Lifetime - PartAfter(from.AddDays(-1), part.Id).Lifetime
            )
        );

    /// <summary>The days that had samples or a gap.</summary>
    public List<Use> ByDay(DateOnly from, DateOnly to)
    {
        var (first, last) =
            _days.Count == 0
                ? (0, -1)
                : (
                    Math.Max(from.DayNumber, _days[0].DayNumber),
                    Math.Min(to.DayNumber, Math.Max(gaps.Today.DayNumber, _days[^1].DayNumber))
                );
        return
        [
            .. Enumerable
                .Range(first, Math.Max(0, last - first + 1))
                .Select(DateOnly.FromDayNumber)
                .Select(day => Between(day, day))
                .Where(use => _ends.ContainsKey(use.From) || use.Motions.Values.Any(motion => motion.GapH > 0)),
        ];
    }

    private MotionFigures MotionAfter(DateOnly day, string motion) =>
        After(day).Motions.TryGetValue(motion, out var end)
            ? end.Figures with
            {
                GapH = end.Figures.GapH + gaps.HoursBy(day, motion, end.SilentFrom),
            }
            : MotionFigures.Zero;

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

    private sealed record DayEnd(
        Dictionary<string, (MotionFigures Figures, long? SilentFrom)> Motions,
        Dictionary<string, PartTotal> Parts
    );
}
