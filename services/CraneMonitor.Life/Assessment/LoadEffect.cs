using CraneMonitor.Life.Components;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Mechanics;
using CraneMonitor.Life.Pass;

namespace CraneMonitor.Life.Assessment;

/// <summary>One band of the load spectrum, with its shares of a part's use and of its damage.</summary>
public sealed record DamageBand(double From, double? To, double ShareOfUse, double ShareOfDamage);

/// <summary>
/// Which loads wear a part, and what other loads would do. It is an estimate: the part's rate of wear at the middle of each load
/// band, in its worst position, weighted with the machine's measured spectrum.
/// </summary>
public sealed class LoadEffect
{
    private readonly Component _component;
    private readonly IReadOnlyList<double> _use;
    private readonly double _highestShare;

    private LoadEffect(Component component, Motion motion, MotionTotals totals) =>
        (_component, _use, _highestShare) = (
            component,
            component.WearsByTheLift ? totals.LiftsByLoad : totals.SecondsByLoad,
            totals.HighestLoadKg / motion.RatedLoad
        );

    /// <summary>Whether use is counted in lifts, or else in running time.</summary>
    public bool ByLifts => _component.WearsByTheLift;

    /// <summary>Null where the load does not matter to the part, or none has been measured.</summary>
    public static LoadEffect? Of(Component component, MachineTotals totals) =>
        component.Motions.FirstOrDefault(motion => motion.HasLoad) is { } motion
        && totals.FindMotion(motion.Id) is { } measured
        && new LoadEffect(component, motion, measured) is var effect
        && effect.Damage(1).Sum() > 0
        && effect.Rate(1) != effect.Rate(0)
            ? effect
            : null;

    public IReadOnlyList<DamageBand> Bands()
    {
        var damage = Damage(1);
        return
        [
            .. damage.Select(
                (share, band) =>
                    new DamageBand(
                        band / 10.0,
                        band == LoadBands.Count - 1 ? null : (band + 1) / 10.0,
                        _use[band] / _use.Sum(),
                        share / damage.Sum()
                    )
            ),
        ];
    }

    /// <summary>What the rate of wear is multiplied by if every load is.</summary>
    public double WearFactor(double loadFactor) => Damage(loadFactor).Sum() / Damage(1).Sum();

    private double[] Damage(double loadFactor) =>
        [
            .. _use.Select(
                (use, band) =>
                    use == 0
                        ? 0
                        : use
                            * Rate(
                                loadFactor
                                    * (
                                        band == LoadBands.Count - 1
                                            ? (1.2 + Math.Max(1.2, _highestShare)) / 2
                                            : (band + 0.5) / 10
                                    )
                            )
            ),
        ];

    private double Rate(double share) =>
        LoadCases
            .Of(_component, motion => share * motion.RatedLoad)
            .Where(pose => pose.State != OperatingState.Holding)
            .Max(pose => DesignCheck.Work(_component, pose).WearRate);
}
