using CraneMonitor.Life.Components;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Pass;

namespace CraneMonitor.Life.Assessment;

/// <summary>A part's status and the reason for it. An inspection can make it worse than the calculation, and never better.</summary>
internal sealed class StatusRules(DateOnly today, TimeZoneInfo zone)
{
    public (Status Status, string Reason) Of(
        Component component,
        double used,
        Forecast forecast,
        Exceedance? exceedance,
        Judgement? judgement,
        string? doubt
    )
    {
        var share = $"{(doubt is null ? "" : "At least ")}{Wording.Percent(used)} of its design life is used.";
        var (status, reason) =
            judgement is { Verdict: Verdict.Discard }
                ? (Status.Overdue, $"The inspection on {Day(judgement.At)} says to discard it. {judgement.Reason}")
            : exceedance is not null
                ? (
                    Status.Overdue,
                    $"{exceedance.Reason[..^1]} on {Day(exceedance.Time)}. Inspect it before further use."
                )
            : used >= 1 ? (Status.Overdue, share)
            : used >= component.ReplaceFrom ? (Status.ReplaceSoon, share)
            : forecast.Early is { } early && early.DayNumber - today.DayNumber <= component.LeadTime.TotalDays
                ? (
                    Status.ReplaceSoon,
                    $"It could reach its limit by {Wording.Date(early)}, inside its lead time of {Wording.Duration(component.LeadTime.TotalSeconds)}."
                )
            : judgement is { Verdict: Verdict.Watch }
                ? (Status.Watch, $"The inspection on {Day(judgement.At)} says to watch it. {judgement.Reason}")
            : used >= component.WatchFrom ? (Status.Watch, share)
            : doubt is not null ? (Status.Unknown, "")
            : (Status.Ok, share);
        return (status, $"{reason.TrimEnd()} {doubt}".Trim());
    }

    private string Day(long time) => Wording.Date(PlantDays.DayOf(time, zone));
}
