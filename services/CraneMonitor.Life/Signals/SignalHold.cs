using System.Runtime.CompilerServices;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Signals;

/// <summary>Holds each signal at its last value, and makes a step of the time between two readings.</summary>
internal sealed class SignalHold(Motion motion, Coverage coverage, PathTracker next) : ICarried
{
    // In gap times. A gateway that sends only changes is silent through a long run, until the brake closes.
    private const int LongestSilentRun = 3;

    private readonly double _standstill = motion.Rules.Standstill * motion.Speed;
    private long _time;
    private bool _started;
    private double _rawLoad = double.NaN;
    private double _load = motion.RatedLoad;
    private StepFlags _loadFlags = motion.HasLoad ? StepFlags.LoadAssumed : StepFlags.None;
    private double _speed = double.NaN;
    private Switch _brake;
    private bool _estop;
    private bool _off;
    private SignalSet _seen;
    private SignalSet _failed;
    private long _emergencyStops;

    /// <summary>The signals that have ever had a sound value. Rope pull counts as a load.</summary>
    public SignalSet Seen => _seen;

    /// <summary>The signals whose last value was faulty.</summary>
    public SignalSet Failed => _failed;

    public bool IsOff => _off;

    public long EmergencyStops => _emergencyStops;

    public double LastLoad => (_failed & SignalSet.Load) != 0 ? double.NaN : _rawLoad;

    public Switch Brake => _brake;

    /// <summary>The last reading took a stroke further under drive, the drive goes on, and no signal has failed.</summary>
    public bool IsSteady => next.DroveOn && _failed == SignalSet.None && !_off && IsDriven();

    public bool LoadHasChanged => (_loadFlags & StepFlags.LoadChanged) != 0;

    public bool IsMoving(double speed) => speed != 0 && Math.Abs(speed) >= _standstill;

    public void Add(in Reading reading)
    {
        StepTo(reading.Time, out var step);
        if (_started)
        {
            var nothingShowsMovement =
                (_failed & SignalSet.Movement) != 0 && (_seen & ~_failed & SignalSet.Movement) == 0;
            coverage.Add(
                _time,
                reading.Time,
                observed: !step.Has(StepFlags.Gap) && !nothingShowsMovement,
                explained: _off
            );
        }
        else
        {
            coverage.Begin(reading.Time);
        }

        (_time, _started) = (reading.Time, true);
        _failed |= reading.Faulty;
        if ((reading.Faulty & SignalSet.Load) != 0)
        {
            (_load, _loadFlags) = (Math.Max(_load, motion.RatedLoad), StepFlags.LoadAssumed);
        }
        else
        {
            HoldLoad(reading.Load);
        }

        step.Flags |= HoldDrive(reading);
        if (
            step.Has(StepFlags.Gap)
            && step.Has(StepFlags.BrakeCloses)
            && step.End - step.Start <= LongestSilentRun * motion.Rules.GapMs
        )
        {
            step.Flags |= StepFlags.Driven | StepFlags.BrakeOpen;
        }

        if (!double.IsNaN(reading.Position))
        {
            Sound(SignalSet.Position);
        }

        var moved = next.Add(ref step, reading, _load, _loadFlags & StepFlags.LoadAssumed);

        // A gateway may never say that the power is back.
        moved |= reading.Load - step.Load > motion.Rules.LiftStart * motion.RatedLoad;
        _off = reading.Powered == Switch.Off || (_off && reading.Powered != Switch.On && !moved && !IsDriven());
    }

    /// <summary>Gives a <see cref="Cruise"/>'s step the signals that were held through it, and holds these, which are sound or NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void KeepOn(ref Step step, StepFlags flags, double load, double speed)
    {
        step.Load = _load;
        step.Speed = _speed;
        step.Flags = flags | _loadFlags;
        _loadFlags &= ~StepFlags.LoadChanged;
        HoldLoad(load);
        HoldSpeed(speed);
    }

    /// <summary>Takes the state that a <see cref="Cruise"/> ends in.</summary>
    public void CatchUp(in Step last)
    {
        coverage.Add(_time, last.End, observed: true, explained: false);
        _time = last.End;
    }

    /// <summary>Lets the last load count, though no time has passed under it.</summary>
    /// <param name="silent">It has been silent for the gap time, and has not just come to the end of the data.</param>
    public void Settle(bool silent)
    {
        if (_started)
        {
            StepTo(_time, out var last);
            last.Flags |= silent && !_off ? StepFlags.Unseen : StepFlags.None;
            next.Settle(last);
        }
    }

    public void Carry(StateCodec state)
    {
        state.Carry(ref _time);
        state.Carry(ref _started);
        state.Carry(ref _rawLoad);
        state.Carry(ref _load);
        state.CarryFlags(ref _loadFlags);
        state.Carry(ref _speed);
        state.Carry(ref _brake);
        state.Carry(ref _estop);
        state.Carry(ref _off);
        state.CarryFlags(ref _seen);
        state.CarryFlags(ref _failed);
        state.Carry(ref _emergencyStops);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsDriven() => _brake == Switch.Off || Math.Abs(_speed) > 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void StepTo(long time, out Step step)
    {
        var drive =
            _started && time - _time > motion.Rules.GapMs ? StepFlags.Gap | (_off ? StepFlags.None : StepFlags.Unseen)
            : _brake == Switch.Off ? StepFlags.Driven | StepFlags.BrakeOpen
            : IsDriven() ? StepFlags.Driven
            : _brake == Switch.On || _speed == 0 ? StepFlags.Halted
            : StepFlags.None;
        step = default;
        (step.Start, step.End, step.Load, step.Speed, step.Share, step.Flags) = (
            _started ? _time : time,
            time,
            _load,
            _speed,
            1,
            _loadFlags | drive
        );
        _loadFlags &= ~StepFlags.LoadChanged;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void HoldLoad(double load)
    {
        if (!double.IsNaN(load))
        {
            // A small negative load is tare drift.
            (_loadFlags, _rawLoad, _load) = (
                load == _rawLoad ? StepFlags.None : StepFlags.LoadChanged,
                load,
                load > 0 ? load : 0
            );
            Sound(SignalSet.Load);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void HoldSpeed(double speed)
    {
        if (!double.IsNaN(speed))
        {
            _speed = Math.Abs(speed) < _standstill ? 0 : speed;
            Sound(SignalSet.Speed);
        }
    }

    // Gives what happens at the end of the step.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private StepFlags HoldDrive(in Reading reading)
    {
        var brakeWasOpen = _brake == Switch.Off;
        if (reading.Powered == Switch.Off)
        {
            // Brakes close when the power goes, and the gateway may go with it before it can say so.
            (_brake, _speed) = (brakeWasOpen ? Switch.On : _brake, double.IsNaN(_speed) ? _speed : 0);
        }

        if (reading.BrakeClosed != Switch.NotSent)
        {
            _brake = reading.BrakeClosed;
            Sound(SignalSet.Brake);
        }

        _speed = (reading.Faulty & SignalSet.Speed) != 0 ? double.NaN : _speed;
        HoldSpeed(reading.Speed);
        var events = brakeWasOpen && _brake == Switch.On ? StepFlags.BrakeCloses : StepFlags.None;
        if (reading.Estop != Switch.NotSent)
        {
            var pressed = reading.Estop == Switch.On && !_estop;
            events |= pressed ? StepFlags.Emergency : StepFlags.None;
            _emergencyStops += pressed ? 1 : 0;
            _estop = reading.Estop == Switch.On;
            Sound(SignalSet.Estop);
        }

        return events;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Sound(SignalSet signal) => (_seen, _failed) = (_seen | signal, _failed & ~signal);
}
