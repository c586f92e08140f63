using System.Globalization;
using CraneMonitor.Alerts.Reading;
using CraneMonitor.Dashboard.Charts;
using CraneMonitor.Dashboard.Formatting;
using CraneMonitor.Ledger.Reading;
using CraneMonitor.Life.Machines;

namespace CraneMonitor.Dashboard.Alerts;

internal static class TraceChart
{
    private static readonly string[] BrakeWords = ["Open", "Closed"];

    /// <summary>Load, position and brake, one above the other on one time axis.</summary>
    public static Figure Of(MotionHistory trace, AlertView alert, Motion motion, double threshold, Formats show)
    {
        var (hasLoad, start) = (trace.LoadKg.Count > 0, alert.StartedAt);
        var (perKg, unit) = show.LoadScale(motion);
        var (perM, length) = show.Convert(1, "m");
        (string Name, string Color, double Kg)[] limits = hasLoad
            ?
            [
                ($"Rated, {show.Load(motion, motion.RatedLoad)}", "var(--muted)", motion.RatedLoad),
                ($"Overload, {show.Quantity(threshold, "%")}", "var(--overdue)", motion.RatedLoad * threshold / 100),
            ]
            : [];
        return new(
            [
                .. limits.Select(limit => Limit(limit.Color, limit.Kg)),
                Line("Load", "y", "var(--series)", trace.LoadKg, perKg, kg => show.Load(motion, kg)),
                Line(
                    "Position",
                    "y2",
                    "var(--unknown)",
                    trace.PositionM,
                    perM,
                    metres => show.Quantity(metres, "m", 2),
                    "linear"
                ),
                Line("Brake", "y3", "var(--text)", trace.BrakeClosed, 1, closed => BrakeWords[(int)closed]),
            ],
            new
            {
                annotations = limits
                    .OrderBy(limit => limit.Kg)
                    .Select(
                        (limit, index) =>
                            new
                            {
                                text = limit.Name,
                                xref = "paper",
                                x = 0,
                                y = limit.Kg * perKg,
                                xanchor = "left",
                                yanchor = index == 0 ? "top" : "bottom",
                                showarrow = false,
                                font = new { color = limit.Color },
                            }
                    ),
                xaxis = new
                {
                    type = "date",
                    anchor = "y3",
                    range = new[] { At(trace.From), At(trace.To) },
                    tickformat = "%H:%M:%S",
                    tickformatstops = new[] { new { templateitemname = "days", enabled = false } },
                },
                yaxis = new
                {
                    visible = hasLoad,
                    domain = new[] { hasLoad ? 0.42 : 0.99, 1 },
                    rangemode = "tozero",
                    ticksuffix = $" {unit}",
                },
                yaxis2 = new
                {
                    domain = new[] { 0.16, hasLoad ? 0.36 : 0.98 },
                    nticks = 4,
                    ticksuffix = $" {length}",
                },
                yaxis3 = new
                {
                    domain = new[] { 0, 0.1 },
                    range = new[] { -0.2, 1.2 },
                    tickvals = Enumerable.Range(0, 2),
                    ticktext = BrakeWords,
                },
                shapes = new[]
                {
                    new
                    {
                        type = "rect",
                        layer = "below",
                        yref = "paper",
                        y0 = 0,
                        y1 = 1,
                        x0 = At(start),
                        x1 = At(
                            alert.EndedAt < trace.To
                                ? new[] { alert.EndedAt.Value, start.AddMilliseconds(200) }.Max()
                                : trace.To
                        ),
                        fillcolor = "var(--overdue-soft)",
                        line = new { width = 0 },
                    },
                },
            },
            $"The signals of {motion.Name} around the event. {alert.Detail}"
        );

        // One offset for all points, so that a change of the clocks does not fold the line.
        string At(DateTimeOffset time) =>
            time.ToOffset(show.Zone.GetUtcOffset(alert.StartedAt))
                .ToString("yyyy-MM-dd HH:mm:ss.fff", CultureInfo.InvariantCulture);

        object Limit(string color, double kg) =>
            new
            {
                type = "scatter",
                mode = "lines",
                x = new[] { At(trace.From), At(trace.To) },
                y = new[] { kg * perKg, kg * perKg },
                line = new
                {
                    color,
                    width = 1.5,
                    dash = "dash",
                },
            };

        object Line(
            string name,
            string yaxis,
            string color,
            IReadOnlyList<HistoryPoint> points,
            double scale,
            Func<double, string> text,
            string shape = "hv"
        ) =>
            new
            {
                type = "scatter",
                mode = points.Count < 40 ? "lines+markers" : "lines",
                name,
                yaxis,
                x = points.Select(point => At(point.Time)),
                y = points.Select(point => point.Value * scale),
                hovertext = points.Select(point =>
                    point.Value is { } value ? $"{At(point.Time)[11..]}<br><b>{name}: {text(value)}</b>" : ""
                ),
                line = new
                {
                    color,
                    shape,
                    width = 2,
                },
            };
    }
}
