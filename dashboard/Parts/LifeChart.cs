using CraneMonitor.Dashboard.Charts;
using CraneMonitor.Dashboard.Formatting;
using CraneMonitor.Dashboard.Widgets;
using CraneMonitor.Ledger.Reading;
using CraneMonitor.Life.Assessment;

namespace CraneMonitor.Dashboard.Parts;

/// <summary>Consumed life over time, in per cent, with the thresholds and the forecast.</summary>
internal static class LifeChart
{
    private const int FewestDaysShown = 7;

    /// <summary>Otherwise the history would be a dot in a corner of the chart.</summary>
    public static bool IsLimitInSight(ComponentLife part, DateOnly today) =>
        part.Consumed >= 0.5 || part.Forecast.Likely < today.AddYears(5);

    /// <param name="toLimit">Shows the forecast and the limit. Otherwise the axes fit the history.</param>
    public static Figure? Of(PartRow row, IReadOnlyList<LifePoint> history, DateOnly today, bool toLimit)
    {
        if (history.Count == 0)
        {
            return null;
        }

        var (part, used) = (row.Life, row.Life.Consumed + row.Life.Estimated);
        var (last, end) = (history[^1], history[^1].Day > today ? history[^1].Day : today);
        var consumed = part is { IsWorstCase: true, Assumed: > 0 } ? "Consumed, at worst" : "Consumed";
        List<object> traces =
        [
            .. history
                .GroupBy(point => point.Installation, (_, points) => points.ToList())
                .Select(points =>
                    points[0].Installation == last.Installation
                        ? Line(consumed, points, "solid", points.Count < 3)
                        : Line(
                            $"Earlier part, to {Formats.Date(points[^1].Day)}",
                            points,
                            "solid",
                            points.Count < 3,
                            "var(--muted)"
                        )
                ),
        ];
        if (used > last.Consumed * (1 + 1e-9))
        {
            traces.Add(Line(NameOfRest(part, last), [last, new(end, used)], "dot", true, "var(--unknown)"));
        }

        // The same rule as in the text: no date for a part whose state is unknown.
        if (
            toLimit
            && part.Judged < 1
            && part
                is {
                    Status: not (Status.Unknown or Status.Overdue),
                    Forecast: { Likely: { } likely, Early: { } early }
                }
        )
        {
            var start = new LifePoint(today, part.Judged);
            var late = part.Forecast.Late is { } known ? new LifePoint(known, 1) : new(likely, part.Judged);
            LifePoint[] fan = [start, new(early, 1), new(part.Forecast.Late ?? likely, 1), late];
            traces.Insert(
                0,
                new
                {
                    type = "scatter",
                    mode = "none",
                    name = "Range",
                    x = Days(fan),
                    y = Percents(fan),
                    fill = "toself",
                    fillcolor = "var(--series-soft)",
                    hoverinfo = "skip",
                }
            );
            traces.Add(Line("Forecast", [start, new(likely, 1)], "dash", true));
            end = late.Day > end ? late.Day : end;
        }

        var span = Math.Max(FewestDaysShown, end.DayNumber - history[0].Day.DayNumber);
        var (low, high) = (
            history.Min(point => point.Consumed),
            Math.Max(toLimit ? 1 : 0, Math.Max(used, history.Max(point => point.Consumed)))
        );
        var margin = high > low ? 0.12 * (high - low) : Math.Max(0.1 * high, 1e-6);
        (low, high) = (Math.Max(0, low - margin), high + margin);
        (double At, string Label, Status Status)[] levels =
        [
            (1, "Limit", Status.Overdue),
            (row.Component.ReplaceFrom, "Replace soon", Status.ReplaceSoon),
            (row.Component.WatchFrom, "Watch", Status.Watch),
        ];
        var shown = levels.Where(level => level.At >= low && level.At <= high).DistinctBy(level => level.At).ToList();
        return new(
            traces,
            new
            {
                showlegend = traces.Count > 1,
                xaxis = new
                {
                    type = "date",
                    range = new[]
                    {
                        end.ToDateTime(default).AddDays(-1.02 * span),
                        end.ToDateTime(default).AddDays(0.03 * span),
                    },
                },
                yaxis = new { range = new[] { 100 * low, 100 * high }, ticksuffix = " %" },
                shapes = shown.Select(level => new
                {
                    type = "line",
                    xref = "paper",
                    x0 = 0,
                    x1 = 1,
                    y0 = 100 * level.At,
                    y1 = 100 * level.At,
                    line = new
                    {
                        width = 1.5,
                        color = $"var(--{level.Status.Slug()})",
                        dash = level.At < 1 ? "dot" : "solid",
                    },
                }),
                annotations = shown.Select(level => new
                {
                    text = $"{level.Label} {Wording.Percent(level.At)}",
                    xref = "paper",
                    x = 0,
                    xanchor = "left",
                    y = 100 * level.At,
                    yanchor = "bottom",
                    showarrow = false,
                    font = new { size = 11, color = $"var(--{level.Status.Slug()}-ink)" },
                }),
            },
            $"Consumed life, from {Wording.Percent(history[0].Consumed)} on {Formats.Date(history[0].Day)} to {Wording.Percent(last.Consumed)} on {Formats.Date(last.Day)}."
        );
    }

    private static string NameOfRest(ComponentLife part, LifePoint last) =>
        part switch
        {
            { IsWorstCase: true, Estimated: > 0 } => "At worst, with the gaps",
            _ when part.Consumed > last.Consumed * (1 + 1e-9) => "With its age",
            _ => "With the estimate for gaps",
        };

    private static object Line(
        string name,
        IReadOnlyList<LifePoint> points,
        string dash,
        bool marked,
        string color = "var(--series)"
    ) =>
        new
        {
            type = "scatter",
            mode = marked ? "lines+markers" : "lines",
            name,
            x = Days(points),
            y = Percents(points),
            cliponaxis = false,
            line = new
            {
                color,
                dash,
                width = dash == "solid" ? 3 : 2,
            },
            hovertext = points.Select(point =>
                $"{Formats.Date(point.Day)}<br><b>{name}: {Wording.Percent(point.Consumed)}</b>"
            ),
        };

    private static IEnumerable<DateOnly> Days(IEnumerable<LifePoint> points) => points.Select(point => point.Day);

    private static IEnumerable<double> Percents(IEnumerable<LifePoint> points) =>
        points.Select(point => 100 * point.Consumed);
}
