using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Pass;

namespace CraneMonitor.Life.Signals;

/// <summary>
/// Marks where runs start and which way they go, and adds an instant for each stop with the speed that was braked.
/// </summary>
internal sealed class RunDetector(Motion motion, FlatLoadRecount next) : ICarried
{
    private const StepFlags Direction = StepFlags.Up | StepFlags.Down;

    private Step _last;
    private bool _running;
    private bool _sliding;
    private long _drivenUntil = long.MinValue;
    private bool _emergencyCounted;
    private long _stoppedAt = long.MinValue;

    // A run that no open brake accounts for is taken to end with a stop by the brake all the same.
    private bool _brakeWasOpen;
    private double _speed;
    private StepFlags _direction;
    private RunSpeed _runSpeed;

    /// <param name="speed">By the position, for where there is no speed signal.</param>
    /// <param name="restarts">The position shows a halt or a reversal before this step.</param>
    /// <param name="stillInStroke">A step without running time is then only a short pause.</param>
    public void Add(ref Step step, double speed, bool restarts, bool stillInStroke)
    {
        var direction =
            step.To > step.From ? StepFlags.Up
            : step.To < step.From ? StepFlags.Down
            : step.Blind == 0 ? StepFlags.None
            : step.Speed > 0 ? StepFlags.Up
            : step.Speed < 0 ? StepFlags.Down
            : StepFlags.None;
        var slides =
            step.Run > 0
            && step.Has(StepFlags.Halted)
            && (_sliding ? !restarts : step.End - step.Run * 1000 - motion.Rules.PauseMs <= _drivenUntil);
        if (step.Run > 0 ? !slides && (restarts || _sliding) : !stillInStroke && step.Start < step.End)
        {
            EndRun();
        }

        _drivenUntil = step.Has(StepFlags.Driven) ? step.End : _drivenUntil;
        if (slides)
        {
            // The way that a motion makes after its brake has closed belongs to the run before.
            _sliding = true;
        }
        else if (step.Run > 0)
        {
            if (!_running)
            {
                step.Flags |= StepFlags.Starts | StepFlags.NewPass;
                (_running, _emergencyCounted, _brakeWasOpen, _direction) = (true, false, false, direction);
                _runSpeed = default;
            }

            _brakeWasOpen |= step.Has(StepFlags.BrakeOpen);
            _speed = double.IsNaN(step.Speed) || !step.Has(StepFlags.Driven) ? speed : Math.Abs(step.Speed);
            if (motion.Drive == Drive.Contactor)
            {
                _runSpeed.Add(_speed, step.Run, motion.Speed);
                _speed = _runSpeed.BeforeStop(motion.Speed);
            }
        }

        if (direction != StepFlags.None)
        {
            step.Flags |= direction | ((_direction | direction) == Direction ? StepFlags.NewPass : StepFlags.None);
            _direction = direction;
        }

        (_last.End, _last.Load, _last.To, _last.Flags) = (step.End, step.Load, step.To, step.Flags);
        next.Add(step);

        // The gateway may report the brake a moment before the emergency stop that closed it.
        if (
            step.Has(StepFlags.Emergency)
            && (_running || step.End - motion.Rules.PauseMs <= _stoppedAt)
            && !_emergencyCounted
        )
        {
            Stop(Math.Max(_speed, motion.Speed), StepFlags.Emergency);
            _emergencyCounted = true;
        }

        if (step.Has(StepFlags.BrakeCloses))
        {
            if (!_emergencyCounted)
            {
                Stop(step.Has(StepFlags.Gap) ? motion.Speed : _speed, StepFlags.None);
            }

            _emergencyCounted = false;
        }
    }

    public void Recount(in Step step) => next.Add(step);

    public void EndRun()
    {
        if (_running && !_brakeWasOpen && !_emergencyCounted)
        {
            Stop(_speed, StepFlags.None);
        }

        _running = _sliding = false;
    }

    public void Carry(StateCodec state)
    {
        _last.Carry(state);
        state.Carry(ref _running);
        state.Carry(ref _sliding);
        state.Carry(ref _drivenUntil);
        state.Carry(ref _emergencyCounted);
        state.Carry(ref _brakeWasOpen);
        state.Carry(ref _stoppedAt);
        state.Carry(ref _speed);
        state.CarryFlags(ref _direction);
        if (state.Format >= 2)
        {
            _runSpeed.Carry(state);
        }
    }

    private void Stop(double speed, StepFlags cause)
    {
        var stop = _last.AtRest();
        (stop.Speed, stop.Flags) = (speed, stop.Flags | StepFlags.Stops | cause | _direction);
        _stoppedAt = stop.End;
        next.Add(stop);
    }
}
