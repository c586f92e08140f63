using CraneMonitor.Life.Quantities;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Simulator.Faults;

/// <summary>Faults of a hoist's load and of a winch's pull. Shares are of the rated load.</summary>
internal static class LoadFaults
{
    private const double NullMarker = -9999;
    private const double FullScaleShare = 50;

    private static readonly FaultSize Offset = new(SizeUnit.Share, 0.15, 0.001, 1);

    public static IEnumerable<FaultKind> All { get; } =
    [
        Kind("zero-low", "The load reads too low by this share of rated.", site => Shifted(site, -site.Size)) with
        {
            Size = Offset,
        },
        Kind("zero-high", "The load reads too high by this share of rated.", site => Shifted(site, site.Size)) with
        {
            Size = Offset,
        },
        Kind("zero-drift", "The zero creeps down by this share of rated, and stays there.", Drifting) with
        {
            Size = Offset,
            Ramp = TimeSpan.FromDays(14),
        },
        Kind("spreader", "A spreader of this share of rated stays on the hook.", WithSpreader) with
        {
            Size = new(SizeUnit.Share, 0.1, 0.001, 0.5),
            ChangesTheWork = true,
        },
        Kind("load-gain", "The load is multiplied by this. 0.001 is tonnes sent as kg.", Scaled) with
        {
            Size = new(SizeUnit.Factor, 0.001, 0.0001, 10_000),
        },
        Kind("dead-cell", "The load reads zero, with noise of this share of rated.", Dead) with
        {
            Size = new(SizeUnit.Share, 0.002, 0, 0.05),
        },
        Kind("stuck-cell", "The load keeps its last value, with noise of this share of rated.", Stuck) with
        {
            Size = new(SizeUnit.Share, 0, 0, 0.05),
        },
        Kind("load-stops", "The load is no longer sent.", Stopped),
        Kind("impossible-load", "This share of the loads reads -9999, or 50 times rated.", Impossible) with
        {
            Size = new(SizeUnit.Share, 0.01, 0.0001, 1),
        },
        Kind("snag", "The next upward run pulls this share of rated.", site => Overpull.Of(site, swing: 0)) with
        {
            Size = new(SizeUnit.Share, 3.3, 1, 10),
            Duration = TimeSpan.FromSeconds(4),
            ChangesTheWork = true,
        },
        Kind("swinging-overload", "As a snag, but the load swings by a tenth.", site => Overpull.Of(site, 0.1)) with
        {
            Size = new(SizeUnit.Share, 1.15, 1, 2),
            Duration = TimeSpan.FromSeconds(12),
            ChangesTheWork = true,
        },
    ];

    private static FaultKind Kind(string name, string summary, Func<FaultSite, FaultEffect> create) =>
        new(name, summary, create) { Needs = [FaultKind.AnyLoad] };

    private static FaultEffect Shifted(FaultSite site, double share) =>
        site.Each(sample => site.Sensors.AddLoad(sample, share));

    private static FaultEffect Drifting(FaultSite site) =>
        site.Each(
            (moment, sample) =>
            {
                var reached = Math.Min(1, (moment.Time - site.Onset) / site.RampMs);
                return site.Sensors.AddLoad(sample, -site.Size * reached);
            }
        );

    // Unlike a high zero, a spreader has mass, which the drive accelerates.
    private static FaultEffect WithSpreader(FaultSite site) =>
        site.Each(
            (moment, sample) =>
                site.Sensors.AddLoad(sample, site.Size * (1 + moment.State.Acceleration / Units.Gravity))
        );

    private static FaultEffect Scaled(FaultSite site) =>
        site.Each(sample =>
            sample with
            {
                LoadKg = Reading.Scaled(sample.LoadKg, site.Size),
                ForceKn = Reading.Scaled(sample.ForceKn, site.Size),
            }
        );

    private static FaultEffect Dead(FaultSite site) => Fixed(site, new Sample(0, LoadKg: 0, ForceKn: 0));

    private static FaultEffect Stuck(FaultSite site) => Fixed(site, site.ReadingAt(site.Onset));

    private static FaultEffect Fixed(FaultSite site, Sample held) =>
        site.Each(
            (moment, sample) =>
                site.Sensors.AddLoad(Replaced(sample, held.LoadKg, held.ForceKn), site.NoiseAt(moment.Time))
        );

    private static FaultEffect Stopped(FaultSite site) => site.Each(sample => Replaced(sample, double.NaN, double.NaN));

    private static FaultEffect Impossible(FaultSite site) =>
        site.Each(
            (moment, sample) =>
            {
                var dice = site.DiceAt(moment.Time);
                if (!dice.Chance(site.Size))
                {
                    return sample;
                }

                return dice.Chance(0.5)
                    ? Replaced(sample, NullMarker, NullMarker)
                    : site.Sensors.AddLoad(Replaced(sample, 0, 0), FullScaleShare);
            }
        );

    private static Sample Replaced(in Sample sample, double loadKg, double forceKn) =>
        sample with
        {
            LoadKg = Reading.Replaced(sample.LoadKg, loadKg),
            ForceKn = Reading.Replaced(sample.ForceKn, forceKn),
        };
}
