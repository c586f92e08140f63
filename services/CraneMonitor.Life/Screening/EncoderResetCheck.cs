using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Screening;

/// <summary>
/// Notices a position that leaps to another value while the motion stands, or that comes back as zero after a power
/// cut.
/// The positions after that are offset, which spreads a rope's wear over the wrong stretches.
/// </summary>
internal sealed class EncoderResetCheck(Motion motion, DoubtLog doubts) : ICarried
{
    private const double SmallestLeapM = 0.3;
    private const long RestartMs = 10_000;

    private double _position = double.NaN;
    private long _time;
    private bool _isBraked;
    private bool _stoodBraked;
    private long _openAt;
    private bool _wasOff;

    public void Check(in ScreenedSample sample)
    {
        _isBraked = sample.IsBraked(_isBraked);
        _stoodBraked &= _isBraked;
        _openAt = _isBraked ? _openAt : sample.Time;
        if (double.IsNaN(sample.Position))
        {
            _wasOff |= sample.Powered == Switch.Off;
            _position = sample.IsFaulty(SignalSet.Position) ? double.NaN : _position;
            return;
        }

        var leap = sample.Position - _position;
        if (Math.Abs(leap) > Math.Max(SmallestLeapM, sample.NoiseBand) && IsReset(sample, leap))
        {
            doubts.Note(DoubtKind.EncoderReset, _time, sample.Time, leap);
        }

        _position = sample.Position;
        _time = sample.Time;
        _stoodBraked = _isBraked;
        _wasOff = sample.Powered == Switch.Off;
    }

    public void Carry(StateCodec state)
    {
        state.Carry(ref _position);
        state.Carry(ref _time);
        state.Carry(ref _isBraked);
        state.Carry(ref _stoodBraked);
        state.Carry(ref _openAt);
        state.Carry(ref _wasOff);
    }

    private bool IsReset(in ScreenedSample sample, double leap)
    {
        var milliseconds = sample.Time - _time;
        var isZero = Math.Abs(sample.Position) <= motion.ClearMove(sample.NoiseBand);
        var hasRestarted = _wasOff || (_stoodBraked && milliseconds > RestartMs);
        var isJump = motion.IsJump(leap, milliseconds, sample.NoiseBand);

        // A position that is refreshed only now and then catches up just after a stop.
        var hasStood = _stoodBraked && sample.Time - _openAt > RestartMs;
        return (isJump && (hasStood || isZero)) || (hasRestarted && isZero);
    }
}
