using System.Globalization;
using CraneMonitor.Ledger.Reading;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Machines;
using PdfSharpCore.Drawing;

namespace CraneMonitor.Reports.Pdf;

/// <summary>A motion's signals, one above the other on one time axis, with the time of a doubt shaded.</summary>
internal sealed class TraceDrawing(MotionHistory trace, SignalDoubt doubt, Motion motion, TimeZoneInfo zone)
{
    private const double LabelWidth = 100;
    private const double LaneGap = 9;
    private const double AxisHeight = 12;

    private static readonly XPen Line = new(Charts.Blue.Color, 0.7);
    private static readonly XSolidBrush Shade = new(XColor.FromArgb(0xFD, 0xF3, 0xCD));

    private readonly List<Lane> _lanes = [.. LanesOf(trace, motion).Where(lane => lane.Values.Any())];

    public bool IsEmpty => _lanes.Count == 0;

    public double Height => _lanes.Sum(lane => lane.Height + LaneGap) + AxisHeight;

    public void Draw(XGraphics canvas, XRect area)
    {
        var plot = new XRect(
            area.X + LabelWidth,
            area.Y + LaneGap,
            area.Width - LabelWidth,
            Height - AxisHeight - LaneGap
        );
        var start = X(plot, doubt.From);
        var end = X(plot, doubt.Lasts ? trace.To : doubt.To);
        canvas.DrawRectangle(Shade, start, plot.Top, Math.Max(1.5, end - start), plot.Height);

        var top = plot.Top;
        foreach (var lane in _lanes)
        {
            Charts.Write(canvas, lane.Title, area.X, top + lane.Height / 2, XStringFormats.CenterLeft);
            DrawLane(canvas, lane, new XRect(plot.X, top, plot.Width, lane.Height));
            top += lane.Height + LaneGap;
        }

        var axis = plot.Bottom + 8;
        Charts.Write(canvas, Clock(trace.From), plot.Left, axis, XStringFormats.CenterLeft);
        Charts.Write(canvas, "The doubt is shaded.", plot.Center.X, axis, XStringFormats.Center);
        Charts.Write(canvas, Clock(trace.To), plot.Right, axis, XStringFormats.CenterRight);
    }

    private static Lane[] LanesOf(MotionHistory trace, Motion motion) =>
        [
            new(
                trace.Source == HistorySource.Samples ? "Load" : "Peak load",
                trace.LoadKg,
                42,
                kg => Math.Abs(kg) < 1e9 ? Words.Load(motion, kg) : Wording.Number(kg),
                motion.RatedLoad
            ),
            new("Position", trace.PositionM, 26, metres => $"{Wording.Number(metres)} m"),
            new("Speed", trace.SpeedMps, 26, speed => $"{Wording.Number(speed)} m/s"),
            new("Brake", trace.BrakeClosed, 10, closed => closed > 0 ? "closed" : "open"),
        ];

    private void DrawLane(XGraphics canvas, Lane lane, XRect box)
    {
        var low = Math.Min(0, lane.Values.Min());
        var high = Math.Max(lane.LeastTop, lane.Values.Max());
        foreach (var level in new[] { low, high }.Distinct())
        {
            canvas.DrawLine(Charts.Grid, box.Left, Y(level), box.Right, Y(level));
            Charts.Write(canvas, lane.Text(level), box.Left - 4, Y(level), XStringFormats.CenterRight);
        }

        foreach (var (index, point) in lane.Points.Index())
        {
            if (point.Value is not { } value)
            {
                continue;
            }

            var x = X(box, point.Time);
            if (trace.Source != HistorySource.Samples)
            {
                var width = X(box, point.Time.AddSeconds(trace.BucketS)) - x;
                canvas.DrawRectangle(Charts.Blue, x, Y(value), width, box.Bottom - Y(value));
                continue;
            }

            // A value holds until the next. A lone one still gets a dash.
            var next = lane.Points.ElementAtOrDefault(index + 1) ?? point;
            var until = X(box, next.Time);
            canvas.DrawLine(Line, x, Y(value), Math.Max(until, x + 0.7), Y(value));
            canvas.DrawLine(Line, until, Y(value), until, Y(next.Value ?? value));
        }

        double Y(double value) => high > low ? box.Bottom - box.Height * ((value - low) / (high - low)) : box.Bottom;
    }

    private double X(XRect plot, DateTimeOffset time) =>
        plot.Left + plot.Width * Math.Clamp((time - trace.From) / (trace.To - trace.From), 0, 1);

    private string Clock(DateTimeOffset time) =>
        TimeZoneInfo.ConvertTime(time, zone).ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture);

    /// <param name="LeastTop">Its scale reaches at least this high, so that noise does not look like a signal.</param>
    private sealed record Lane(
        string Title,
        IReadOnlyList<HistoryPoint> Points,
        double Height,
        Func<double, string> Text,
        double LeastTop = 0
    )
    {
        public IEnumerable<double> Values => Points.Select(point => point.Value).OfType<double>();
    }
}
