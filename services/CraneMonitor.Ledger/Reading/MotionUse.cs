using CraneMonitor.Life.Assessment;
using CraneMonitor.Storage.Ledger;

namespace CraneMonitor.Ledger.Reading;

/// <summary>What a motion did on one day.</summary>
/// <param name="GapH">Unexplained silence on that day.</param>
public sealed record MotionUse(
    string Motion,
    DateOnly Day,
    long Lifts,
    long Starts,
    double RunningH,
    double DistanceM,
    double FullLoadH,
    double ObservedH,
    double GapH
)
{
    /// <summary>The days that had samples or a gap.</summary>
    /// <param name="rows">One motion's, oldest first.</param>
    internal static IEnumerable<MotionUse> ByDay(List<MotionDay> rows, OpenGaps gaps)
    {
        var (before, gapsBefore, next) = ((MotionDay?)null, 0.0, 0);
        for (var day = rows[0].Day; next < rows.Count || day <= gaps.Today; day = day.AddDays(1))
        {
            var row = next < rows.Count && rows[next].Day == day ? rows[next++] : before!;
            var gapsAfter = row.GapSeconds / 3600 + gaps.HoursBy(day, row.Motion, row.SilentFrom);
            var use = Difference(day, before, row, OpenGaps.Between(gapsBefore, gapsAfter));
            if (row != before || use.GapH > 0)
            {
                yield return use;
            }

            (before, gapsBefore) = (row, gapsAfter);
        }
    }

    private static MotionUse Difference(DateOnly day, MotionDay? before, MotionDay after, double gapH)
    {
        return new(
            after.Motion,
            day,
            (long)Gain(row => row.Lifts),
            (long)Gain(row => row.Starts),
            Gain(row => row.RunningSeconds) / 3600,
            Gain(row => row.DistanceM),
            Gain(row => row.FullLoadSeconds) / 3600,
            Gain(row => row.ObservedSeconds) / 3600,
            gapH
        );

        double Gain(Func<MotionDay, double> total) => total(after) - (before is null ? 0 : total(before));
    }
}
