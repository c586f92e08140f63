namespace CraneMonitor.Life.Assessment;

/// <summary>Saved in checkpoints and in the ledger by number: a value must keep its meaning.</summary>
public enum DoubtKind
{
    LoadImpossible = 0,
    PositionImpossible = 1,
    SpeedImpossible = 2,
    ZeroReadsLow = 3,
    LoadFlat = 4,
    LoadMissing = 5,
    Snag = 6,
    SpectrumChanged = 7,
    PositionFrozen = 8,
    PositionNoisy = 9,
    PositionScale = 10,
    PositionReversed = 11,
    EncoderReset = 12,
    SpeedDisagrees = 13,
    BrakeInverted = 14,
    BrakeStuckOpen = 15,
    BrakeStuckClosed = 16,
    MovementMissing = 17,
    ValuesFrozen = 18,
    LongStandstill = 19,
    MessagesRefused = 20,
    StrayTime = 21,
    ClockWentBack = 22,
    ClockAhead = 23,
    PositionTooFast = 24,
    SpeedStuck = 25,
    SpeedScale = 26,
    SpeedFrozen = 27,
    LoadSaturated = 28,
    SamplesDamaged = 29,
}

/// <summary>
/// Something that may be wrong with a motion's sensors or clock, in words for whoever must look into it.
/// </summary>
/// <param name="Title">A few words, as in "Load cell reads low".</param>
/// <param name="Finding">What the data shows, and how it was counted.</param>
/// <param name="Cause">The likely cause.</param>
/// <param name="Check">What to check on the crane.</param>
/// <param name="To">Its end, or the latest sample while it lasts.</param>
public sealed record SignalDoubt(
    DoubtKind Kind,
    string Title,
    string Finding,
    string Cause,
    string Check,
    DateTimeOffset From,
    DateTimeOffset To
)
{
    /// <summary>The signal in doubt, as in <c>load_kg</c>. Null if it is the clock, or all of them.</summary>
    public string? Signal { get; init; }

    /// <summary>The fault is still there.</summary>
    public bool Lasts { get; init; }

    /// <summary>The figures may be too low, so no part that depends on the motion shows as ok.</summary>
    public bool WithholdsOk { get; init; }

    /// <summary>A sensor needs mending, which raises the alert <c>sensor-fault</c>.</summary>
    public bool IsSensorFault { get; init; }

    /// <summary>The stretch of trace that raised it, with a little of what came before.</summary>
    public DateTimeOffset TraceFrom { get; init; }

    public DateTimeOffset TraceTo { get; init; }

    /// <summary>
    /// The kinds of maintenance record that can settle it, the likeliest first, as in <c>light-duty</c>.
    /// </summary>
    public IReadOnlyList<string> SettledBy { get; init; } = [];
}
