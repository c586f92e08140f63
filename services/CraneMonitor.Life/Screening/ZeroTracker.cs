using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Pass;

namespace CraneMonitor.Life.Screening;

/// <summary>
/// Learns what the empty hook reads, and adds back whatever is below zero. The zero is the lowest load that stays
/// steady through a run, since a block that rests on the floor reads low too. A zero that reads high is left alone:
/// it cannot be told from a spreader, whose weight is real.
/// </summary>
/// <param name="adjustments">When the cell was put right.</param>
internal sealed class ZeroTracker(Motion motion, long[] adjustments, RunSense runs, DoubtLog doubts) : ICarried
{
    // Shares of the rated load.
    private const double SteadyBand = 0.005;
    private const double SmallestCorrected = 0.005;
    private const double SmallestDoubted = 0.01;
    private const double LowestZero = -0.25;
    private const double ClearLift = 0.25;

    private const double NoiseInDeviations = 3;
    private const double ShortestRunSeconds = 1;
    private const double LongestSlackRopeM = 1;
    private const double WeightOfARun = 0.4;
    private const int RunsToForget = 20;
    private const long TareMs = 3000;

    // The lowest steady load, and how many readings it rests on.
    private double _floor;
    private double _readings;
    private double _zero;

    // When the floor was last seen, and the running up to then.
    private long _seenAt;
    private double _secondsAtSeen;
    private int _runsAbove;
    private bool _hasReadNothing;

    // Since when the hook has read nothing, though the zero is lower.
    private long _nothingSince;
    private bool _mayBeTared;
    private long _time;

    /// <summary>Never above zero.</summary>
    public double Zero => _zero;

    private double Band => SteadyBand * motion.RatedLoad + NoiseInDeviations * runs.LoadNoise;

    public void StartFrom(double zero)
    {
        _floor = zero;
        _zero = zero;
    }

    public void Learn(in RunSummary run)
    {
        var level = run.MeanLoad;
        var isSteady = Math.Abs(level - run.LoadBefore) <= Band && run.Seconds >= ShortestRunSeconds;
        if (!isSteady || level < LowestZero * motion.RatedLoad || MayBeSlackRope(run))
        {
            return;
        }

        if (level > _floor + Band)
        {
            NoteHigherLevel(level, run.End);
            return;
        }

        var isStep = level < _floor - Band;
        _floor = isStep ? level : _floor + WeightOfARun * (level - _floor);
        _readings = run.Intervals + (isStep ? 0 : (1 - WeightOfARun) * _readings);
        Adopt(run);
        _seenAt = run.End;
        _secondsAtSeen = runs.Seconds;
        _runsAbove = 0;
        _hasReadNothing = false;
    }

    public void Correct(ref ScreenedSample sample)
    {
        if (_zero < 0)
        {
            if (sample.Has(SampleFlags.LoadFlat) || WasAdjusted(sample.Time) || WasTared(sample))
            {
                Forget(sample.Time);
            }

            sample.Load -= _zero;
        }

        _time = sample.Time;
    }

    public void Carry(StateCodec state)
    {
        state.Carry(ref _floor);
        state.Carry(ref _readings);
        state.Carry(ref _zero);
        state.Carry(ref _seenAt);
        state.Carry(ref _secondsAtSeen);
        state.Carry(ref _runsAbove);
        state.Carry(ref _hasReadNothing);
        state.Carry(ref _nothingSince);
        state.Carry(ref _mayBeTared);
        state.Carry(ref _time);
    }

    // With the block on the floor, a little more rope can be paid out or taken in.
    private bool MayBeSlackRope(in RunSummary run)
    {
        var way = run.LacksPosition ? run.Seconds * motion.Speed : run.Way;
        var readsAsSetDown = motion.DeadMass > Band && Math.Abs(run.MeanLoad + motion.DeadMass) <= Band;
        return readsAsSetDown && way < LongestSlackRopeM;
    }

    private void Adopt(in RunSummary run)
    {
        if (doubts.Lasts(DoubtKind.LoadFlat) || doubts.Lasts(DoubtKind.LoadMissing))
        {
            _floor = 0;
            return;
        }

        var error = NoiseInDeviations * runs.LoadNoise / Math.Sqrt(_readings);
        var zero = _floor + error < -SmallestCorrected * motion.RatedLoad ? _floor : 0;
        var doubted = SmallestDoubted * motion.RatedLoad;
        if (zero + error < -doubted)
        {
            // Whatever ran since the old zero was last seen may have been read too low.
            var hasStepped = _zero - zero > doubted;
            var unsureSeconds = hasStepped ? runs.Seconds - _secondsAtSeen - run.Seconds : 0;
            doubts.Raise(DoubtKind.ZeroReadsLow, _seenAt == 0 ? run.Start : _seenAt, run.End, zero, unsureSeconds);
        }
        else if (zero > -doubted / 2)
        {
            doubts.End(DoubtKind.ZeroReadsLow, run.End);
        }

        _zero = zero;
    }

    // A lasting level above the zero is an attachment, unless it is just what a tared cell reads.
    private void NoteHigherLevel(double level, long time)
    {
        _hasReadNothing |= Math.Abs(level) <= Band;
        if (++_runsAbove >= RunsToForget && _hasReadNothing)
        {
            Forget(time);
        }
    }

    private bool WasAdjusted(long time)
    {
        foreach (var adjusted in adjustments)
        {
            if (_time != 0 && _time < adjusted && adjusted <= time)
            {
                return true;
            }
        }

        return false;
    }

    // A lift from a steady reading of nothing shows that somebody has tared the cell. Its load must not be raised.
    private bool WasTared(in ScreenedSample sample)
    {
        var load = runs.Load;
        _mayBeTared |= _nothingSince != 0 && sample.Time - _nothingSince >= TareMs;
        if (Math.Abs(load) <= Band && _zero < -2 * Band)
        {
            _nothingSince = _nothingSince == 0 ? sample.Time : _nothingSince;
            return false;
        }

        _nothingSince = 0;
        _mayBeTared &= !(load <= _zero + Band);
        return _mayBeTared && load > ClearLift * motion.RatedLoad;
    }

    private void Forget(long time)
    {
        _floor = 0;
        _zero = 0;
        _runsAbove = 0;
        _hasReadNothing = false;
        _nothingSince = 0;
        _mayBeTared = false;
        doubts.End(DoubtKind.ZeroReadsLow, time);
    }
}
