using System.Runtime.CompilerServices;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Pass;

namespace CraneMonitor.Life.Signals;

/// <summary>Movement that has passed the gate, and the running time that the position alone gives it.</summary>
/// <param name="AfterRest">The motion stood before it.</param>
internal readonly record struct Move(double From, double To, double Run, bool AfterRest = false, bool Reverses = false);

/// <summary>
/// Hysteresis on the position. A reversal counts once it exceeds the gate, and then in full from where the last stroke
/// ended, so noise adds nothing and a real stroke loses nothing.
/// </summary>
internal sealed class StrokeGate(Motion motion) : ICarried
{
    private const double CreepShare = 0.1;

    private double _raw;
    private long _rawTime;

    // The furthest point of this stroke, and the furthest way back from it. Before the first stroke: the highest and
    // lowest.
    private Front _ahead;
    private Front _back;
    private int _direction;
    private bool _resting = true;
    private double _restedAt;

    public double Position => _ahead.At;

    public double RawPosition => _raw;

    public long RawTime => _rawTime;

    public void Reset(double position, long time)
    {
        (_raw, _rawTime, _direction) = (position, time, 0);
        _ahead = _back = new Front { At = position, Time = time };
        Rest();
    }

    public bool InStroke(long time) => !_resting && time - Math.Max(_ahead.Time, _back.Time) <= motion.Rules.PauseMs;

    /// <summary>Forgets the running time so far, because other signals have accounted for it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Rest()
    {
        (_resting, _restedAt) = (true, _ahead.At);
        (_ahead.Time, _ahead.Run, _back.Time, _back.Run) = (_rawTime, 0, _rawTime, 0);
    }

    /// <param name="width">Of the gate.</param>
    public Move Advance(double position, long time, double width)
    {
        var gate = width * (1 - 1e-9);
        var sign = _direction < 0 ? -1 : 1;
        var move = new Move(_ahead.At, _ahead.At, 0);
        if (sign * (position - _ahead.At) > 0)
        {
            move = Forward(position, time, gate);
        }
        else if (sign * (position - _back.At) < 0)
        {
            // A halt before the way back belongs to no stroke.
            var halt = _back.At == _ahead.At && _rawTime > _back.Time;
            _back.Time = halt ? _rawTime : _back.Time;
            _resting |= Progress(ref _back, position, time) || halt;
            if (Math.Abs(position - _ahead.At) >= gate)
            {
                move = new Move(_ahead.At, position, _back.Run, _resting, Reverses: _direction != 0);
                Begin(-sign, position, time);
            }
        }

        (_raw, _rawTime) = (position, time);
        return move;
    }

    public void Carry(StateCodec state)
    {
        state.Carry(ref _raw);
        state.Carry(ref _rawTime);
        _ahead.Carry(state);
        _back.Carry(state);
        state.Carry(ref _direction);
        state.Carry(ref _resting);
        state.Carry(ref _restedAt);
    }

    private Move Forward(double position, long time, double gate)
    {
        var from = _direction == 0 ? _back.At : _ahead.At;
        if (_direction == 0 && _back.At == _ahead.At)
        {
            _ahead.Time = _rawTime;
        }

        if (Progress(ref _ahead, position, time) && !_resting)
        {
            (_resting, _restedAt) = (true, from);
        }

        if (_direction == 0 && position - from < gate)
        {
            return new Move(position, position, 0);
        }

        // After a rest, noise can push the stroke's end a little further. That is distance, but no new run.
        if (_direction != 0 && _resting && Math.Abs(position - _restedAt) < gate)
        {
            _back = new Front { At = position, Time = time };
            return new Move(from, position, 0);
        }

        var move = new Move(from, position, _ahead.Run, _resting);
        Begin(_direction < 0 ? -1 : 1, position, time);
        return move;
    }

    private void Begin(int direction, double position, long time)
    {
        (_direction, _resting, _restedAt) = (direction, false, position);
        _ahead = _back = new Front { At = position, Time = time };
    }

    // Moves a front on and adds the time that this took. True if the motion must have stood in between.
    private bool Progress(ref Front front, double position, long time)
    {
        var (since, interval) = (time - front.Time, time - _rawTime);
        var stood = false;
        if (since <= motion.Rules.PauseMs)
        {
            front.Run += since / 1000.0;
        }
        else
        {
            var atCreep =
                interval <= motion.Rules.PauseMs
                    ? double.MaxValue
                    : Math.Abs(position - _raw) / (CreepShare * motion.Speed);
            stood = since > interval || atCreep < interval / 1000.0;
            front.Run = (since > interval ? 0 : front.Run) + Math.Min(interval / 1000.0, atCreep);
        }

        (front.At, front.Time) = (position, time);
        return stood;
    }

    private struct Front
    {
        public double At;
        public long Time;

        /// <summary>Seconds spent getting here that no move has been given yet.</summary>
        public double Run;

        public void Carry(StateCodec state)
        {
            state.Carry(ref At);
            state.Carry(ref Time);
            state.Carry(ref Run);
        }
    }
}
