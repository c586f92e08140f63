using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Screening;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Signals;

/// <summary>Holds each signal at its last value, and makes a step of the time between two samples.</summary>
/// <param name="missing">When samples were refused or left out.</param>
internal sealed class SignalHold(Motion motion, TimeSpans missing, Coverage coverage, PathTracker next) : ICarried
{
    // Where samples are known to be missing, even so short a silence is a gap.
    private const long ShortestMissingMs = 2000;
    private const long LongestBeforeFirstMs = 7 * 86_400_000L;
    private const double SamePlaceM = 0.05;

    private long _time;
    private bool _started;
    private double _sentLoad = double.NaN;
    private double _load = motion.RatedLoad;
    private StepFlags _loadFlags = motion.HasLoad ? StepFlags.LoadAssumed : StepFlags.None;
    private DriveState _drive = new();
    private bool _estop;
    private bool _off;
    private SignalSet _seen;
    private SignalSet _failed;
    private long _emergencyStops;

    /// <summary>The signals that have ever had a sound value. Rope pull counts as a load.</summary>
    public SignalSet Seen => _seen;

    /// <summary>The signals whose last value was faulty.</summary>
    public SignalSet Failed => _failed;

    /// <summary>Of its last sample, or zero.</summary>
    public long Time => _time;

    public bool IsOff => _off;

    public long EmergencyStops => _emergencyStops;

    public double LastLoad => (_failed & SignalSet.Load) != 0 ? double.NaN : _sentLoad;

    public DriveState Drive => _drive;

    public void Add(in ScreenedSample sample)
    {
        var missingFrom = sample.Time - _time > ShortestMissingMs ? missing.FirstIn(_time, sample.Time) : null;
        var isSilence = sample.Time - _time > motion.Rules.GapMs;
        var isGap = _started && (isSilence || missingFrom is not null || sample.Has(SampleFlags.Frozen));
        var step = StepTo(sample.Time, isGap);
        var before = _drive;
        _drive.Hold(sample, motion);
        Cover(sample, isGap, missingFrom, standsAtBothEnds: !before.IsDriven && !_drive.IsDriven);

        _time = sample.Time;
        _started = true;
        NoteSignals(sample);
        HoldLoad(sample);
        step.Flags |= HoldEmergencyStop(sample);
        if (before.BrakeClosed == Switch.Off && _drive.BrakeClosed == Switch.On)
        {
            // A gateway that sends only changes is silent through a long run, until the brake closes.
            var isSilentRun = isGap && step.End - step.Start <= motion.LongestBlindRunMs(hasPosition: false);
            step.Flags |= StepFlags.BrakeCloses | (isSilentRun ? StepFlags.Driven | StepFlags.BrakeOpen : 0);
        }

        var hasMoved = next.Add(step, sample, _load, _loadFlags & StepFlags.LoadAssumed);

        // A gateway may never say that the power is back.
        var hasLifted = sample.Load - step.Load > motion.Rules.LiftStart * motion.RatedLoad;
        var showsPower = sample.Powered == Switch.On || hasMoved || hasLifted || _drive.IsDriven;
        _off = sample.Powered == Switch.Off || (_off && !showsPower);
    }

    /// <summary>Lets the last load count, though no time has passed under it.</summary>
    /// <param name="silent">It has been silent for the gap time, and has not just come to the end of the data.</param>
    public void Settle(bool silent)
    {
        if (_started)
        {
            var last = StepTo(_time, isGap: false);
            last.Flags |= silent && !_off ? StepFlags.Unseen : StepFlags.None;
            next.Settle(last);
        }
    }

    public void Carry(StateCodec state)
    {
        state.Carry(ref _time);
        state.Carry(ref _started);
        state.Carry(ref _sentLoad);
        state.Carry(ref _load);
        state.CarryFlags(ref _loadFlags);
        _drive.Carry(state);
        state.Carry(ref _estop);
        state.Carry(ref _off);
        state.CarryFlags(ref _seen);
        state.CarryFlags(ref _failed);
        state.Carry(ref _emergencyStops);
    }

    private Step StepTo(long time, bool isGap)
    {
        var step = new Step
        {
            Start = _started ? _time : time,
            End = time,
            Load = _load,
            Speed = _drive.Speed,
            Share = 1,
            Flags = _loadFlags | DriveFlags(isGap),
        };
        _loadFlags &= ~StepFlags.LoadVaries;
        return step;
    }

    private StepFlags DriveFlags(bool isGap)
    {
        if (isGap)
        {
            return _off ? StepFlags.Gap : StepFlags.Gap | StepFlags.Unseen;
        }

        if (_drive.IsDriven)
        {
            return _drive.BrakeClosed == Switch.Off ? StepFlags.Driven | StepFlags.BrakeOpen : StepFlags.Driven;
        }

        return _drive.IsHalted ? StepFlags.Halted : StepFlags.None;
    }

    // Books the time up to the sample as observed, off or missed.
    private void Cover(in ScreenedSample sample, bool isGap, long? missingFrom, bool standsAtBothEnds)
    {
        if (!_started)
        {
            Begin(sample.Time);
        }
        else if (!isGap)
        {
            var hasLostMovement = (_failed & SignalSet.Movement) != 0 && (_seen & ~_failed & SignalSet.Movement) == 0;
            coverage.Add(_time, sample.Time, observed: !hasLostMovement, explained: _off);
        }
        else if (missingFrom is { } from)
        {
            // A gateway that sends is not switched off.
            var offUntil = _off ? from : _time;
            coverage.Add(_time, offUntil, observed: false, explained: true);
            coverage.Add(offUntil, sample.Time, observed: false, explained: false);
        }
        else if (_off)
        {
            coverage.Add(_time, sample.Time, observed: false, explained: true);
        }
        else
        {
            coverage.AddUnexplained(_time, sample.Time, standsAtBothEnds ? PlaceOf(sample) : SilenceEnds.Running);
        }
    }

    // Work that was refused or left out just before the first sample was done all the same. A stray is no such work.
    private void Begin(long time)
    {
        var before = missing.All.Where(span => span.From < time && time - span.To < LongestBeforeFirstMs);
        var first = before
            .Where(span => span.To - span.From > motion.Rules.GapMs)
            .Select(span => span.From)
            .FirstOrDefault(time);
        coverage.Begin(first);
        if (first < time)
        {
            coverage.Add(first, time, observed: false, explained: false);
        }
    }

    private SilenceEnds PlaceOf(in ScreenedSample sample)
    {
        var isSamePlace = Math.Abs(sample.Position - next.LastPosition) <= Math.Max(SamePlaceM, sample.NoiseBand);
        if (isSamePlace)
        {
            return SilenceEnds.AtOnePosition;
        }

        return double.IsNaN(sample.Position - next.LastPosition) ? SilenceEnds.AtRest : SilenceEnds.AtTwoPositions;
    }

    private void NoteSignals(in ScreenedSample sample)
    {
        var sound = double.IsNaN(sample.Load) ? SignalSet.None : SignalSet.Load;
        sound |= double.IsNaN(sample.Position) ? SignalSet.None : SignalSet.Position;
        sound |= double.IsNaN(sample.Speed) ? SignalSet.None : SignalSet.Speed;
        sound |= sample.BrakeClosed == Switch.NotSent ? SignalSet.None : SignalSet.Brake;
        sound |= sample.Estop == Switch.NotSent ? SignalSet.None : SignalSet.Estop;
        _seen |= sound;
        _failed = (_failed | sample.Faulty) & ~sound;
    }

    private void HoldLoad(in ScreenedSample sample)
    {
        if (sample.IsFaulty(SignalSet.Load))
        {
            _load = Math.Max(_load, motion.RatedLoad);
            _loadFlags = StepFlags.LoadAssumed;
            return;
        }

        if (!double.IsNaN(sample.Load))
        {
            // What is left below zero is noise, or a block that rests on the floor.
            _sentLoad = sample.Load;
            _load = sample.Load > 0 ? sample.Load : 0;
            _loadFlags = sample.Has(SampleFlags.LoadBridged) ? StepFlags.LoadBridged : StepFlags.None;
        }

        _loadFlags &= ~StepFlags.LoadFlat;
        _loadFlags |= sample.Has(SampleFlags.LoadVaries) ? StepFlags.LoadVaries : StepFlags.None;
        _loadFlags |= sample.Has(SampleFlags.LoadFlat) ? StepFlags.LoadFlat : StepFlags.None;
    }

    private StepFlags HoldEmergencyStop(in ScreenedSample sample)
    {
        var isPressed = sample.Estop == Switch.On && !_estop;
        _emergencyStops += isPressed ? 1 : 0;
        _estop = sample.Estop == Switch.NotSent ? _estop : sample.Estop == Switch.On;
        return isPressed ? StepFlags.Emergency : StepFlags.None;
    }
}
