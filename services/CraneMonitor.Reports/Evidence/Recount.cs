using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Reports.Periods;

namespace CraneMonitor.Reports.Evidence;

/// <summary>Works a period out again with the ledger's own pass, and holds the result against stated figures.</summary>
internal sealed class Recount
{
    // Processors and their maths libraries differ in the last bits.
    private const double Tolerance = 1e-9;

    private readonly RunningTotals _totals;
    private readonly DailyPass _pass;
    private readonly Period _period;

    /// <param name="asOf">The time of issue, up to which a silence counts.</param>
    public Recount(Machine machine, Period period, DateTimeOffset asOf, byte[]? checkpoint, ServiceHistory history)
    {
        (_totals, _period) = (
            new RunningTotals(machine, new OpenGaps(machine, period.Zone, history, asOf.ToUnixTimeMilliseconds())),
            period
        );
        _pass = new DailyPass(machine, period.Zone, checkpoint, (_, day) => _totals.Set(day.Day, day.Totals), history);
    }

    public long Samples { get; private set; }

    public void Add(MotionSample sample)
    {
        _pass.Add(sample);
        Samples++;
    }

    /// <summary>Closes the last day, and gives its totals.</summary>
    public MachineTotals End(bool open)
    {
        var totals = _pass.Totals(
            open || _pass.Day is null ? long.MaxValue : PlantDays.StartOf(_pass.Day.Value.AddDays(1), _period.Zone)
        );
        if (_pass.Day is { } day)
        {
            _totals.Set(day, totals);
        }

        return totals;
    }

    /// <summary>The figures that differ on each day, and in the whole period if all of it was worked out.</summary>
    public List<Difference> Differences(StatedFigures stated, DateOnly from)
    {
        var statedDays = stated.Days.ToDictionary(day => day.From);
        var foundDays = _totals.ByDay(from, _period.To).Select(day => day.From);
        List<Difference> differences = [];
        foreach (var day in statedDays.Keys.Union(foundDays).Where(day => day >= from).Order())
        {
            differences.AddRange(Compare(day, statedDays.GetValueOrDefault(day), _totals.Between(day, day)));
        }

        if (from <= _period.From)
        {
            differences.AddRange(Compare(null, stated.Total, _totals.Between(_period.From, _period.To)));
        }

        return differences;
    }

    // A day that is not stated had no use. A figure that is missing from a stated one equals nothing.
    private static IEnumerable<Difference> Compare(DateOnly? day, Use? stated, Use found)
    {
        var said = stated is null ? null : Figures(stated).ToDictionary();
        foreach (var (name, value) in Figures(found))
        {
            var statedValue = said?.GetValueOrDefault(name, double.NaN) ?? 0;
            if (!(Math.Abs(value - statedValue) <= Tolerance * Math.Abs(value) + 1e-12))
            {
                yield return new Difference(day, name, statedValue, value);
            }
        }
    }

    private static IEnumerable<(string Name, double Value)> Figures(Use use) =>
        use
            .Motions.SelectMany(motion =>
                Figures(motion.Value).Select(figure => ($"{motion.Key} {figure.Name}", figure.Value))
            )
            .Concat(use.LifeUsed.Select(part => ($"the life used by {part.Key}", part.Value)));

    private static (string Name, double Value)[] Figures(MotionFigures use) =>
        [
            ("lifts", use.Lifts),
            ("starts", use.Starts),
            ("running_h", use.RunningH),
            ("distance_m", use.DistanceM),
            ("full_load_h", use.FullLoadH),
            ("observed_h", use.ObservedH),
            ("gap_h", use.GapH),
            (Difference.SampleCount, use.Samples),
            .. use.RunningHByLoad.Select((hours, band) => ($"running_h_by_load[{band}]", hours)),
            .. use.LiftsByLoad.Select((lifts, band) => ($"lifts_by_load[{band}]", lifts)),
        ];
}
