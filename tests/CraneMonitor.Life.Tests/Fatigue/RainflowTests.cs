using System.Globalization;
using CraneMonitor.Life.Fatigue;
using CraneMonitor.Life.Pass;

namespace CraneMonitor.Life.Tests.Fatigue;

public class RainflowTests
{
    [Fact]
    public void The_example_of_ASTM_E1049() =>
        Assert.Equal([(3, 0.5), (4, 1.5), (6, 0.5), (8, 1), (9, 0.5)], Count([-2, 1, -3, 5, -1, 3, -4, 4, -2]));

    // The sums come from pyLife and from the Python package rainflow, which agree.
    [Theory]
    [InlineData("rainflow/long_series.csv", 0, 0, 3, 143_971_760_268.5, 1e-13)]
    [InlineData("rainflow/long_series.csv", 0, 0, 5, 2.43989742633e18, 1e-11)]
    [InlineData("aalto-crane/crane.csv", 1, 8, 3, 25.5226035, 1e-8)]
    public void Reference_series_give_their_sums_whole_or_cut_and_through_plateaus_and_missing_values(
        string file,
        int headerLines,
        int column,
        int power,
        double sum,
        double tolerance
    )
    {
        double[] values =
        [
            .. File.ReadLines(Repository.ReferenceData(file))
                .Skip(headerLines)
                .Where(line => line.Trim() != "")
                .Select(line => double.Parse(line.Split(',')[column], CultureInfo.InvariantCulture)),
        ];

        Near.Equal(sum, SumOf(Count(values)), tolerance);
        Rig.ForSeeds(5, random =>
            Near.Equal(sum, SumOf(Count(WithPlateausAndHoles(values, random), random: random)), tolerance)
        );

        double SumOf(List<(double Range, double Count)> cycles) =>
            cycles.Sum(cycle => cycle.Count * Math.Pow(cycle.Range, power));
    }

    [Fact]
    public void Any_signal_cut_anywhere_gives_the_counts_of_the_standards_own_procedure() => Rig.ForSeeds(400, random =>
        {
            var (levels, walk) = (random.Next(2, 40), 0.0);
            double[] values =
            [
                .. Enumerable
                    .Range(0, random.Next(400))
                    .Select(_ => levels % 2 == 0 ? random.Next(levels) : walk += random.Next(-2, 4)),
            ];

            Assert.Equal(ThreePoint(values), Count(WithPlateausAndHoles(values, random), random: random));
        });

    [Fact]
    public void A_gate_drops_the_cycles_below_it_and_takes_nothing_off_the_others() => Rig.ForSeeds(200, random =>
        {
            double[] values = [-100, .. Enumerable.Range(0, 300).Select(_ => (double)random.Next(30)), -100];

            Assert.Equal(ThreePoint(values).Where(cycle => cycle.Range >= 7), Count(values, gate: 7, random));
        });

    [Fact]
    public void A_long_ring_that_dies_away_stays_open() =>
        Assert.Equal(
            Enumerable.Range(1, 999).Select(index => (2.0 * index + 1, 0.5)),
            Count([.. Enumerable.Range(0, 1000).Select(index => (1000.0 - index) * (index % 2 * 2 - 1))])
        );

    private static double[] WithPlateausAndHoles(double[] values, Random random) =>
        [
            .. values.SelectMany(value =>
                random.Next(8) switch
                {
                    0 => [value, value, value],
                    1 => [double.NaN, value],
                    2 => [value, double.NaN, double.NaN, value],
                    _ => new[] { value },
                }
            ),
        ];

    /// <param name="random">Cuts the signal into pieces, and saves and loads the counter between them.</param>
    private static List<(double Range, double Count)> Count(double[] values, double gate = 0, Random random = null)
    {
        var (rainflow, sink) = (new Rainflow(gate), new Cycles([]));
        for (var at = 0; at < values.Length; )
        {
            var piece = values.AsSpan(at, Math.Min(random?.Next(1, 300) ?? int.MaxValue, values.Length - at));
            rainflow.Add(piece, ref sink);
            at += piece.Length;
            var saved = StateCodec.Save(rainflow).ToArray();
            StateCodec.Load(rainflow = new Rainflow(gate), saved);
        }

        rainflow.AddOpenCycles(ref sink);
        return ByRange(sink.All);
    }

    // ASTM E1049, section 5.4.4, step by step.
    private static List<(double Range, double Count)> ThreePoint(double[] values)
    {
        var distinct = values.Where((value, index) => index == 0 || value != values[index - 1]).ToList();
        var (points, cycles) = (new List<double>(), new List<(double, double)>());
        foreach (
            var point in distinct.Where(
                (value, index) =>
                    index == 0
                    || index == distinct.Count - 1
                    || (value - distinct[index - 1]) * (distinct[index + 1] - value) < 0
            )
        )
        {
            points.Add(point);
            while (points.Count >= 3 && Math.Abs(points[^1] - points[^2]) >= Math.Abs(points[^2] - points[^3]))
            {
                cycles.Add((Math.Abs(points[^2] - points[^3]), points.Count == 3 ? 0.5 : 1));
                points.RemoveRange(points.Count - 3, points.Count == 3 ? 1 : 2);
            }
        }

        return ByRange(cycles.Concat(points.Zip(points.Skip(1), (a, b) => (Math.Abs(a - b), 0.5))));
    }

    private static List<(double, double)> ByRange(IEnumerable<(double Range, double Count)> cycles) =>
        [.. cycles.GroupBy(cycle => cycle.Range).Select(same => (same.Key, same.Sum(cycle => cycle.Count))).Order()];

    private readonly record struct Cycles(List<(double, double)> All) : ICycleSink
    {
        public void Add(double from, double to, double count) => All.Add((Math.Abs(to - from), count));
    }
}
