using CraneMonitor.Dashboard.Charts;
using CraneMonitor.Dashboard.Formatting;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Components.Ropes;
using CraneMonitor.Life.Pass;

namespace CraneMonitor.Dashboard.Parts;

/// <summary>A rope laid out straight as a heat map, with the profile of its damage above it.</summary>
internal static class RopeChart
{
    private const int MostCells = 200;

    private static readonly double[] ProfileBand = [0.2, 1];
    private static readonly double[] RopeBand = [0, 0.14];
    private static readonly double[] Whole = [0, 1];
    private static readonly object[][] Heat =
    [
        [0, "var(--heat-0)"],
        [0.35, "var(--heat-1)"],
        [0.7, "var(--heat-2)"],
        [1, "var(--heat-3)"],
    ];

    public static Figure? Of(Rope rope, RopeMap? map, IReadOnlyList<Stretch> worst, Formats show)
    {
        if (map is null || worst.Count == 0)
        {
            return null;
        }

        var cells = RopeGuide.Cells(map, MostCells);
        var peak = worst[0].Damage;
        var x = cells.ConvertAll(cell => Length(cell.Middle));
        var heat = cells.ConvertAll(cell => Math.Round(cell.Damage / peak, 3));
        return new(
            [
                new
                {
                    type = "scatter",
                    mode = "lines",
                    x,
                    y = cells.Select(cell => (float)(100 * cell.Damage)),
                    hovertext = cells.Select(Describe),
                    fill = "tozeroy",
                    fillcolor = "var(--series-soft)",
                    line = new { color = "var(--series)", width = 2 },
                },
                new
                {
                    type = "bar",
                    yaxis = "y2",
                    x,
                    y = cells.Select(_ => 1),
                    width = cells.Select(cell => Length(cell.To - cell.From)),
                    hoverinfo = "skip",
                    marker = new
                    {
                        color = heat,
                        colorscale = Heat,
                        cmin = 0,
                        cmax = 1,
                        line = new
                        {
                            width = 0.6,
                            color = heat,
                            colorscale = Heat,
                            cmin = 0,
                            cmax = 1,
                        },
                    },
                },
            ],
            new
            {
                hovermode = "x",
                xaxis = new
                {
                    anchor = "y2",
                    range = new[] { 0, Length(cells[^1].To) },
                    ticksuffix = $" {show.Convert(0, "m").Unit}",
                    title = new
                    {
                        text = "Distance from the fixed end",
                        standoff = 8,
                        font = new { size = 12 },
                    },
                },
                yaxis = new
                {
                    domain = ProfileBand,
                    range = new[] { 0, 122 * peak },
                    ticksuffix = " %",
                },
                yaxis2 = new
                {
                    domain = RopeBand,
                    visible = false,
                    fixedrange = true,
                    range = Whole,
                },
                shapes = worst.Select(stretch => new
                {
                    type = "rect",
                    x0 = Length(stretch.From),
                    x1 = Length(stretch.To),
                    yref = "paper",
                    y0 = 0,
                    y1 = 1,
                    line = new
                    {
                        width = 1,
                        dash = "dot",
                        color = "var(--text)",
                    },
                }),
                annotations = new[]
                {
                    new
                    {
                        text = "<b>Look here</b>",
                        x = Length(worst[0].Middle),
                        yref = "paper",
                        y = 1,
                        yanchor = "bottom",
                        showarrow = false,
                        font = new { color = "var(--text)" },
                    },
                },
                margin = new { t = 22 },
            },
            $"Damage along the rope. It is worst {show.Span(worst[0].From, worst[0].To)} from the fixed end."
        );

        double Length(double metres) => Math.Round(show.Convert(metres, "m").Value, 3);

        string Describe(Stretch cell) =>
            string.Join(
                "<br>",
                RopeGuide
                    .Passages(rope, cell.Middle, cell.Middle)
                    .Select(passage =>
                        $"{Figure.Text(Formats.Capital(passage.Bend.Name))} at position {show.Quantity(passage.LowestHook, "m", 1)}"
                    )
                    .Prepend($"<b>{show.Quantity(cell.Middle, "m", 1)}: {Wording.Percent(cell.Damage)} measured</b>")
            );
    }
}
