using CraneMonitor.Ledger.Reading;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Reports.Periods;
using PdfSharpCore.Drawing;

namespace CraneMonitor.Reports.Pdf;

internal readonly record struct Bar(string Label, double Value, bool Stressed = false);

/// <summary>Vector drawings.</summary>
internal static class Charts
{
    public const double LifeRowHeight = 12;

    public static readonly XSolidBrush Blue = new(XColor.FromArgb(0x2F, 0x66, 0xA8));
    private static readonly XSolidBrush Red = new(XColor.FromArgb(0xB3, 0x26, 0x1E));
    private static readonly XSolidBrush Amber = new(XColor.FromArgb(0xE8, 0xB0, 0x4B));
    private static readonly XSolidBrush Track = new(XColor.FromArgb(0xEE, 0xF2, 0xF6));
    private static readonly XSolidBrush Label = new(XColor.FromArgb(0x58, 0x65, 0x74));
    public static readonly XPen Grid = new(XColor.FromArgb(0xCF, 0xD6, 0xDE), 0.4);

    public static void Columns(XGraphics canvas, XRect area, IReadOnlyList<Bar> bars, string unit, string axis)
    {
        var plot = new XRect(area.X + 44, area.Y + 5, area.Width - 50, area.Height - 29);
        var highest = bars.Max(bar => bar.Value);
        var step = Step(highest);
        var steps = Math.Max(1, (int)Math.Ceiling(highest / step));
        for (var line = 0; line <= steps; line++)
        {
            var y = plot.Bottom - plot.Height * line / steps;
            canvas.DrawLine(Grid, plot.Left, y, plot.Right, y);
            Write(canvas, $"{Wording.Number(line * step)} {unit}", plot.Left - 4, y, XStringFormats.CenterRight);
        }

        var width = plot.Width / bars.Count;
        var (gap, labelEvery) = (
            bars.Count > 100 ? 0 : width * 0.12,
            (int)Math.Ceiling((4.2 * bars.Max(bar => bar.Label.Length) + 5) / width)
        );
        foreach (var (index, bar) in bars.Index())
        {
            if (bar.Value > 0)
            {
                // The rarest loads matter most, so no bar is too thin to see.
                var height = Math.Max(0.8, plot.Height * bar.Value / (steps * step));
                canvas.DrawRectangle(
                    bar.Stressed ? Red : Blue,
                    plot.Left + index * width + gap,
                    plot.Bottom - height,
                    width - 2 * gap,
                    height
                );
            }

            if (index % labelEvery == 0)
            {
                Write(canvas, bar.Label, plot.Left + (index + 0.5) * width, plot.Bottom + 7, XStringFormats.Center);
            }
        }

        Write(canvas, axis, plot.Left + plot.Width / 2, plot.Bottom + 18, XStringFormats.Center);
    }

    public static void Life(XGraphics canvas, XRect area, MachineUsage usage, IEnumerable<ComponentLife> parts)
    {
        var (left, width, y) = (area.X + 150, area.Width - 245, area.Y + 2);
        foreach (var part in parts)
        {
            canvas.DrawRectangle(Track, left, y, width, 8);
            canvas.DrawRectangle(Amber, left, y, width * Math.Min(1, part.Judged), 8);
            canvas.DrawRectangle(
                part.Status >= Status.ReplaceSoon ? Red : Blue,
                left,
                y,
                width * Math.Min(1, part.IsWorstCase ? WorstCase.KnownShare(part) : part.Consumed),
                8
            );
            Write(canvas, Pages.Clip(usage.NameOf(part.Id), 38), left - 5, y + 4, XStringFormats.CenterRight);
            Write(
                canvas,
                part.IsWorstCase ? WorstCase.UpTo(part) : Words.LifeInAll(part),
                left + width + 5,
                y + 4,
                XStringFormats.CenterLeft
            );
            y += LifeRowHeight;
        }

        Write(
            canvas,
            "Share of design life, up to 100 %. Amber is the estimate for gaps, or a worst case.",
            left,
            y + 4,
            XStringFormats.CenterLeft
        );
    }

    /// <summary>1, 2 or 5 times a power of ten, so that up to four steps reach the highest value.</summary>
    private static double Step(double highest)
    {
        var power = Math.Pow(10, Math.Floor(Math.Log10(highest / 4)));
        return highest <= 0
            ? 1
            : power
                * (highest / 4 / power) switch
                {
                    <= 1 => 1,
                    <= 2 => 2,
                    <= 5 => 5,
                    _ => 10,
                };
    }

    public static void Write(XGraphics canvas, string text, double x, double y, XStringFormat format) =>
        canvas.DrawString(
            text,
            new XFont(EmbeddedFonts.Family, 6.8, XFontStyle.Regular, XPdfFontOptions.UnicodeDefault),
            Label,
            new XRect(x, y, 0, 0),
            format
        );
}
