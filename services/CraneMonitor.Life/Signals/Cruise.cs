using System.Runtime.CompilerServices;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Signals;

/// <summary>
/// A shortcut for the most common sample: sound, with no event, and further along a driven stroke. The screen, the path
/// and the runs have nothing to decide about it, and their state after many such samples follows from the last, so they
/// are passed by and told at the end. The steps are the same to the bit, and nothing here is saved.
/// </summary>
internal sealed class Cruise(Motion motion, FaultScreen screen, SignalHold hold, PathTracker path, FrozenLoadGuard next)
{
    // 1 or −1 along the stroke, and 0 while the shortcut is closed.
    private double _direction;
    private (Switch Brake, Switch Estop, Switch Powered) _switches;
    private StepFlags _flags;
    private long _began;
    private Step _step;
    private bool _passedGuardBy;

    /// <summary>Opens the shortcut if this sample, which the stages have just taken, left them all in a steady stroke.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Begin(in Sample sample)
    {
        if (hold.IsSteady && screen.IsClear)
        {
            (_direction, _switches, _began) = (
                path.Direction,
                (sample.BrakeClosed, sample.Estop, sample.Powered),
                sample.Time
            );
            _flags =
                StepFlags.Located
                | StepFlags.Driven
                | (hold.Brake == Switch.Off ? StepFlags.BrakeOpen : StepFlags.None)
                | (_direction > 0 ? StepFlags.Up : StepFlags.Down);
            (_step.End, _step.To, _step.Share) = (sample.Time, sample.PositionM, 1);
        }
    }

    /// <summary>False if the sample must go through the stages, after <see cref="End"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryAdd(in Sample sample)
    {
        var milliseconds = sample.Time - _step.End;
        var way = _direction * (motion.PositionIn(sample) - _step.To);
        if (
            !(way > 0)
            || milliseconds <= 1
            || milliseconds > motion.Rules.GapMs
            || way > motion.ReachIn(milliseconds)
            || (sample.BrakeClosed, sample.Estop, sample.Powered) != _switches
        )
        {
            return false;
        }

        var load = screen.LoadIn(sample);
        if (
            (double.IsNaN(load) && screen.SendsLoad(sample))
            || (!double.IsNaN(sample.SpeedMps) && !hold.IsMoving(motion.SpeedIn(sample)))
        )
        {
            return false;
        }

        _step.Start = _step.End;
        _step.End = sample.Time;
        _step.From = _step.To;
        _step.To = sample.PositionM;
        _step.Run = _step.Seconds;
        hold.KeepOn(ref _step, _flags, load, sample.SpeedMps);
        _passedGuardBy = next.TryPassBy(_step, hold.LoadHasChanged);
        if (!_passedGuardBy)
        {
            next.Add(_step);
        }

        return true;
    }

    /// <summary>Brings the stages up to date. It must come before anything else asks or tells them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void End()
    {
        if (_direction != 0 && _step.End != _began)
        {
            screen.CatchUp(_step, hold.LastLoad);
            hold.CatchUp(_step);
            path.CatchUp(_step);
            if (_passedGuardBy)
            {
                next.CatchUp(_step);
            }
        }

        _direction = 0;
    }
}
