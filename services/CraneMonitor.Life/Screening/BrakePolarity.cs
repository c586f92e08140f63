using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Screening;

/// <summary>
/// Notices a brake signal that is the wrong way round, since the motion moves mostly while it says "closed", and turns
/// it back.
/// </summary>
internal sealed class BrakePolarity(Motion motion, ChangeSense changes, DoubtLog doubts) : ICarried
{
    private const int OpeningsJudged = 6;
    private const double ClearlyFaster = 2;
    private const double StandingShare = 0.1;

    // The position may lag behind the brake, so inching says nothing.
    private const double ShortestMeanOpeningSeconds = 1.5;

    private Switch _sent;
    private bool _hasTurnedSincePosition;
    private bool _isInverted;
    private int _openings;
    private long _since;
    private Movement _open;
    private Movement _closed;

    // Between two samples that both say "open". Slow polling puts a run and its opening into different intervals.
    private Movement _openThroughout;

    public bool IsInverted => _isInverted;

    public void StartFrom(bool isInverted) => _isInverted = isInverted;

    public void Correct(ref ScreenedSample sample)
    {
        if (_sent != Switch.NotSent)
        {
            (_sent == Switch.On ? ref _closed : ref _open).Add(WayIn(sample), changes.ElapsedMs);
        }

        if (_sent == Switch.Off && sample.BrakeClosed != Switch.On)
        {
            _openThroughout.Add(WayIn(sample), changes.ElapsedMs);
        }

        _hasTurnedSincePosition &= double.IsNaN(sample.Position);
        if (sample.BrakeClosed != Switch.NotSent && sample.BrakeClosed != _sent)
        {
            Turn(sample);
        }

        if (_isInverted && sample.BrakeClosed != Switch.NotSent)
        {
            sample.BrakeClosed = sample.BrakeClosed == Switch.On ? Switch.Off : Switch.On;
        }
    }

    public void Carry(StateCodec state)
    {
        state.Carry(ref _sent);
        state.Carry(ref _hasTurnedSincePosition);
        state.Carry(ref _isInverted);
        state.Carry(ref _openings);
        state.Carry(ref _since);
        _open.Carry(state);
        _closed.Carry(state);
        _openThroughout.Carry(state);
    }

    // Travel across a turn of the brake may belong to either side of it.
    private double WayIn(in ScreenedSample sample)
    {
        if (changes.HasPosition)
        {
            return _hasTurnedSincePosition ? 0 : Math.Abs(sample.Travel);
        }

        return motion.IsMoving(changes.Speed) ? Math.Abs(changes.Speed) * changes.ElapsedMs / 1000 : 0;
    }

    private void Turn(in ScreenedSample sample)
    {
        _since = _sent == Switch.NotSent ? sample.Time : _since;
        _sent = sample.BrakeClosed;
        _hasTurnedSincePosition = double.IsNaN(sample.Position);
        if (_sent == Switch.Off && ++_openings > OpeningsJudged)
        {
            Judge(sample.Time);
        }
    }

    private void Judge(long time)
    {
        var hasMoved = _open.Way + _closed.Way > motion.Speed * OpeningsJudged;
        var areOpeningsLong = _openThroughout.Seconds > ShortestMeanOpeningSeconds * OpeningsJudged;
        var standsOpen = areOpeningsLong && _openThroughout.Speed < StandingShare * _closed.Speed;
        if (hasMoved && standsOpen && _closed.Speed > ClearlyFaster * _open.Speed)
        {
            _isInverted = true;
            doubts.Raise(DoubtKind.BrakeInverted, _since, time);
        }
        else if (hasMoved && _open.Speed > ClearlyFaster * _closed.Speed)
        {
            _isInverted = false;
            doubts.End(DoubtKind.BrakeInverted, time);
        }

        _openings = 1;
        _since = time;
        _open = default;
        _closed = default;
        _openThroughout = default;
    }

    private struct Movement
    {
        public double Way;
        public double Seconds;

        public readonly double Speed => Seconds > 0 ? Way / Seconds : 0;

        public void Add(double way, long milliseconds)
        {
            Way += way;
            Seconds += milliseconds * 0.001;
        }

        public void Carry(StateCodec state)
        {
            state.Carry(ref Way);
            state.Carry(ref Seconds);
        }
    }
}
