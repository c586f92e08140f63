using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Screening;

/// <summary>
/// Takes a position that keeps running faster than the drive can go as being in the wrong unit. Behind a closed brake
/// it is believed, because the load may be falling.
/// </summary>
internal sealed class OverspeedScreen(Motion motion, DoubtLog doubts) : ICarried
{
    private const int JumpsInARow = 3;
    private const int SoundMovesToRecover = 40;

    private double _position = double.NaN;
    private long _time;
    private bool _isBraked;

    // Signed by their direction.
    private int _jumps;
    private int _soundMoves;
    private bool _hasFailed;

    public void Screen(ref ScreenedSample sample)
    {
        _isBraked = sample.IsBraked(_isBraked);
        if (double.IsNaN(sample.Position))
        {
            return;
        }

        var way = sample.Position - _position;
        var milliseconds = sample.Time - _time;
        _position = sample.Position;
        _time = sample.Time;
        if (!_isBraked && motion.IsJump(way, milliseconds, sample.NoiseBand))
        {
            NoteJump(way, milliseconds);
        }
        else
        {
            _jumps = 0;
            NoteSoundMove(way, sample.NoiseBand);
        }

        if (_hasFailed)
        {
            sample.Fail(SignalSet.Position);
            sample.LeftOut |= SignalSet.Position;
        }
    }

    public void Carry(StateCodec state)
    {
        state.Carry(ref _position);
        state.Carry(ref _time);
        state.Carry(ref _isBraked);
        state.Carry(ref _jumps);
        state.Carry(ref _soundMoves);
        state.Carry(ref _hasFailed);
    }

    private void NoteJump(double way, long milliseconds)
    {
        var direction = Math.Sign(way);
        _jumps = Math.Sign(_jumps) == direction ? _jumps + direction : direction;
        _soundMoves = 0;
        if (Math.Abs(_jumps) >= JumpsInARow)
        {
            _hasFailed = true;
            var timesRated = Math.Abs(way) * 1000 / milliseconds / motion.Speed;
            doubts.Raise(DoubtKind.PositionTooFast, _time - JumpsInARow * milliseconds, _time, timesRated);
        }
    }

    private void NoteSoundMove(double way, double noiseBand)
    {
        if (_hasFailed && Math.Abs(way) > noiseBand / 4 && ++_soundMoves >= SoundMovesToRecover)
        {
            _hasFailed = false;
            doubts.End(DoubtKind.PositionTooFast, _time);
        }
    }
}
