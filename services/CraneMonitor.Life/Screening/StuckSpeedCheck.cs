using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Screening;

/// <summary>
/// Leaves out a speed that says "running" while the position or the brake keeps saying that the motion stands.
/// </summary>
internal sealed class StuckSpeedCheck(Motion motion, ChangeSense changes, DoubtLog doubts) : ICarried
{
    private const long LongestAgainstBothMs = 10_000;

    // Of rated speed. While the position and the brake agree on a standstill, a lower speed is noise.
    private const double NoiseShare = 0.1;

    private bool _isBraked;
    private long _contradictedMs;

    public void Screen(ref ScreenedSample sample)
    {
        _isBraked = sample.IsBraked(_isBraked);
        if (!motion.IsMoving(changes.Speed))
        {
            _contradictedMs = 0;
            doubts.End(DoubtKind.SpeedStuck, sample.Time);
            return;
        }

        var isStill = changes.StillMs > motion.Rules.PauseMs;
        var isHeld = _isBraked && isStill;
        var isNoise = isHeld && Math.Abs(changes.Speed) < NoiseShare * motion.Speed;
        if (isNoise)
        {
            sample.Speed = 0;
        }

        var isContradicted = changes.HasPosition ? isHeld && !isNoise : _isBraked;
        _contradictedMs = isContradicted ? _contradictedMs + changes.ElapsedMs : 0;
        var longest = changes.HasPosition ? LongestAgainstBothMs : motion.LongestBlindRunMs(hasPosition: false);
        if (_contradictedMs > longest && !doubts.Lasts(DoubtKind.SpeedStuck))
        {
            doubts.Raise(DoubtKind.SpeedStuck, sample.Time - _contradictedMs, sample.Time, changes.Speed);
        }

        if (doubts.Lasts(DoubtKind.SpeedStuck))
        {
            sample.Fail(SignalSet.Speed);
        }
    }

    public void Carry(StateCodec state)
    {
        state.Carry(ref _isBraked);
        state.Carry(ref _contradictedMs);
    }
}
