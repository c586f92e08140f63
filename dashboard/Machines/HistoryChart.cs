using CraneMonitor.Dashboard.Charts;
using CraneMonitor.Dashboard.Formatting;
using CraneMonitor.Ledger.Reading;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Machines;

namespace CraneMonitor.Dashboard.Machines;

internal static class HistoryChart
{
    /// <summary>The axis keeps one offset from UTC, so that the hour that autumn repeats does not fold over itself.</summary>
    public static TimeSpan OffsetOf(MotionHistory history, Formats show) => show.Zone.GetUtcOffset(history.To);

    /// <param name="doubt">Is shaded in place of the gaps. Its trace cannot be zoomed.</param>
    public static Figure? Of(MotionHistory history, Motion motion, Formats show, SignalDoubt? doubt = null)
    {
        var (perMps, speedUnit) = show.Convert(1, "m/s");
        var (perKg, loadUnit) = show.LoadScale(motion);
        var (perM, lengthUnit) = show.Convert(1, "m");
        var (isRaw, offset) = (history.Source == HistorySource.Samples, OffsetOf(history, show));
        Lane[] all =
        [
            new($"{(isRaw ? "Load" : "Highest load")}, {loadUnit}", history.LoadKg, perKg, 5, "var(--series)", kg =>
                show.Load(motion, kg)
            ),
            new(
                $"{(motion.Kind == MotionKind.Hoist ? "Height" : "Position")}, {lengthUnit}",
                history.PositionM,
                perM,
                3,
                "var(--unknown)",
                m => show.Quantity(m, "m", 2)
            ),
            new(speedUnit, history.SpeedMps, perMps, 2.5, "var(--ok)", speed => show.Quantity(speed, "m/s", 2)),
            new("Brake", history.BrakeClosed, 1, 1.3, "var(--muted)", closed =>
                closed > 0 ? "Brake closed" : "Brake open"
            ),
        ];
        var lanes = all.Where(lane => lane.Points.Count > 0).ToList();
        if (lanes.Count == 0)
        {
            return null;
        }

        List<object> data = [];
        List<object> shapes =
        [
            .. (doubt is null ? history.Gaps : [SpanOf(doubt, history)]).Select(gap => new
            {
                type = "rect",
                yref = "paper",
                x0 = Local(gap.From),
                x1 = Local(gap.To),
                y0 = 0,
                y1 = 1,
                layer = "below",
                fillcolor = "var(--watch-soft)",
                line = new { width = 0 },
            }),
        ];
        Dictionary<string, object> layout = new()
        {
            ["dragmode"] = doubt is null ? "zoom" : false,
            ["shapes"] = shapes,
            ["xaxis"] = new
            {
                type = "date",
                fixedrange = doubt is not null,
                anchor = "free",
                position = 0,
                range = new[] { Local(history.From), Local(history.To) },
                tickformatstops = new[] { new { templateitemname = "days", enabled = false } },
            },
        };
        var top = 1.0;
        foreach (var (index, lane) in lanes.Index())
        {
            var (axis, height, isBrake) = (
                index == 0 ? "" : $"{index + 1}",
                lane.Weight / lanes.Sum(each => each.Weight),
                ReferenceEquals(lane, all[^1])
            );
            layout[$"yaxis{axis}"] = new
            {
                domain = new[] { Math.Max(0, top - height) + 0.04, top },
                title = new { text = isBrake ? "" : lane.Title, standoff = 6 },
                rangemode = "tozero",
                nticks = doubt is null ? 6 : 4,
                range = isBrake ? new[] { -0.2, 1.2 } : null,
                tickvals = isBrake ? new[] { 0, 1 } : null,
                ticktext = isBrake ? new[] { "Brake open", "closed" } : null,
            };
            data.Add(Trace(lane, $"y{axis}"));
            top -= height;
        }

        if (history.LoadKg.Count > 0)
        {
            var rated = motion.RatedLoad * perKg;
            shapes.Add(
                new
                {
                    type = "line",
                    xref = "paper",
                    x0 = 0,
                    x1 = 1,
                    y0 = rated,
                    y1 = rated,
                    line = new
                    {
                        color = "var(--overdue)",
                        width = 1,
                        dash = "dash",
                    },
                }
            );
        }

        return new(
            data,
            layout,
            $"{string.Join("; ", lanes.Select(lane => lane.Title))}, from {show.Time(history.From)} to {show.Time(history.To)}."
        );

        DateTime Local(DateTimeOffset time) => time.ToOffset(offset).DateTime;

        object Trace(Lane lane, string yaxis)
        {
            var (x, y) = (
                lane.Points.Select(point => Local(point.Time)),
                lane.Points.Select(point => point.Value * lane.Scale)
            );
            var hovertext = lane.Points.Select(point =>
                point.Value is { } value
                    ? $"{Formats.Date(show.DayOf(point.Time))}, {show.Clock(point.Time)}<br><b>{lane.Text(value)}</b>"
                    : ""
            );
            return isRaw
                ? new
                {
                    type = "scatter",
                    mode = lane.Points.Count < 20 ? "lines+markers" : "lines",
                    x,
                    y,
                    yaxis,
                    hovertext,
                    line = new
                    {
                        shape = "hv",
                        width = 1.5,
                        color = lane.Colour,
                    },
                }
                : new
                {
                    type = "bar",
                    x,
                    y,
                    yaxis,
                    hovertext,
                    offset = 0,
                    width = history.BucketS * 1000,
                    marker = new
                    {
                        color = lane.Points.Select(point =>
                            point.Value > motion.RatedLoad ? "var(--overdue)" : lane.Colour
                        ),
                    },
                };
        }
    }

    // A doubt of one instant must be wide enough to see.
    private static HistoryGap SpanOf(SignalDoubt doubt, MotionHistory history)
    {
        var margin = (history.To - history.From) / 300;
        return new(doubt.From - margin, doubt.Lasts ? history.To : doubt.To + margin);
    }

    private sealed record Lane(
        string Title,
        IReadOnlyList<HistoryPoint> Points,
        double Scale,
        double Weight,
        string Colour,
        Func<double, string> Text
    );
}
