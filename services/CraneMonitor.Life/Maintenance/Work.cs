using System.Text.Json.Serialization;

namespace CraneMonitor.Life.Maintenance;

/// <summary>What was done. Its JSON is both the API's form and the stored one.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "kind")]
[JsonDerivedType(typeof(Replacement), "replacement")]
[JsonDerivedType(typeof(Overhaul), "overhaul")]
[JsonDerivedType(typeof(RopeShortened), "rope-shortened")]
[JsonDerivedType(typeof(RopeTurned), "rope-turned")]
[JsonDerivedType(typeof(PriorUse), "prior-use")]
[JsonDerivedType(typeof(Inspection), "inspection")]
[JsonDerivedType(typeof(UnobservedUse), "unobserved-use")]
[JsonDerivedType(typeof(Calibration), "calibration")]
[JsonDerivedType(typeof(LeaveOut), "leave-out")]
[JsonDerivedType(typeof(ClockShift), "clock-shift")]
[JsonDerivedType(typeof(Standstill), "standstill")]
[JsonDerivedType(typeof(LightDuty), "light-duty")]
[JsonDerivedType(typeof(DoubtChecked), "doubt-checked")]
public abstract record Work;

/// <summary>Another part is fitted, which begins a new installation.</summary>
/// <param name="Used">The share of its life that a used part brings with it, before the factor of its basis.</param>
/// <param name="MovedFrom">Where a used part came from, as <c>machine/motion/component</c>.</param>
/// <param name="LifeFactor">For a rope: in place of the machine file's, for this one alone.</param>
/// <param name="WornOut">The old part had reached its discard criteria, so its life says something about the calculation.</param>
public sealed record Replacement(
    string? PartNumber = null,
    string? SerialNumber = null,
    double Used = 0,
    string Basis = "recorded",
    string? MovedFrom = null,
    double? LifeFactor = null,
    bool WornOut = false
) : Work;

/// <summary>A general overhaul, which begins a new working period of that length.</summary>
public sealed record Overhaul(double FullLoadHours) : Work;

/// <summary>Cut at the fixed end, every stretch moves that much nearer to it. Cut at the drum, none moves.</summary>
public sealed record RopeShortened(double LengthM, bool AtFixedEnd = true) : Work;

/// <param name="LengthM">Of the whole rope, with the turns that stay on the drum.</param>
public sealed record RopeTurned(double LengthM) : Work;

/// <summary>The use that the installation had before its first sample. The latest entry stands.</summary>
/// <param name="Used">A share of its life, before the factor of its basis. Zero says that it was new.</param>
public sealed record PriorUse(double Used, string Basis) : Work;

/// <summary>From the best to the worst.</summary>
public enum Verdict
{
    Sound,
    Watch,
    Discard,
}

/// <summary>An inspection of a part, or of the whole machine. A part's clears any load past its formula's range before it.</summary>
/// <param name="Plan">The recurring inspection that this one fulfils.</param>
/// <param name="AtM">Where on a rope the findings are, from its fixed end.</param>
public sealed record Inspection(
    Verdict Verdict,
    long? Plan = null,
    [property: JsonPropertyName("broken_wires_6d")] int? BrokenWires6d = null,
    [property: JsonPropertyName("broken_wires_30d")] int? BrokenWires30d = null,
    double? DiameterMm = null,
    double? AtM = null
) : Work;

/// <summary>How hard the machine worked from <paramref name="From"/> until the record's time. It takes the place of the estimate for the gaps in between.</summary>
/// <param name="ShareOfUsual">Of its measured mean rate. Zero says that it stood still.</param>
public sealed record UnobservedUse(DateTimeOffset From, double ShareOfUsual, string Basis) : Work;

/// <summary>A motion's load cell, held against a known weight.</summary>
/// <param name="WrongSince">Loads from then on are corrected. Null corrects none from before the record.</param>
/// <param name="Adjusted">The cell was put right, so later loads need no correction.</param>
public sealed record Calibration(
    double TestLoadKg,
    double ReadingKg,
    DateTimeOffset? WrongSince = null,
    bool Adjusted = true
) : Work;

/// <summary>A maintenance record, as the pass and the assessment take it.</summary>
/// <param name="Subject">A component's id; a motion's for a calibration or a correction; empty for the whole machine.</param>
/// <param name="At">When the work was done, in epoch milliseconds.</param>
public sealed record WorkDone(long Id, string Subject, long At, Work Work)
{
    /// <summary>The earliest time whose figures it changes. Null if the pass has no use for it.</summary>
    public long? ChangesFrom =>
        Work switch
        {
            PriorUse or DoubtChecked => null,
            ClockShift shift => shift.From.ToUnixTimeMilliseconds() + (long)Math.Min(0, shift.Seconds * 1000),
            Correction correction => correction.From.ToUnixTimeMilliseconds(),
            Inspection => Subject == "" ? null : At,
            UnobservedUse use => use.From.ToUnixTimeMilliseconds(),
            Calibration calibration => calibration.WrongSince?.ToUnixTimeMilliseconds()
                ?? (calibration.Adjusted ? null : At),
            _ => At,
        };
}
