using System.Runtime.CompilerServices;
using CraneMonitor.Life.Mechanics;

namespace CraneMonitor.Life.Fatigue;

/// <summary>A stress-life curve of two straight lines in log-log: N = N_knee·(knee/σ)^k.</summary>
/// <param name="Cutoff">A stress below this does no damage.</param>
internal readonly record struct SnCurve(
    double Knee,
    double KneeCycles,
    double Slope,
    double SlopeBelow,
    double Cutoff = 0
)
{
    /// <summary>Miner's rule after Haibach: the slope is 2k − 1 below the knee.</summary>
    public static SnCurve Haibach(double knee, double cycles, double slope) => new(knee, cycles, slope, 2 * slope - 1);

    public static SnCurve Elementary(double knee, double cycles, double slope) => new(knee, cycles, slope, slope);

    public static SnCurve Original(double knee, double cycles, double slope) => new(knee, cycles, slope, slope, knee);

    /// <summary>EN 1993-1-9, for stress ranges: slope 3 to 5 million cycles, slope 5 to 100 million, and then no damage.</summary>
    public static SnCurve Eurocode(double category)
    {
        var knee = category * Math.Cbrt(2.0 / 5);
        return new(knee, 5e6, 3, 5, knee * Math.Pow(5.0 / 100, 0.2));
    }

    /// <summary>1/N. One cycle never uses more than the whole life.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes DamageAt(Lanes stress) =>
        Lanes.Min(Lanes.Pow(stress * (1 / Knee), Lanes.Select(stress < Knee, SlopeBelow, Slope)) * (1 / KneeCycles), 1)
        & !(stress < Cutoff);
}
