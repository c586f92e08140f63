using CraneMonitor.Dashboard.Charts;
using CraneMonitor.Dashboard.Formatting;
using CraneMonitor.Life.Assessment;

namespace CraneMonitor.Dashboard.Machines;

internal static class SpectrumChart
{
    public static Figure? Of(IReadOnlyList<LoadBand> bands)
    {
        var hours = bands.Sum(band => band.RunningH);
        if (hours <= 0)
        {
            return null;
        }

        var overloaded = bands.Where(IsOverload).Sum(band => band.RunningH);
        return new(
            [
                new
                {
                    type = "bar",
                    x = bands.Select(band => Math.Round(100 * band.From) + 5),
                    y = bands.Select(band => Math.Round(100 * band.RunningH / hours, 3)),
                    width = 8.4,
                    marker = new
                    {
                        color = bands.Select(band => IsOverload(band) ? "var(--overdue)" : "var(--series)"),
                    },

                    // An overload is too brief to make a bar that anyone would see.
                    text = bands.Select(band =>
                        IsOverload(band) && band.Lifts > 0 ? $"{Formats.Count(band.Lifts)}×" : ""
                    ),
                    textposition = "outside",
                    cliponaxis = false,
                    textfont = new { color = "var(--overdue-ink)" },
                    hovertext = bands.Select(band =>
                        $"{Name(band)} of rated<br><b>{Wording.Duration(band.RunningH * 3600)}, {Formats.Count(band.Lifts, "lift")}</b>"
                    ),
                },
            ],
            new
            {
                xaxis = new
                {
                    range = new[] { 0, 10 * bands.Count },
                    dtick = 20,
                    ticksuffix = " %",
                },
                yaxis = new { ticksuffix = " %" },
                shapes = new[]
                {
                    new
                    {
                        type = "rect",
                        x0 = 100,
                        x1 = 10 * bands.Count,
                        yref = "paper",
                        y0 = 0,
                        y1 = 1,
                        layer = "below",
                        fillcolor = "var(--overdue-soft)",
                        line = new { width = 0 },
                    },
                },
                annotations = new[]
                {
                    new
                    {
                        text = "Overload",
                        x = 50 + (5 * bands.Count),
                        yref = "paper",
                        y = 0.98,
                        showarrow = false,
                        font = new { color = "var(--overdue-ink)" },
                    },
                },
            },
            $"Load spectrum. It runs longest at {Name(bands.MaxBy(band => band.RunningH)!)} of rated load, and {Wording.Percent(overloaded / hours)} of the time above rated."
        );
    }

    private static bool IsOverload(LoadBand band) => band.From >= 1;

    private static string Name(LoadBand band) =>
        band.To is { } to
            ? $"{Wording.Percent(band.From)} to {Wording.Percent(to)}"
            : $"Over {Wording.Percent(band.From)}";
}
