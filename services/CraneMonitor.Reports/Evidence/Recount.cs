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

    /// <summary>A sentence for each day that differs, and for the whole period if all of it was worked out.</summary>
    public List<string> Differences(StatedFigures stated, DateOnly from)
    {
        var days = stated.Days.ToDictionary(day => day.From);
        var pairs = days
            .Keys.Union(_totals.ByDay(from, _period.To).Select(day => day.From))
            .Where(day => day >= from)
            .Order()
            .Select(day =>
                (When: Wording.Date(day), Stated: days.GetValueOrDefault(day), Found: _totals.Between(day, day))
            );
        return
        [
            .. (
                from > _period.From
                    ? pairs
                    : pairs.Append(
                        (
                            When: "the whole period",
                            Stated: stated.Total,
                            Found: _totals.Between(_period.From, _period.To)
                        )
                    )
            )
                .Select(pair =>
                    pair.Stated is null
                        ? $"{pair.When} has samples or a gap, but no figures."
                        : FirstDifference(pair.When, pair.Stated, pair.Found)
                )
                .OfType<string>(),
        ];
    }

    private static string? FirstDifference(string when, Use stated, Use found)
    {
        var said = Figures(stated).ToDictionary();
        return Figures(found)
            .Select(figure => (figure.Name, figure.Value, Said: said.GetValueOrDefault(figure.Name, double.NaN)))
            .Where(one => !(Math.Abs(one.Value - one.Said) <= Tolerance * Math.Abs(one.Value) + 1e-12))
            .Select(one =>
                FormattableString.Invariant(
                    $"For {when}, {one.Name} is stated as {one.Said:G10}, but the telemetry gives {one.Value:G10}."
                )
            )
            .FirstOrDefault();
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
            ("samples", use.Samples),
            .. use.RunningHByLoad.Select((hours, band) => ($"running_h_by_load[{band}]", hours)),
            .. use.LiftsByLoad.Select((lifts, band) => ($"lifts_by_load[{band}]", lifts)),
        ];
}
