using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Screening;

/// <summary>
/// Marks which of a sample's values are new, and how far its position has travelled beyond the noise.
/// </summary>
internal sealed class ChangeSense(Motion motion) : ICarried
{
    private const int FewestRepeats = 12;
    private const double LivelyShare = 0.35;
    private const int RememberedReadings = 256;

    private double _load = double.NaN;
    private double _position = double.NaN;
    private double _speed = double.NaN;
    private Switch _brake;
    private Switch _estop;
    private Switch _powered;
    private long _time;
    private long _elapsedMs;
    private long _changedAt;
    private double _anchor = double.NaN;
    private long _travelledAt;
    private long _positionAt;
    private bool _changedOnItsWay;
    private long _repeatedLoads;

    // The share of the load's readings at rest that were new.
    private double _liveliness;

    /// <summary>Since the sample before. Zero after a gap, of which nothing is known.</summary>
    public long ElapsedMs => _elapsedMs;

    /// <summary>When any value was last new, or the samples came back after a gap.</summary>
    public long ChangedAt => _changedAt;

    public bool HasPosition => !double.IsNaN(_anchor);

    /// <summary>For how long position samples have shown the motion in one place.</summary>
    public long StillMs => HasPosition ? _positionAt - _travelledAt : 0;

    /// <summary>
    /// With no brake or speed to say so, the last new values showed a load on its way. That load has only been repeated
    /// since, though its noise used to change most readings.
    /// </summary>
    public bool HasFrozenOnItsWay =>
        _changedOnItsWay
        && _repeatedLoads >= FewestRepeats
        && _liveliness > LivelyShare
        && _load > motion.Rules.LiftStart * motion.RatedLoad
        && _brake == Switch.NotSent
        && double.IsNaN(_speed);

    /// <summary>The speed as it was last sent, or NaN.</summary>
    public double Speed => _speed;

    public void Mark(ref ScreenedSample sample)
    {
        var followsGap = sample.Time - _time > motion.Rules.GapMs;
        _elapsedMs = followsGap ? 0 : sample.Time - _time;
        _time = sample.Time;
        if (Update(ref _load, sample.Load, sample.IsFaulty(SignalSet.Load)))
        {
            sample.Flags |= SampleFlags.LoadChanged | SampleFlags.Changed;
        }

        var isNew = Update(ref _position, sample.Position, sample.IsFaulty(SignalSet.Position));
        isNew |= Update(ref _speed, sample.Speed, sample.IsFaulty(SignalSet.Speed));
        isNew |= Update(ref _brake, sample.BrakeClosed);
        isNew |= Update(ref _estop, sample.Estop);
        isNew |= Update(ref _powered, sample.Powered);
        if (isNew)
        {
            sample.Flags |= SampleFlags.Changed;
        }

        if (followsGap)
        {
            _travelledAt = sample.Time;
            _positionAt = sample.Time;
        }

        if (followsGap || sample.Has(SampleFlags.Changed))
        {
            _changedAt = sample.Time;
        }

        MarkTravel(ref sample, followsGap);
        NoteLiveliness(sample);
    }

    public void Carry(StateCodec state)
    {
        state.Carry(ref _load);
        state.Carry(ref _position);
        state.Carry(ref _speed);
        state.Carry(ref _brake);
        state.Carry(ref _estop);
        state.Carry(ref _powered);
        state.Carry(ref _time);
        state.Carry(ref _changedAt);
        state.Carry(ref _anchor);
        state.Carry(ref _travelledAt);
        state.Carry(ref _positionAt);
        state.Carry(ref _changedOnItsWay);
        state.Carry(ref _repeatedLoads);
        state.Carry(ref _liveliness);
    }

    private static bool Update(ref double held, double value, bool hasFailed)
    {
        var isNew = double.IsNaN(value) ? hasFailed && !double.IsNaN(held) : value != held;
        held = isNew ? value : held;
        return isNew;
    }

    private static bool Update(ref Switch held, Switch value)
    {
        var isNew = value != Switch.NotSent && value != held;
        held = isNew ? value : held;
        return isNew;
    }

    private void NoteLiveliness(in ScreenedSample sample)
    {
        var isOnItsWay = HasPosition && sample.Time - _travelledAt <= motion.Rules.PauseMs / 2 && _elapsedMs > 0;
        var hasLoad = !double.IsNaN(sample.Load);
        _changedOnItsWay = sample.Time == _changedAt ? isOnItsWay : _changedOnItsWay;
        _repeatedLoads = sample.Time == _changedAt ? 0 : _repeatedLoads + (hasLoad ? 1 : 0);
        if (hasLoad && !_changedOnItsWay)
        {
            var isNew = sample.Has(SampleFlags.LoadChanged) ? 1 : 0;
            _liveliness += (isNew - _liveliness) / RememberedReadings;
        }
    }

    private void MarkTravel(ref ScreenedSample sample, bool followsGap)
    {
        if (double.IsNaN(sample.Position))
        {
            _anchor = sample.IsFaulty(SignalSet.Position) ? double.NaN : _anchor;
            return;
        }

        _positionAt = sample.Time;
        var way = sample.Position - _anchor;
        var isWayKnown = HasPosition && !followsGap;
        if (!isWayKnown || Math.Abs(way) >= motion.ClearMove(sample.NoiseBand))
        {
            sample.Travel = isWayKnown ? way : 0;
            _anchor = sample.Position;
            _travelledAt = sample.Time;
        }
    }
}
