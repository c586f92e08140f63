using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Screening;

/// <summary>
/// Notices a brake signal that no longer follows the brake. One that is stuck at "open" is left out until it closes,
/// so that the position counts the runs and the stops. One that is stuck at "closed" hides no movement anyway.
/// </summary>
internal sealed class StuckBrakeCheck(Motion motion, ChangeSense changes, DoubtLog doubts) : ICarried
{
    private const int MostStopsWhileOpen = 20;
    private const long AliveMs = 60_000;

    // In seconds at rated speed. Slow polling can miss a short opening, but not so many in a row.
    private const double LongestWayClosed = 90;

    // No load slips upwards.
    private const int RisesThatDisprove = 3;

    // A brake seldom opens for longer without the motion moving.
    private const long LongestHoldMs = 1000;

    private Switch _brake;
    private long _since;
    private long _observedMs;
    private double _risen;
    private double _sunk;
    private int _rises;
    private int _stops;
    private bool _moves;
    private long _stillMs;
    private bool _isInDoubt;
    private bool _isLeftOut;

    public void Screen(ref ScreenedSample sample)
    {
        var brake = sample.Powered == Switch.Off && _brake == Switch.Off ? Switch.On : _brake;
        brake = sample.BrakeClosed == Switch.NotSent ? brake : sample.BrakeClosed;
        brake = sample.IsFaulty(SignalSet.Brake) ? Switch.NotSent : brake;
        if (brake != _brake)
        {
            Turn(brake, sample.Time);
        }
        else if (brake == Switch.Off)
        {
            WatchOpen(sample);
        }
        else if (brake == Switch.On)
        {
            WatchClosed(sample);
        }

        _stillMs = changes.StillMs;
        if (_isLeftOut)
        {
            sample.Fail(SignalSet.Brake);
        }

        if (_isInDoubt)
        {
            sample.Flags |= SampleFlags.BrakeInDoubt;
        }
    }

    public void Carry(StateCodec state)
    {
        state.Carry(ref _brake);
        state.Carry(ref _since);
        state.Carry(ref _observedMs);
        state.Carry(ref _risen);
        state.Carry(ref _sunk);
        state.Carry(ref _rises);
        state.Carry(ref _stops);
        state.Carry(ref _moves);
        state.Carry(ref _stillMs);
        state.Carry(ref _isInDoubt);
        state.Carry(ref _isLeftOut);
    }

    private void Turn(Switch brake, long time)
    {
        // An inverted signal says "open" through a rest, and "closed" just as the motion starts.
        var hasOnlyStoodOpen = _brake == Switch.Off && _stops == 0 && !_moves && _stillMs > LongestHoldMs;
        _isInDoubt = brake == Switch.On && hasOnlyStoodOpen;
        _brake = brake;
        _since = time;
        _observedMs = 0;
        _risen = 0;
        _sunk = 0;
        _rises = 0;
        _stops = 0;
        _moves = false;
        _isLeftOut = false;
        doubts.End(DoubtKind.BrakeStuckClosed, time);

        // With nothing to compare it with, the signal may be inverted. It has to stay closed through a rest first.
        if (changes.HasPosition || !double.IsNaN(changes.Speed) || brake == Switch.NotSent)
        {
            doubts.End(DoubtKind.BrakeStuckOpen, time);
        }
    }

    private void WatchOpen(in ScreenedSample sample)
    {
        _observedMs += changes.ElapsedMs;
        if (sample.Travel != 0 && _observedMs > motion.Rules.PauseMs)
        {
            _moves = true;
        }
        else if (_moves && changes.StillMs > motion.Rules.PauseMs)
        {
            _moves = false;
            _stops++;
        }

        var idleMs = changes.HasPosition ? Math.Min(changes.StillMs, _observedMs) : _observedMs;
        var runsBySpeed = !changes.HasPosition && motion.IsMoving(changes.Speed);

        // If no value changes at all, it is the gateway that has stuck.
        var isAlive = sample.Time - changes.ChangedAt <= AliveMs;
        var standsOpen = idleMs > motion.LongestBlindRunMs(changes.HasPosition) && isAlive && !runsBySpeed;
        if ((standsOpen || _stops >= MostStopsWhileOpen) && !_isLeftOut)
        {
            _isLeftOut = true;
            doubts.Raise(DoubtKind.BrakeStuckOpen, _since, sample.Time);
        }
    }

    private void WatchClosed(in ScreenedSample sample)
    {
        _observedMs += changes.ElapsedMs;
        if (doubts.Lasts(DoubtKind.BrakeStuckOpen) && _observedMs > motion.LongestBlindRunMs(hasPosition: false))
        {
            doubts.End(DoubtKind.BrakeStuckOpen, sample.Time);
        }

        if (sample.Travel == 0)
        {
            return;
        }

        _since = _risen + _sunk == 0 ? sample.Time : _since;
        _risen += Math.Max(0, sample.Travel);
        _sunk += Math.Max(0, -sample.Travel);
        _rises = sample.Travel > 0 ? _rises + 1 : 0;
        _isInDoubt |= _rises >= RisesThatDisprove && _risen > motion.Speed;
        var way = _risen + _sunk;
        var hasGoneBothWays = Math.Min(_risen, _sunk) > way / 5;
        if (way > LongestWayClosed * motion.Speed && hasGoneBothWays && !doubts.Lasts(DoubtKind.BrakeStuckClosed))
        {
            doubts.Raise(DoubtKind.BrakeStuckClosed, _since, sample.Time);
        }
    }
}
