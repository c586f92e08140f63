using System.Globalization;
using CraneMonitor.Ledger.Reading;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Maintenance;

namespace CraneMonitor.Dashboard.Formatting;

/// <summary>When a part reaches its limit, in words. Where the past is unknown, a far date is never offered as comfort.</summary>
/// <param name="Distance">How far off it is, if it has a date.</param>
internal sealed record DueText(string When, string? Distance, string Detail)
{
    public static DueText Of(ComponentLife part, DateOnly today) =>
        part switch
        {
            { Status: Status.Overdue, Forecast.Outlook: Outlook.LimitReached } when WorstCase.SetsDate(part) => new(
                "Now",
                "at worst",
                "Not all of its use was measured"
            ),
            { Status: Status.Overdue, Inspected: Verdict.Discard } => new(
                "Now",
                null,
                "An inspection says to discard it"
            ),
            { Status: Status.Overdue } => new(
                "Now",
                null,
                part.Forecast.Outlook == Outlook.LimitReached
                    ? "Its limit is reached"
                    : "Overloaded: inspect before use"
            ),
            { EarlierUse: null, Status: > Status.Unknown, Forecast.Likely: { } latest } => new(
                Formats.Date(latest),
                "or sooner",
                "Earlier use is not stated"
            ),
            { EarlierUse: null } => new("Not known", null, "Earlier use is not stated"),
            { Status: Status.Unknown } => new(
                "Not known",
                null,
                part.Freshness.IsSilent() ? "No current data" : "Its use is in doubt"
            ),
            { Forecast.Likely: { } worst } when WorstCase.SetsDate(part) => new(
                Day(worst, today),
                "at worst",
                "Not all of its use was measured"
            ),
            { Forecast: { Likely: { } likely } forecast } => new(
                Day(likely, today),
                DistanceOf(likely.DayNumber - today.DayNumber),
                Range(forecast, today)
            ),
            { Forecast: { Outlook: Outlook.OverFiftyYears } forecast } => new(
                "Over 50 years",
                null,
                forecast.Early is { } early ? $"{Day(early, today)} at the earliest" : "At the recent rate"
            ),
            _ => new("No forecast yet", null, "It needs a week of data"),
        };

    /// <summary>A day that is years off is not known to the day.</summary>
    public static string Day(DateOnly day, DateOnly today) =>
        (day.DayNumber - today.DayNumber) switch
        {
            > 3650 => day.Year.ToString(CultureInfo.InvariantCulture),
            > 365 => day.ToString("MMM yyyy", CultureInfo.InvariantCulture),
            _ => Formats.Date(day),
        };

    private static string DistanceOf(int days) =>
        days switch
        {
            <= 0 => "today",
            1 => "tomorrow",
            > 3650 => $"in {Formats.Count((long)(days / 365.25), "year")}",
            _ => $"in {Wording.Duration(days * 86_400.0)}",
        };

    private static string Range(Forecast forecast, DateOnly today) =>
        (Day(forecast.Early ?? today, today), forecast.Late is { } late ? Day(late, today) : null) switch
        {
            (var early, null) => $"{early} at the earliest",
            var (early, last) when early == last => "No sooner, at the recent rate",
            var (early, last) => $"{early} to {last}",
        };
}
