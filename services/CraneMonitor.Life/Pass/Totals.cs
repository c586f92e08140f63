using System.Runtime.CompilerServices;
using System.Text.Json.Serialization;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Screening;
using CraneMonitor.Life.Signals;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Pass;

/// <summary>
/// Running totals since a machine's first sample: all that the pass has measured, and nothing that depends on a clock.
/// </summary>
public sealed record MachineTotals(IReadOnlyList<MotionTotals> Motions, IReadOnlyList<ComponentTotals> Components)
{
    /// <summary>The first sample of the motions that revisions have removed.</summary>
    [JsonInclude]
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    internal long? FirstOfRemoved { get; init; }

    public MotionTotals? FindMotion(string id) => Motions.FirstOrDefault(motion => motion.Id == id);

    public ComponentTotals? FindComponent(string id) => Components.FirstOrDefault(component => component.Id == id);

    /// <summary>Epoch milliseconds, or null before the first sample.</summary>
    public long? LastSample() => Motions.Max(motion => motion.Coverage?.Last);

    /// <summary>Of any motion that the machine ever had.</summary>
    internal long? FirstSample() => Motions.Select(motion => motion.Coverage?.First).Append(FirstOfRemoved).Min();

    /// <summary>With the ids that the machine's motions and components have now.</summary>
    internal MachineTotals Under(Machine machine)
    {
        if (!machine.Lineage.Ids.HasFormerIds)
        {
            return this;
        }

        return this with
        {
            Motions = [.. Motions.Select(motion => motion with { Id = machine.CurrentId(motion.Id) })],
            Components = [.. Components.Select(part => part with { Id = machine.CurrentId(part.Id) })],
        };
    }
}

/// <param name="FullLoadSeconds">Σ t·((load + dead mass)/(rated load + dead mass))³.</param>
/// <param name="SecondsByLoad">Running time in each of the <see cref="LoadBands"/>.</param>
/// <param name="LiftsByLoad">Lifts, by the band of their highest load.</param>
/// <param name="Coverage">Null if the motion has sent nothing.</param>
public sealed record MotionTotals(
    string Id,
    long Samples,
    long Lifts,
    long Starts,
    long EmergencyStops,
    double RunningSeconds,
    double DistanceM,
    double FullLoadSeconds,
    double HighestLoadKg,
    IReadOnlyList<double> SecondsByLoad,
    IReadOnlyList<double> LiftsByLoad,
    CoverageTotals? Coverage,
    SensorTotals Sensors,
    LastReading Last
)
{
    /// <summary>For the last day or so.</summary>
    public IReadOnlyList<HourPeak> HourPeaks { get; init; } = [];

    /// <summary>The length of the quarter hours in which it ran at all.</summary>
    [JsonInclude]
    internal double ActiveSeconds { get; init; }

    /// <summary>When it was last seen to run, or 0.</summary>
    [JsonInclude]
    internal long RanAt { get; init; }

    /// <summary>The part of <see cref="FullLoadSeconds"/> that was counted at an assumed load.</summary>
    [JsonInclude]
    internal double AssumedFullLoadSeconds { get; init; }

    /// <summary>
    /// Running in which the load was flat for far longer than usual, though not long enough to have failed.
    /// </summary>
    [JsonInclude]
    internal double UndecidedSeconds { get; init; }

    [JsonInclude]
    internal IReadOnlyList<DoubtSpan> Doubts { get; init; } = [];

    [JsonInclude]
    internal SensorTraits Traits { get; init; } = SensorTraits.None;
}

/// <summary>The highest measured load in the hour that begins at <paramref name="Start"/>.</summary>
public readonly record struct HourPeak(long Start, double LoadKg);

/// <param name="First">Time of the first sample, in epoch milliseconds.</param>
/// <param name="ObservedWorkingSeconds">The part of the observed time that lies in the working hours.</param>
/// <param name="OffWorkingSeconds">Working time that was silent after <c>powered: false</c>.</param>
/// <param name="GapSeconds">Working time that was missed with no explanation.</param>
public sealed record CoverageTotals(
    long First,
    long Last,
    double ObservedSeconds,
    double ObservedWorkingSeconds,
    double OffWorkingSeconds,
    double GapSeconds,
    long Gaps
)
{
    /// <summary>Use that people have entered for gaps, as seconds at the measured rate.</summary>
    public double EnteredSeconds { get; init; }

    /// <summary>The latest unexplained gaps that have ended, oldest first.</summary>
    public IReadOnlyList<Gap> RecentGaps { get; init; } = [];

    /// <summary>Null unless the gateway is regularly switched off with the machine, without saying so.</summary>
    [JsonInclude]
    internal OffHabitTotals? OffHabit { get; init; }
}

public readonly record struct Gap(long From, long To);

/// <param name="Seen">The signals that have ever had a sound value.</param>
/// <param name="Failed">The signals whose last value was impossible.</param>
/// <param name="Frozen">The signals that have stopped changing though the motion runs.</param>
/// <param name="AssumedLoadSeconds">Running time counted at rated load, because the load was not known.</param>
/// <param name="BlindDistanceM">Distance counted from running time, because the position was not known.</param>
/// <param name="LiftsWithoutRunning">Lifts since the motion was last seen to run.</param>
public sealed record SensorTotals(
    SignalSet Seen,
    SignalSet Failed,
    SignalSet Frozen,
    long LoadFaults,
    long PositionFaults,
    long SpeedFaults,
    long Jumps,
    double AssumedLoadSeconds,
    double BlindDistanceM,
    long LiftsWithoutRunning
)
{
    /// <summary>Loads come and go, but no signal shows the motion running.</summary>
    public bool MissesMovement() => LiftsWithoutRunning >= LiftsThatMissMovement;

    internal const int LiftsThatMissMovement = 5;
}

public sealed record LastReading(double? LoadKg, double? PositionM, bool? BrakeClosed, bool PoweredOff)
{
    /// <summary>The brake was open, or the speed was not zero.</summary>
    [JsonInclude]
    internal bool IsDriven { get; init; }
}

/// <param name="Measured">
/// The share of its design life that the telemetry shows for the part in place, without any earlier use.
/// </param>
/// <param name="Figures">Counts of its kind, such as a rope's <c>bends</c>.</param>
/// <param name="HighestLoadKg">By motion id, for each motion whose load it bears.</param>
public sealed record ComponentTotals(
    string Id,
    double Measured,
    IReadOnlyDictionary<string, double> Figures,
    IReadOnlyDictionary<string, double> HighestLoadKg,
    Exceedance? Exceedance,
    RopeMap? Map
)
{
    /// <summary>
    /// It was added to the machine when some of the raw telemetry was gone, so that time is not in its figures.
    /// </summary>
    public bool BeganLate { get; init; }

    /// <summary>
    /// Measured use over all its installations, in the machine file's limits. It never falls, so rates and periods go
    /// by it.
    /// </summary>
    public double Lifetime { get; init; }

    public FittingTotals Fitting { get; init; } = new(0, 1, [], []);
}

/// <summary>The installation in place.</summary>
/// <param name="Record">The id of the replacement or overhaul that began it; 0 for the first.</param>
/// <param name="Scale">
/// Its measured use for each unit of the lifetime's, where its own limit is not the machine file's.
/// </param>
/// <param name="UnseenBefore">For each of the component's motions, up to the fitting.</param>
public sealed record FittingTotals(
    long Record,
    double Scale,
    IReadOnlyList<UnseenTime> UnseenBefore,
    IReadOnlyList<EndedInstallation> Ended
);

public readonly record struct UnseenTime(double GapSeconds, double EnteredSeconds);

/// <param name="Record">The id of the record that began it; 0 for the first.</param>
public readonly record struct EndedInstallation(long Record, double Measured);

/// <summary>The first time that a part was loaded past the range of its life formula.</summary>
public sealed record Exceedance(long Time, string Reason);

/// <summary>Measured damage along a rope, in equal segments from its fixed end.</summary>
public sealed record RopeMap(double SegmentM, IReadOnlyList<float> Damage);

/// <summary>Tenths of the rated load, each including its upper edge, and a last band for all above 120 %.</summary>
public static class LoadBands
{
    public const int Count = 13;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Of(double shareOfRated) =>
        (shareOfRated * 10 - 1e-9) is > 0 and var band
            ? double.ConvertToIntegerNative<int>(double.MinNative(band, Count - 1))
            : 0;
}
