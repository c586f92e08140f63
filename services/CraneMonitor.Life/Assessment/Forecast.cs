namespace CraneMonitor.Life.Assessment;

/// <summary>The life that a part used in a day, and how many days' worth of it were observed or known to be idle.</summary>
public readonly record struct DayUse(DateOnly Day, double Used, double KnownDays);

public enum Outlook
{
    TooLittleData,
    Dated,
    OverFiftyYears,
    LimitReached,
}

/// <summary>When a part reaches its limit. A date more than fifty years off is null.</summary>
/// <param name="PerDay">The recent mean rate, as a share of the life. Null with too little data.</param>
public sealed record Forecast(
    Outlook Outlook,
    DateOnly? Likely = null,
    DateOnly? Early = null,
    DateOnly? Late = null,
    double? PerDay = null
)
{
    /// <summary>Four whole weeks, so that the day of the week does not move the rate.</summary>
    public const int WindowDays = 28;

    /// <summary>However little of each day is observed, the window reaches no further back.</summary>
    public const int LongestWindowDays = 180;

    /// <summary>A week, less a margin for short gaps.</summary>
    public const double FewestDays = 6.5;

    private const double FurthestDays = 50 * 365.25;
    private const double SmallestSpread = 0.15;

    /// <summary>
    /// The range is the rate plus and minus two standard errors, and at least 15 %. If the last week was busier still,
    /// the early date goes by that.
    /// </summary>
    /// <param name="days">Oldest first.</param>
    public static Forecast From(double used, DateOnly today, IReadOnlyList<DayUse> days)
    {
        var (count, known, rate) = Latest(days, WindowDays);
        if (used >= 1 || known < FewestDays)
        {
            return new(
                used >= 1 ? Outlook.LimitReached : Outlook.TooLittleData,
                PerDay: known < FewestDays ? null : rate
            );
        }

        var squares = 0.0;
        for (var index = days.Count - count; index < days.Count; index++)
        {
            var deviation = days[index].Used - rate * days[index].KnownDays;
            squares += deviation * deviation;
        }

        var error = Math.Sqrt(squares * count / Math.Max(1, count - 1)) / known;
        var spread = Math.Max(2 * error, SmallestSpread * rate);
        var likely = DateAt(rate);
        return new(
            likely is null ? Outlook.OverFiftyYears : Outlook.Dated,
            likely,
            DateAt(Math.Max(rate + spread, Latest(days, 7).Rate)),
            DateAt(rate - spread),
            rate
        );

        DateOnly? DateAt(double perDay) =>
            perDay > 0 && (1 - used) / perDay <= FurthestDays ? DaysAfter(today, (1 - used) / perDay) : null;
    }

    /// <summary>This forecast, for a part that age ends on that day if use has not by then.</summary>
    internal Forecast NoLaterThan(DateOnly day) =>
        Outlook == Outlook.LimitReached
            ? this
            : this with
            {
                Outlook = Outlook.Dated,
                Likely = Likely < day ? Likely : day,
                Early = Early < day ? Early : day,
                Late = Late < day ? Late : day,
            };

    internal static DateOnly DaysAfter(DateOnly day, double days) =>
        DateOnly.FromDayNumber((int)Math.Min(day.DayNumber + days + 1e-6, DateOnly.MaxValue.DayNumber));

    /// <summary>The last days that together make up so many known ones, and their mean rate.</summary>
    internal static (int Count, double Known, double Rate) Latest(IReadOnlyList<DayUse> days, double wanted)
    {
        var (count, known, used) = (0, 0.0, 0.0);
        for (; count < Math.Min(days.Count, LongestWindowDays) && known < wanted - 1e-6; count++)
        {
            var day = days[days.Count - 1 - count];
            (known, used) = (known + day.KnownDays, used + day.Used);
        }

        return (count, known, known > 0 ? Math.Max(0, used / known) : 0);
    }
}
