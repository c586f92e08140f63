using CraneMonitor.Ledger.Reading;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Pass;

namespace CraneMonitor.Reports.Periods;

/// <summary>What a reader must know before trusting a period's figures.</summary>
internal static class Doubts
{
    public static IEnumerable<string> Of(MachineView view, Period period, Use total, int daysWithData, long now)
    {
        var today = PlantDays.DayOf(now, period.Zone);
        var days = Math.Min(period.To.DayNumber, today.DayNumber) - period.From.DayNumber + 1;
        if (daysWithData < days)
        {
            yield return $"No data came on {days - daysWithData} of the period's {days} days. Any work on those days is missing from the figures.";
        }

        if (period.To >= today)
        {
            yield return "The period has not ended, so its figures will still grow.";
        }

        foreach (var motion in view.Machine.Motions)
        {
            var (use, life) = (total.Motions[motion.Id], view.Life.Motions[motion.Id]);
            if (use.GapH > 0)
            {
                yield return $"{motion.Name}: unexplained gaps take up {Wording.Duration(use.GapH * 3600)} of the period. Use in them is estimated, and is not in the period's figures.";
            }

            if (life.Freshness is Freshness.Stale)
            {
                yield return $"{motion.Name}: the data is stale. Its last sample is of {period.Clock(life.LastSample!.Value)}.";
            }
            else if (use.Samples == 0 && daysWithData > 0)
            {
                yield return $"{motion.Name}: no data in the period.";
            }

            if (life.AssumedLoadH > 0)
            {
                yield return $"{motion.Name}: since monitoring began, {Wording.Duration(life.AssumedLoadH * 3600)} of running has counted at rated load, because the load was not known.";
            }
        }

        if (view.Life.Components.Count(part => part.EarlierUse is null) is > 0 and var unstated)
        {
            yield return $"Use before monitoring is unknown for {unstated} of {view.Life.Components.Count} parts, so their figures are lower bounds.";
        }
    }
}
