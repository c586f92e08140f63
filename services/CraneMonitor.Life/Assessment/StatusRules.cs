using CraneMonitor.Life.Components;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Pass;

namespace CraneMonitor.Life.Assessment;

/// <summary>
/// A part's status and the reason for it. An inspection can make it worse than the calculation, and never better.
/// </summary>
internal sealed class StatusRules(DateOnly today, TimeZoneInfo zone)
{
    public (Status Status, string Reason) Of(
        Component component,
        PartUse use,
        Forecast forecast,
        Exceedance? exceedance,
        Judgement? judgement,
        string? doubt
    )
    {
        var share = Share(use, isInDoubt: doubt is not null);
        var (status, reason) = Worn(component, use.Judged, share, forecast, exceedance, judgement);
        if (status == Status.Ok && doubt is not null)
        {
            return (Status.Unknown, use.IsWorstCase ? $"{doubt} {share}" : doubt);
        }

        return (status, $"{reason.TrimEnd()} {doubt}".Trim());
    }

    private static string Share(PartUse use, bool isInDoubt)
    {
        var worst = use.IsWorstCase ? Wording.Ceiling(use.WorstCase) : Wording.Percent(use.WorstCase);
        if (use.IsWorstCase)
        {
            var when = use.LacksEarlierUse ? " since monitoring began" : "";
            var known = Wording.Percent(use.Known);
            return $"Up to {worst} of its design life may be used{when}, of which {known} is known.";
        }

        return $"{(isInDoubt ? "At least " : "")}{worst} of its design life is used.";
    }

    private (Status Status, string Reason) Worn(
        Component component,
        double used,
        string share,
        Forecast forecast,
        Exceedance? exceedance,
        Judgement? judgement
    )
    {
        if (judgement is { Verdict: Verdict.Discard })
        {
            return (Status.Overdue, $"The inspection on {Day(judgement.At)} says to discard it. {judgement.Reason}");
        }

        if (exceedance is not null)
        {
            var what = $"{exceedance.Reason[..^1]} on {Day(exceedance.Time)}.";
            return (Status.Overdue, $"{what} Inspect it before further use.");
        }

        if (used >= Math.Min(1, component.ReplaceFrom))
        {
            return (used >= 1 ? Status.Overdue : Status.ReplaceSoon, share);
        }

        if (forecast.Early is { } early && early.DayNumber - today.DayNumber <= component.LeadTime.TotalDays)
        {
            var leadTime = Wording.Duration(component.LeadTime.TotalSeconds);
            var reason = $"It could reach its limit by {Wording.Date(early)}, inside its lead time of {leadTime}.";
            return (Status.ReplaceSoon, reason);
        }

        if (judgement is { Verdict: Verdict.Watch })
        {
            return (Status.Watch, $"The inspection on {Day(judgement.At)} says to watch it. {judgement.Reason}");
        }

        return (used >= component.WatchFrom ? Status.Watch : Status.Ok, share);
    }

    private string Day(long time) => Wording.Date(PlantDays.DayOf(time, zone));
}
