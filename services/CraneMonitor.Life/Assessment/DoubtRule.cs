using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Assessment;

/// <summary>What a doubt means for the figures once its fault is over.</summary>
internal enum Aftermath
{
    /// <summary>Its time was counted at its worst, or is estimated, so nothing is left of it.</summary>
    None,

    /// <summary>
    /// Its time may be counted too low. That matters for as long as it is a noticeable share of the work.
    /// </summary>
    Undercount,

    /// <summary>The figures cannot be trusted until somebody has looked.</summary>
    NeedsALook,

    /// <summary>It stays in view until somebody has looked, but changes no status.</summary>
    Hint,
}

/// <summary>How one kind of doubt is treated.</summary>
/// <param name="Signal">None for the clock, or for all the signals together.</param>
/// <param name="SettledBy">Kinds of maintenance record.</param>
internal sealed record DoubtRule(SignalSet Signal, Aftermath Aftermath, params string[] SettledBy)
{
    private const string Calibration = "calibration";
    private const string Checked = "doubt-checked";
    private const string ClockShift = "clock-shift";
    private const string EnterUse = "unobserved-use";
    private const string Inspection = "inspection";
    private const string LeaveOut = "leave-out";
    private const string LightDuty = "light-duty";
    private const string Standstill = "standstill";

    /// <summary>A person can say that it is no fault, even while it lasts.</summary>
    public bool MayBeSound { get; init; }

    /// <summary>The figures are put right once it is noticed, so only the time before that can be too low.</summary>
    public bool IsCompensated { get; init; }

    public bool CanBeChecked => SettledBy.Contains(Checked);

    public static DoubtRule Of(DoubtKind kind) =>
        kind switch
        {
            DoubtKind.LoadImpossible or DoubtKind.LoadMissing => new(SignalSet.Load, Aftermath.None),
            DoubtKind.LoadFlat => new(SignalSet.Load, Aftermath.None, LightDuty),
            DoubtKind.ZeroReadsLow => new(SignalSet.Load, Aftermath.Undercount, Calibration, Checked, LeaveOut)
            {
                IsCompensated = true,
            },
            DoubtKind.LoadSaturated => new(SignalSet.Load, Aftermath.Undercount, LeaveOut, Checked)
            {
                MayBeSound = true,
            },
            DoubtKind.Snag => new(SignalSet.Load, Aftermath.NeedsALook, Inspection, Checked, LeaveOut),
            DoubtKind.SpectrumChanged => new(SignalSet.Load, Aftermath.Hint, Calibration, Checked),
            DoubtKind.PositionImpossible or DoubtKind.PositionFrozen or DoubtKind.PositionTooFast => new(
                SignalSet.Position,
                Aftermath.None
            ),
            DoubtKind.PositionNoisy => new(SignalSet.Position, Aftermath.Undercount, LeaveOut, Checked),
            DoubtKind.PositionScale or DoubtKind.PositionReversed => new(
                SignalSet.Position,
                Aftermath.Undercount,
                LeaveOut,
                Checked
            )
            {
                MayBeSound = true,
            },
            DoubtKind.EncoderReset => new(SignalSet.Position, Aftermath.NeedsALook, Checked, LeaveOut),
            DoubtKind.SpeedImpossible or DoubtKind.SpeedStuck or DoubtKind.SpeedFrozen => new(
                SignalSet.Speed,
                Aftermath.None
            ),
            DoubtKind.SpeedDisagrees => new(SignalSet.Speed, Aftermath.Undercount, LeaveOut, Checked),
            DoubtKind.SpeedScale => new(SignalSet.Speed, Aftermath.Undercount, LeaveOut, Checked) { MayBeSound = true },
            DoubtKind.BrakeInverted or DoubtKind.BrakeStuckOpen or DoubtKind.BrakeStuckClosed => new(
                SignalSet.Brake,
                Aftermath.None,
                LeaveOut
            ),
            DoubtKind.MovementMissing => new(SignalSet.None, Aftermath.Undercount, Checked),
            DoubtKind.ValuesFrozen or DoubtKind.LongStandstill or DoubtKind.MessagesRefused => new(
                SignalSet.None,
                Aftermath.None,
                Standstill,
                EnterUse
            ),
            DoubtKind.SamplesDamaged => new(SignalSet.None, Aftermath.NeedsALook, EnterUse, Standstill),
            DoubtKind.ClockWentBack => new(SignalSet.None, Aftermath.Undercount, Checked),
            DoubtKind.ClockAhead => new(SignalSet.None, Aftermath.None, ClockShift, LeaveOut),
            _ => new(SignalSet.None, Aftermath.None),
        };
}
