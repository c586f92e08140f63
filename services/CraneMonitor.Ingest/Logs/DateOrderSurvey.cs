namespace CraneMonitor.Ingest.Logs;

/// <summary>Tells from the whole file whether 03/04/2026 is in March or April.</summary>
internal static class DateOrderSurvey
{
    /// <summary>The orders that the file leaves possible. One, unless it is ambiguous.</summary>
    public static List<DateOrder> Run(LogTable table, TimeColumns columns)
    {
        List<DateOrder> possible = [.. Enum.GetValues<DateOrder>()];
        List<DateOrder> continuous = [];
        WrittenTime? previous = null;
        var alike = true;
        using var rows = table.OpenData();
        while (possible.Count > 1 && rows.Next())
        {
            if (!DateText.TryParse(rows[columns.Main.Column], out var time) || time.Date.Order is not null)
            {
                continue;
            }

            if (columns.Clock is not null && DateText.TryClock(rows[columns.Clock.Column], out var clock, out _))
            {
                time = time with { Clock = clock };
            }

            if (time.Date != previous?.Date && Fitting(possible, time.Date) is { Count: > 0 } fitting)
            {
                // Dots go with the day first, wherever they are used.
                possible = time.Date.Dotted && fitting.Contains(DateOrder.Dmy) ? [DateOrder.Dmy] : fitting;
                alike &= Agree(possible, time.Date);
                continuous.AddRange(previous is { } before ? OverMidnight(possible, before, time) : []);
            }

            previous = time;
        }

        return alike ? possible[..1]
            : possible.Intersect(continuous).ToList() is [var only] ? [only]
            : possible;
    }

    private static List<DateOrder> Fitting(List<DateOrder> orders, WrittenDate date) =>
        orders.FindAll(order => (order != DateOrder.Ymd || date.ShortYear) && date.Midnight(order) is not null);

    private static bool Agree(List<DateOrder> orders, WrittenDate date) =>
        orders.DistinctBy(date.Midnight).Count() == 1;

    // A log that runs on through midnight has moved by a day, not by a month.
    private static List<DateOrder> OverMidnight(List<DateOrder> orders, WrittenTime before, WrittenTime after) =>
        orders.FindAll(order =>
            after.Date.Midnight(order) + after.Clock - before.Date.Midnight(order) - before.Clock
                is > -DateText.Hour
                    and < DateText.Hour
        );
}
