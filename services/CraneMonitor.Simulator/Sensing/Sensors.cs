using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Quantities;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Simulator.Planning;

namespace CraneMonitor.Simulator.Sensing;

/// <summary>What an axis really does at an instant.</summary>
/// <param name="Load">Static, as a share of rated.</param>
internal readonly record struct AxisState(
    double Position,
    double Speed,
    double Load,
    double Acceleration,
    bool BrakeClosed,
    bool Estop
);

/// <summary>One motion's instruments. Their plain noise stays well inside its thresholds, and uses no life.</summary>
internal sealed class Sensors
{
    private const double LoadNoiseShare = 0.002;
    private const double PositionNoiseM = 0.0007;
    private const double SpeedNoiseShare = 0.004;
    private const double FollowingErrorM = 0.001;

    // A load transmitter reads only so far below its tare, however hard a heavy carriage is braked.
    private const double UnderRangeShare = 0.2;

    // A dragged load is mostly friction, which takes up no jerk.
    private const double DraggedInertia = 0.25;

    private readonly double _inertia;
    private readonly double _loadShare;
    private readonly double _followingError;
    private readonly double _loadNoise;
    private readonly double _positionNoise;
    private readonly double _speedNoise;
    private readonly int _loadDecimals;
    private readonly int _forceDecimals;
    private readonly int _positionDecimals;
    private readonly int _speedDecimals;

    public Sensors(Motion motion, Axis axis, Variations variations, Dice dice)
    {
        Motion = motion;
        Axis = axis;
        Variations = variations;
        Dice = dice;
        _inertia = motion.Kind == MotionKind.Winch ? DraggedInertia : 1;
        var measured = motion.Sends ?? UsualSignals(motion);

        // Power is the gateway's own state, which needs no sensor.
        Sends = (motion.HasLoad ? measured : measured & ~(SignalSet.Load | SignalSet.Force)) | SignalSet.Powered;
        (_loadShare, _followingError) =
            motion == axis.Lead
                ? (1, 0)
                : (dice.Between(0.96, 0.985), Math.Min(FollowingErrorM, motion.LevelTolerance / 4));
        var plainLoadNoise = Math.Min(LoadNoiseShare, Math.Min(motion.Rules.Ripple, motion.Rules.LiftStart) / 4);
        _loadNoise = motion.RatedLoad * Math.Max(plainLoadNoise, variations.LoadNoise);
        var plainPositionNoise = Math.Min(PositionNoiseM, motion.Rules.Reversal / 6);
        _positionNoise = Math.Max(plainPositionNoise, variations.PositionNoiseM);
        _speedNoise = motion.Speed * variations.SpeedNoise;
        _loadDecimals = Decimals(motion.RatedLoad / 500);
        _forceDecimals = Decimals(motion.RatedLoad * motion.RopeForcePerKg / 1e6);
        _positionDecimals = Math.Max(3, Decimals(motion.Rules.Reversal / 4));
        _speedDecimals = Math.Max(3, Decimals(motion.Speed / 200));
    }

    public Motion Motion { get; }

    public Axis Axis { get; }

    public Variations Variations { get; }

    public Dice Dice { get; }

    public SignalSet Sends { get; }

    public bool Has(SignalSet signal) => (Sends & signal) != 0;

    public Sample Read(long time, in AxisState state, Switch powered)
    {
        var noise = Dice.For(time);
        var mass =
            (state.Load * _loadShare * Motion.RatedLoad + Motion.DeadMass)
                * Math.Max(0, 1 + _inertia * state.Acceleration / Units.Gravity)
            + _loadNoise * noise.Scatter();
        var position =
            Motion.LowestPosition
            + state.Position
            + _followingError * Math.Sin(state.Position)
            + _positionNoise * noise.Scatter();
        return new(
            time,
            Has(SignalSet.Load)
                ? Rounded(Math.Max(mass - Motion.DeadMass, -UnderRangeShare * Motion.RatedLoad), _loadDecimals)
                : double.NaN,
            Has(SignalSet.Force) ? Rounded(mass * Motion.RopeForcePerKg / 1000, _forceDecimals) : double.NaN,
            Has(SignalSet.Position) ? Rounded(position, _positionDecimals) : double.NaN,
            Has(SignalSet.Speed) ? Rounded(NoisySpeed(state.Speed, ref noise), _speedDecimals) : double.NaN,
            Flag(SignalSet.Brake, state.BrakeClosed),
            Flag(SignalSet.Estop, state.Estop),
            powered
        );
    }

    /// <param name="share">Of the rated load.</param>
    public Sample AddLoad(in Sample sample, double share)
    {
        var mass = share * Motion.RatedLoad;
        return sample with
        {
            LoadKg = Rounded(sample.LoadKg + mass, _loadDecimals),
            ForceKn = Rounded(sample.ForceKn + mass * Motion.RopeForcePerKg / 1000, _forceDecimals),
        };
    }

    public Sample AddPosition(in Sample sample, double metres) =>
        sample with
        {
            PositionM = Rounded(sample.PositionM + metres, _positionDecimals),
        };

    private double NoisySpeed(double speed, ref Dice noise) =>
        speed * (1 + SpeedNoiseShare * noise.Scatter()) + _speedNoise * noise.Scatter();

    private static SignalSet UsualSignals(Motion motion) =>
        (motion.Kind == MotionKind.Winch ? SignalSet.Force : SignalSet.Load)
        | motion.Drive switch
        {
            Drive.Inverter => SignalSet.Movement | SignalSet.Estop,

            // A plain chain hoist has no encoder, and then its file has little reason to give a lift height.
            Drive.Contactor when motion is { Kind: MotionKind.Hoist, Travel: null } => SignalSet.Brake
                | SignalSet.Estop,
            Drive.Contactor => SignalSet.Position | SignalSet.Brake | SignalSet.Estop,
            _ => SignalSet.Position,
        };

    private static int Decimals(double coarsestStep) => (int)Math.Clamp(Math.Ceiling(-Math.Log10(coarsestStep)), 0, 9);

    // Adding zero turns -0 into 0.
    private static double Rounded(double value, int decimals) => Math.Round(value, decimals) + 0.0;

    private Switch Flag(SignalSet signal, bool on) =>
        !Has(signal) ? Switch.NotSent
        : on ? Switch.On
        : Switch.Off;
}
