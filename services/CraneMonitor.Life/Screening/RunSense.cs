using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Screening;

/// <summary>
/// Sums up each run for the stages that judge the sensors, and measures the load's noise between runs. It must answer
/// at once, so it is coarser than the ledger's count of starts, which may wait for the next position.
/// </summary>
internal sealed class RunSense(Motion motion, DoubtLog doubts) : ICarried
{
    private const long LastingMs = 1500;
    private const int ReadingsOfAZigzag = 4;

    // Few, because a cell that dies may at once be far noisier.
    private const int RememberedZigzags = 16;

    private DriveState _drive = new();
    private long _time;
    private double _load = double.NaN;
    private double _loadAtRest = double.NaN;
    private double _lowestAtRest = double.NaN;

    // The highest load of the present few seconds at rest.
    private double _recentHighest = double.NaN;
    private long _recentMs;
    private long _restMs;
    private bool _hasPosition;
    private NoiseMeter _loadNoise = new(RememberedZigzags);
    private long _readingsAtRest;
    private bool _isRunning;
    private long _count;
    private double _seconds;

    // Up to the last sample that showed movement, and up to the latest, which may be a short pause in the run.
    private RunSummary _run;
    private RunSummary _soFar;

    /// <summary>The run that has just ended.</summary>
    public ref readonly RunSummary Last => ref _run;

    /// <summary>When the motion was last seen to run.</summary>
    public long RanAt => _run.End;

    public long Count => _count;

    /// <summary>Of all the runs that have ended.</summary>
    public double Seconds => _seconds;

    /// <summary>The load's standard deviation at rest.</summary>
    public double LoadNoise => _loadNoise.Deviation;

    /// <summary>The lowest load that has lasted for a while since the last run, or NaN.</summary>
    public double LowestAtRest => _lowestAtRest;

    /// <summary>The last load that was sent, or NaN.</summary>
    public double Load => _load;

    /// <summary>Marks the sample if the motion ran up to it. True if a run has just ended.</summary>
    public bool Add(ref ScreenedSample sample)
    {
        var milliseconds = sample.Time - _time;
        var isObserved = milliseconds <= motion.Rules.GapMs && !sample.Has(SampleFlags.Frozen);
        var ran = isObserved && milliseconds > 0 && (_drive.IsDriven || sample.Travel != 0);
        var mayPause = isObserved && !_drive.IsHalted && sample.Time - _run.End <= motion.Rules.PauseMs;
        var hasEnded = _isRunning && !ran && !mayPause;
        if (ran && !_isRunning)
        {
            _isRunning = true;
            _soFar = new RunSummary
            {
                Start = _time,
                LoadBefore = _loadAtRest,
                LowestAtRest = _lowestAtRest,
                RestMs = _restMs,
                IsUndriven = true,
            };
        }

        if (hasEnded)
        {
            End();
        }
        else if (_isRunning)
        {
            Extend(sample, milliseconds * 0.001);
        }

        if (ran)
        {
            _run = _soFar;
            sample.Flags |= SampleFlags.Ran;
        }

        HoldLoad(sample, milliseconds);
        _drive.Hold(sample, motion);
        _hasPosition = !double.IsNaN(sample.Position) || (_hasPosition && !sample.IsFaulty(SignalSet.Position));
        _time = sample.Time;
        return hasEnded;
    }

    public void Carry(StateCodec state)
    {
        _drive.Carry(state);
        state.Carry(ref _time);
        state.Carry(ref _load);
        state.Carry(ref _loadAtRest);
        state.Carry(ref _lowestAtRest);
        state.Carry(ref _recentHighest);
        state.Carry(ref _recentMs);
        state.Carry(ref _restMs);
        state.Carry(ref _hasPosition);
        _loadNoise.Carry(state);
        state.Carry(ref _readingsAtRest);
        state.Carry(ref _isRunning);
        state.Carry(ref _count);
        state.Carry(ref _seconds);
        _run.Carry(state);
        _soFar.Carry(state);
    }

    private void Extend(in ScreenedSample sample, double seconds)
    {
        _soFar.End = sample.Time;
        _soFar.Intervals++;
        _soFar.Travel += sample.Travel;
        _soFar.Way += Math.Abs(sample.Travel);
        _soFar.TravelBySpeed += _drive.Speed * seconds;
        _soFar.WayBySpeed += Math.Abs(_drive.Speed) * seconds;
        _soFar.LacksPosition |= !_hasPosition;
        _soFar.IsUndriven &= !_drive.IsDriven;
        _soFar.LoadReadings += double.IsNaN(sample.Load) ? 0 : 1;
        _soFar.LoadChanges += sample.Has(SampleFlags.LoadChanged) ? 1 : 0;
        _soFar.LoadSeconds += _load * seconds;
        _soFar.LoadMoment += _load * seconds * (_soFar.Seconds - seconds / 2);
    }

    private void End()
    {
        _isRunning = false;
        _lowestAtRest = double.NaN;
        _recentHighest = double.NaN;
        _recentMs = 0;
        _count++;
        _seconds += _run.Seconds;

        // These leave the figures as low as the signals make them, for as long as they last.
        doubts.Expose(DoubtKind.PositionNoisy, _run.Seconds);
        doubts.Expose(DoubtKind.PositionReversed, _run.Seconds);
        doubts.Expose(DoubtKind.SpeedDisagrees, _run.Seconds);
    }

    private void FollowLowestAtRest(long milliseconds)
    {
        _recentHighest = double.MaxNumber(_recentHighest, _load);
        _recentMs += milliseconds;
        if (_recentMs >= LastingMs)
        {
            _lowestAtRest = double.MinNumber(_lowestAtRest, _recentHighest);
            _recentHighest = double.NaN;
            _recentMs = 0;
        }
    }

    private void HoldLoad(in ScreenedSample sample, long milliseconds)
    {
        _readingsAtRest = _isRunning || milliseconds > motion.Rules.GapMs ? 0 : _readingsAtRest;

        // The load that held through an interval at rest: the sample that ends it may be in the run already.
        if (!_isRunning)
        {
            _loadAtRest = _load;
            _restMs = _time - _run.End;
            FollowLowestAtRest(milliseconds);
        }

        if (!double.IsNaN(sample.Load) && !_isRunning)
        {
            // A zigzag that spans a run may be lifts, if it is large enough for one.
            var largestShare = ++_readingsAtRest >= ReadingsOfAZigzag ? 1 : motion.Rules.LiftStart / 2;
            _loadNoise.Add(sample.Time, sample.Load, largestShare * motion.RatedLoad);
        }

        if (!double.IsNaN(sample.Load) || sample.IsFaulty(SignalSet.Load))
        {
            _load = sample.Load;
        }
    }
}
