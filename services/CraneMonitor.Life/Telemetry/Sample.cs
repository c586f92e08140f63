namespace CraneMonitor.Life.Telemetry;

/// <summary>A true-or-false signal, which a sample may also leave out.</summary>
public enum Switch : byte
{
    NotSent,
    Off,
    On,
}

/// <summary>
/// What one motion reported at one instant, unscreened. A number that was not sent is NaN.
/// A sample with no signal at all is a heartbeat.
/// </summary>
/// <param name="Time">Milliseconds since 1970-01-01 UTC.</param>
public readonly record struct Sample(
    long Time,
    double LoadKg = double.NaN,
    double ForceKn = double.NaN,
    double PositionM = double.NaN,
    double SpeedMps = double.NaN,
    Switch BrakeClosed = Switch.NotSent,
    Switch Estop = Switch.NotSent,
    Switch Powered = Switch.NotSent
)
{
    /// <summary>This sample with every signal that <paramref name="later"/> carries laid over it.</summary>
    public Sample Merge(in Sample later) =>
        new(
            Time,
            Pick(LoadKg, later.LoadKg),
            Pick(ForceKn, later.ForceKn),
            Pick(PositionM, later.PositionM),
            Pick(SpeedMps, later.SpeedMps),
            Pick(BrakeClosed, later.BrakeClosed),
            Pick(Estop, later.Estop),
            Pick(Powered, later.Powered)
        );

    /// <summary>Whether both carry one signal with different values, so that merging would lose one.</summary>
    public bool ConflictsWith(in Sample other) =>
        Differ(LoadKg, other.LoadKg)
        || Differ(ForceKn, other.ForceKn)
        || Differ(PositionM, other.PositionM)
        || Differ(SpeedMps, other.SpeedMps)
        || Differ(BrakeClosed, other.BrakeClosed)
        || Differ(Estop, other.Estop)
        || Differ(Powered, other.Powered);

    private static double Pick(double earlier, double later) => double.IsNaN(later) ? earlier : later;

    private static Switch Pick(Switch earlier, Switch later) => later == Switch.NotSent ? earlier : later;

    private static bool Differ(double a, double b) => a < b || a > b;

    private static bool Differ(Switch a, Switch b) => a != b && a != Switch.NotSent && b != Switch.NotSent;
}

/// <summary>A sample, and the index of its motion in a list that the context names.</summary>
public readonly record struct MotionSample(int Motion, Sample Sample);
