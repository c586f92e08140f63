using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Storage.Imports;

/// <summary>What an import laid over one motion's sample at one time, and what lay there before.</summary>
/// <param name="Stays">The sample was there before, or another source has sent it since, so it is kept even with no signal left.</param>
internal readonly record struct Overlay(Sample Written, Sample Before, bool Stays)
{
    /// <summary>The sample without this import's values. Null if nothing of it is left.</summary>
    public Sample? TakenFrom(Sample now)
    {
        var left = new Sample(
            now.Time,
            Back(now.LoadKg, Written.LoadKg, Before.LoadKg),
            Back(now.ForceKn, Written.ForceKn, Before.ForceKn),
            Back(now.PositionM, Written.PositionM, Before.PositionM),
            Back(now.SpeedMps, Written.SpeedMps, Before.SpeedMps),
            Back(now.BrakeClosed, Written.BrakeClosed, Before.BrakeClosed),
            Back(now.Estop, Written.Estop, Before.Estop),
            Back(now.Powered, Written.Powered, Before.Powered)
        );
        return Stays || left != new Sample(now.Time) ? left : null;
    }

    /// <summary>The signals that a later source has also sent are no longer this import's to take back.</summary>
    public Overlay Under(Sample later) =>
        new(
            new Sample(
                later.Time,
                Unless(Written.LoadKg, later.LoadKg),
                Unless(Written.ForceKn, later.ForceKn),
                Unless(Written.PositionM, later.PositionM),
                Unless(Written.SpeedMps, later.SpeedMps),
                Unless(Written.BrakeClosed, later.BrakeClosed),
                Unless(Written.Estop, later.Estop),
                Unless(Written.Powered, later.Powered)
            ),
            Before,
            Stays: true
        );

    /// <summary>Whether storing the log's sample would change the stored one by more than the rounding of a spreadsheet or a unit.</summary>
    public static bool Changes(Sample stored, Sample logged)
    {
        var merged = stored.Merge(logged);
        return Differ(stored.LoadKg, merged.LoadKg)
            || Differ(stored.ForceKn, merged.ForceKn)
            || Differ(stored.PositionM, merged.PositionM)
            || Differ(stored.SpeedMps, merged.SpeedMps)
            || (stored.BrakeClosed, stored.Estop, stored.Powered) != (merged.BrakeClosed, merged.Estop, merged.Powered);

        static bool Differ(double a, double b) => !a.Equals(b) && !(Math.Abs(a - b) <= 1e-12 * Math.Abs(a));
    }

    private static double Back(double now, double written, double before) => now == written ? before : now;

    private static Switch Back(Switch now, Switch written, Switch before) =>
        now == written && written != Switch.NotSent ? before : now;

    private static double Unless(double written, double later) => double.IsNaN(later) ? written : double.NaN;

    private static Switch Unless(Switch written, Switch later) => later == Switch.NotSent ? written : Switch.NotSent;
}
