using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Ingest.Clocks;

/// <summary>How a new sample fits between the stored ones on either side of it.</summary>
/// <param name="Compared">The signals that it shares with near samples on both sides.</param>
/// <param name="Above">Those in which it lies further above both than the motion could have gone and come back.</param>
/// <param name="NextStored">The time of the later neighbour, which names the place where it lies.</param>
internal readonly record struct Comparison(SignalSet Compared, SignalSet Above, SignalSet Below, long NextStored)
{
    private const double LoadShare = 0.05;
    private const double SpeedShare = 0.25;
    private const double PositionNoiseM = 0.05;

    // A brake may really open and close between two samples that are further apart.
    private const long ShortestBrakeCycleMs = 1100;

    private static readonly SignalSet[] Telling =
    [
        SignalSet.Load,
        SignalSet.Force,
        SignalSet.Position,
        SignalSet.Speed,
        SignalSet.Brake,
    ];

    public SignalSet Contradicted => Above | Below;

    public static Comparison Of(Motion motion, StoredWindow window, Sample sample)
    {
        var result = new Comparison();
        foreach (var signal in Telling)
        {
            var value = ValueOf(sample, signal);
            if (
                double.IsNaN(value)
                || window.Nearest(sample.Time, 1, signal) is not { } after
                || window.Nearest(sample.Time, -1, signal) is not { } before
            )
            {
                continue;
            }

            var low = Math.Min(ValueOf(before, signal), ValueOf(after, signal));
            var high = Math.Max(ValueOf(before, signal), ValueOf(after, signal));
            var leeway = high - low + Leeway(motion, signal, after.Time - before.Time);
            result = new(
                result.Compared | signal,
                value > high + leeway ? result.Above | signal : result.Above,
                value < low - leeway ? result.Below | signal : result.Below,
                after.Time
            );
        }

        return result;
    }

    public static SignalSet SignalsOf(Sample sample)
    {
        var signals = SignalSet.None;
        foreach (var signal in Telling)
        {
            signals |= double.IsNaN(ValueOf(sample, signal)) ? SignalSet.None : signal;
        }

        return signals;
    }

    private static double Leeway(Motion motion, SignalSet signal, long apartMs) =>
        signal switch
        {
            SignalSet.Load when motion.HasLoad => LoadShare * motion.RatedLoad,
            SignalSet.Force when motion.HasLoad => LoadShare * motion.RatedLoad * motion.RopeForcePerKg / 1000,
            SignalSet.Position => (motion.MaxSpeed * apartMs / 2000) + PositionNoiseM,
            SignalSet.Speed when apartMs <= ShortestBrakeCycleMs => SpeedShare * motion.Speed,
            SignalSet.Brake when apartMs <= ShortestBrakeCycleMs => 0,
            _ => double.PositiveInfinity,
        };

    private static double ValueOf(Sample sample, SignalSet signal) =>
        signal switch
        {
            SignalSet.Load => sample.LoadKg,
            SignalSet.Force => sample.ForceKn,
            SignalSet.Position => sample.PositionM,
            SignalSet.Speed => sample.SpeedMps,
            _ => sample.BrakeClosed == Switch.NotSent ? double.NaN : (double)sample.BrakeClosed,
        };
}
