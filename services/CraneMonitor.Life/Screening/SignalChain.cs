using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Screening;

/// <summary>What a chain has learnt about a motion's sensors, for another chain to start from.</summary>
/// <param name="ZeroKg">What the empty hook reads. Never above zero.</param>
/// <param name="PositionNoiseM">A standard deviation.</param>
internal sealed record SensorTraits(double ZeroKg, double PositionNoiseM, bool BrakeIsInverted)
{
    public static SensorTraits None { get; } = new(0, 0, false);
}

/// <summary>
/// Screens, calibrates and zeroes one motion's signals, and notes its doubts about them. The ledger and the alert
/// rules both read what comes out, and neither reads a raw sample. Two stages may hold a sample back until later ones
/// show what it means: <see cref="BlipFilter"/> and <see cref="RepeatFilter"/>.
/// </summary>
internal sealed class SignalChain : ICarried
{
    private readonly SampleSink _sink;
    private readonly LoadCalibration _calibration;
    private readonly LeftOutSignals _leftOut;
    private readonly RangeScreen _range;
    private readonly SnagScreen _snags;
    private readonly DeepZero _deepZero;
    private readonly PositionNoise _noise;
    private readonly OverspeedScreen _overspeed;
    private readonly BlipFilter _blips;
    private readonly FailureWatch _failures;
    private readonly ChangeSense _changes;
    private readonly EncoderResetCheck _resets;
    private readonly BrakePolarity _polarity;
    private readonly StuckBrakeCheck _stuckBrake;
    private readonly StuckSpeedCheck _stuckSpeed;
    private readonly RepeatFilter _repeats;
    private readonly RunSense _runs;
    private readonly ScaleCheck _scale;
    private readonly DirectionCheck _direction;
    private readonly FlatLoadCheck _flatLoad;
    private readonly SaturationCheck _saturation;
    private readonly ZeroTracker _zero;

    public SignalChain(Motion motion, ServiceHistory history, SampleSink sink)
    {
        _sink = sink;
        _runs = new RunSense(motion, Doubts);
        _calibration = new LoadCalibration(history.Corrections(motion.Id));
        _leftOut = new LeftOutSignals(motion, history);
        _snags = new SnagScreen(motion, _runs, Doubts);
        _deepZero = new DeepZero(motion);
        _range = new RangeScreen(motion, _snags, _deepZero);
        _noise = new PositionNoise(motion, Doubts);
        _overspeed = new OverspeedScreen(motion, Doubts);
        _blips = new BlipFilter(motion, _range, CompareSignals);
        _failures = new FailureWatch(_range, _runs, Doubts);
        _changes = new ChangeSense(motion);
        _resets = new EncoderResetCheck(motion, Doubts);
        _polarity = new BrakePolarity(motion, _changes, Doubts);
        _stuckBrake = new StuckBrakeCheck(motion, _changes, Doubts);
        _stuckSpeed = new StuckSpeedCheck(motion, _changes, Doubts);
        _repeats = new RepeatFilter(motion, _changes, Doubts, JudgeRuns);
        _scale = new ScaleCheck(motion, Doubts);
        _direction = new DirectionCheck(motion, Doubts);
        _flatLoad = new FlatLoadCheck(motion, history.Spans<LightDuty>(motion.Id), _runs, Doubts);
        _saturation = new SaturationCheck(motion, Doubts);
        _zero = new ZeroTracker(motion, new TareWatch(motion, history.Adjustments(motion.Id)), _runs, Doubts);
    }

    public DoubtLog Doubts { get; } = new();

    /// <summary>Counts the impossible readings.</summary>
    public RangeScreen Range => _range;

    /// <inheritdoc cref="FlatLoadCheck.UndecidedSeconds"/>
    public double UndecidedSeconds => _flatLoad.UndecidedSeconds;

    public SensorTraits Traits => new(_zero.Zero, _noise.Deviation, _polarity.IsInverted);

    /// <summary>Call it before the first sample.</summary>
    public void StartFrom(SensorTraits traits)
    {
        _zero.StartFrom(traits.ZeroKg);
        _deepZero.StartFrom(traits.ZeroKg);
        _noise.StartFrom(traits.PositionNoiseM);
        _polarity.StartFrom(traits.BrakeIsInverted);
    }

    /// <summary>Times must not fall.</summary>
    public void Add(in Sample raw)
    {
        var wanted = raw;
        var leftOut = _leftOut.Remove(ref wanted);
        _calibration.Apply(ref wanted);
        var sample = _range.Read(wanted, leftOut);
        _noise.Measure(ref sample);
        _overspeed.Screen(ref sample);
        _blips.Add(ref sample);
    }

    /// <summary>No sample has come, and it is now this time. Lets go of those that have waited long enough.</summary>
    public void Wait(long now) => _blips.Release(now);

    /// <summary>Decides every sample that is held back as if no more would come.</summary>
    public void Settle()
    {
        _blips.Release(long.MaxValue);
        _repeats.Release();
    }

    public void Carry(StateCodec state)
    {
        _blips.Carry(state);
        _range.Carry(state);
        if (state.Format < 2)
        {
            return;
        }

        ReadOnlySpan<ICarried> stages =
        [
            Doubts,
            _snags,
            _deepZero,
            _noise,
            _overspeed,
            _failures,
            _changes,
            _resets,
            _polarity,
            _stuckBrake,
            _stuckSpeed,
            _repeats,
            _runs,
            _scale,
            _direction,
            _flatLoad,
            _saturation,
            _zero,
        ];
        foreach (var stage in stages)
        {
            stage.Carry(state);
        }
    }

    // Each value is now possible by itself. These stages hold them against one another.
    private void CompareSignals(ref ScreenedSample sample)
    {
        _failures.Watch(sample);
        _changes.Mark(ref sample);
        _polarity.Correct(ref sample);
        _resets.Check(sample);
        _stuckBrake.Screen(ref sample);
        _stuckSpeed.Screen(ref sample);
        _repeats.Add(ref sample);
    }

    // It is now known when the motion runs. These stages learn from whole runs.
    private void JudgeRuns(ref ScreenedSample sample)
    {
        if (_runs.Add(ref sample))
        {
            _scale.Judge(_runs.Last);
            _direction.Judge(_runs.Last);
            _flatLoad.Judge(_runs.Last);
            _saturation.Judge(_runs.Last);
            _zero.Learn(_runs.Last);
        }

        _scale.Screen(ref sample);
        _flatLoad.Mark(ref sample);
        _zero.Correct(ref sample);
        _sink(ref sample);
    }
}
