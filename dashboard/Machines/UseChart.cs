using CraneMonitor.Dashboard.Charts;
using CraneMonitor.Dashboard.Formatting;
using CraneMonitor.Ledger.Reading;
using CraneMonitor.Life.Assessment;

namespace CraneMonitor.Dashboard.Machines;

/// <param name="Name">As in the address.</param>
internal sealed record UseMeasure(
    string Name,
    string Label,
    string Unit,
    Func<MotionUse, double> Of,
    bool NeedsLoad = false
)
{
    public static IReadOnlyList<UseMeasure> All { get; } =
    [
        new("lifts", "Lifts", "", use => use.Lifts, NeedsLoad: true),
        new("starts", "Starts", "", use => use.Starts),
        new("running", "Running", "h", use => use.RunningH),
        new("distance", "Distance", "m", use => use.DistanceM),
    ];
}

internal static class UseChart
{
    /// <summary>A bar for each day. Days without samples and days with a gap are marked, so that neither reads as a quiet day.</summary>
    public static Figure? Of(
        IReadOnlyList<MotionUse> days,
        UseMeasure measure,
        DateOnly from,
        DateOnly today,
        Formats show
    )
    {
        if (days.Count == 0)
        {
            return null;
        }

        var heard = days.Where(day => day.ObservedH > 0 || day.Starts > 0).Select(day => day.Day).ToHashSet();
        var unheard = Enumerable
            .Range(0, Math.Max(0, today.DayNumber - days[0].Day.DayNumber + 1))
            .Select(days[0].Day.AddDays)
            .Where(day => !heard.Contains(day))
            .ToList();
        var gaps = days.Where(day => day.GapH > 0 && heard.Contains(day.Day)).ToList();
        var unit = show.Convert(0, measure.Unit).Unit;
        return new(
            [
                new
                {
                    type = "bar",
                    name = measure.Label,
                    x = days.Select(day => day.Day),
                    y = days.Select(Value),
                    marker = new { color = "var(--series)" },
                    width = 0.72 * 86_400_000,
                    hovertext = days.Select(day =>
                        $"{Formats.Date(day.Day)}<br><b>{measure.Label}: {show.Quantity(measure.Of(day), measure.Unit)}</b>"
                    ),
                },
                Marks(
                    "No samples",
                    "x-thin",
                    unheard,
                    unheard.Select(_ => 0.0),
                    unheard.Select(day => $"{Formats.Date(day)}<br><b>No samples</b>")
                ),
                Marks(
                    "With gaps",
                    "diamond",
                    gaps.Select(day => day.Day),
                    gaps.Select(Value),
                    gaps.Select(day => $"{Formats.Date(day.Day)}<br><b>{Wording.Duration(day.GapH * 3600)} of gaps</b>")
                ),
            ],
            new
            {
                showlegend = unheard.Count + gaps.Count > 0,
                xaxis = new
                {
                    type = "date",
                    range = new[] { from.ToDateTime(default).AddHours(-12), today.ToDateTime(default).AddHours(12) },
                },
                yaxis = new { rangemode = "nonnegative", ticksuffix = $" {unit}".TrimEnd() },
            },
            $"{measure.Label} by day: {show.Quantity(days.Sum(measure.Of), measure.Unit)} in all since {Formats.Date(from)}."
        );

        double Value(MotionUse day) => show.Convert(measure.Of(day), measure.Unit).Value;
    }

    private static object Marks(
        string name,
        string symbol,
        IEnumerable<DateOnly> x,
        IEnumerable<double> y,
        IEnumerable<string> hovertext
    ) =>
        new
        {
            type = "scatter",
            mode = "markers",
            name,
            x,
            y,
            hovertext,
            cliponaxis = false,
            marker = new
            {
                symbol,
                size = 7,
                color = "var(--unknown)",
                line = new { width = 1.5, color = "var(--unknown)" },
            },
        };
}
