using System.Text.Json.Nodes;
using CraneMonitor.Dashboard.Charts;
using CraneMonitor.Dashboard.Formatting;
using CraneMonitor.Dashboard.Machines;
using CraneMonitor.Dashboard.Parts;
using CraneMonitor.Ledger.Reading;
using CraneMonitor.Life.Pass;
using CraneMonitor.Storage;
using CsCheck;

namespace CraneMonitor.Dashboard.Tests;

public class ChartTests
{
    private static readonly Formats Metric = new(TimeZoneInfo.Utc, UnitSystem.Metric);

    public static MatrixTheoryData<int, double, bool> Histories { get; } =
        new([1, 2, 365], [0, 1e-15, 0.5, 1, 1e12], [false, true]);

    [Fact]
    public void No_points_give_no_chart()
    {
        Assert.Null(LifeChart.Of(Sketch.Row(Sketch.Rope), [], Sketch.Today, toLimit: true));
        Assert.Null(UseChart.Of([], UseMeasure.All[0], Sketch.Today, Sketch.Today, Metric));
        Assert.Null(SpectrumChart.Of([new(0, 0.1, 0, 0)]));
        Assert.Empty(RopeGuide.WorstStretches(new RopeMap(0.1, [0, 0])));
    }

    [Theory]
    [MemberData(nameof(Histories))]
    public void The_life_charts_axis_holds_any_history(int days, double consumed, bool toLimit)
    {
        List<LifePoint> history =
        [
            .. Enumerable
                .Range(1, days)
                .Select(day => new LifePoint(Sketch.Today.AddDays(day - days), consumed * day / days)),
        ];
        var figure = Read(
            LifeChart.Of(
                Sketch.Row(
                    Sketch.Rope with
                    {
                        Consumed = consumed,
                        Judged = consumed,
                        Forecast = Sketch.In(50, 40, null),
                    }
                ),
                history,
                Sketch.Today,
                toLimit
            )
        );

        var (low, high) = (
            (double)figure["layout"]["yaxis"]["range"][0],
            (double)figure["layout"]["yaxis"]["range"][1]
        );
        Assert.True(low < high);
        Assert.All(figure["data"].AsArray().SelectMany(trace => trace["y"].AsArray()), y =>
            Assert.InRange((double)y, low, high)
        );
        Assert.Equal(days, Trace(figure, "Consumed")["y"].AsArray().Count);
    }

    [Fact]
    public void The_forecast_fans_out_from_the_consumed_and_estimated_life()
    {
        var row = Sketch.Row(Sketch.Rope with { Estimated = 0.25, Judged = 0.75, Forecast = Sketch.In(20, 15, 30) });

        var range = Trace(Read(LifeChart.Of(row, [new(Sketch.Today, 0.5)], Sketch.Today, toLimit: true)), "Range");

        Assert.Equal(
            ["2026-01-05", "2026-01-20", "2026-02-04"],
            range["x"].AsArray().Select(x => (string)x).Distinct()
        );
        Assert.Equal([75.0, 100], range["y"].AsArray().Select(y => (double)y).Distinct());
    }

    [Fact]
    public void A_day_without_samples_is_not_shown_as_a_quiet_day()
    {
        MotionUse[] days =
        [
            new("hoist", Sketch.Today.AddDays(-3), 5, 9, 1, 1, 1, 24, 0),
            new("hoist", Sketch.Today.AddDays(-1), 0, 0, 0, 0, 0, 24, 0),
        ];

        var figure = Read(UseChart.Of(days, UseMeasure.All[0], Sketch.Today.AddDays(-29), Sketch.Today, Metric));

        Assert.Equal(["2026-01-03", "2026-01-05"], Trace(figure, "No samples")["x"].AsArray().Select(x => (string)x));
    }

    [Fact]
    public void A_rope_map_in_fewer_cells_keeps_its_peak_and_its_length() =>
        Gen.Float[0, 1]
            .Array[1, 4000]
            .Sample(
                damage =>
                {
                    var cells = RopeGuide.Cells(new RopeMap(0.1, damage), 200);

                    Assert.InRange(cells.Count, 1, 200);
                    Assert.Equal(damage.Max(), cells.Max(cell => cell.Damage));
                    Assert.Equal(0.1 * damage.Length, cells[^1].To, 1e-9);
                },
                seed: "0000000000a2",
                iter: 50,
                threads: 1
            );

    [Fact]
    public void Worn_stretches_close_together_are_one_and_the_worst_comes_first() =>
        Assert.Equal(
            [(4.5, 5), (0.5, 2)],
            RopeGuide
                .WorstStretches(new RopeMap(0.5, [0, 0.95f, 0.2f, 0.95f, 0, 0, 0, 0.5f, 0, 1]))
                .Select(stretch => (stretch.From, stretch.To))
        );

    private static JsonNode Read(Figure figure) => JsonNode.Parse(figure.ToJson());

    private static JsonNode Trace(JsonNode figure, string name) =>
        figure["data"].AsArray().Single(trace => (string)trace["name"] == name);
}
