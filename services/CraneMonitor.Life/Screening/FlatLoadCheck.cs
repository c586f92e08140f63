using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Pass;

namespace CraneMonitor.Life.Screening;

/// <summary>
/// Takes a load that does not change beyond its noise, through many runs, as a failed sensor. That covers a dead or
/// stuck cell, a load that has stopped coming, and tonnes that are sent as kilograms.
/// </summary>
/// <param name="lightDuty">When a person has confirmed that the loads really hardly change.</param>
internal sealed class FlatLoadCheck(Motion motion, TimeSpans lightDuty, RunSense runs, DoubtLog doubts) : ICarried
{
    private const double NoiseInDeviations = 6;

    // Inching a load into place takes many short runs, so a shorter one counts by the square of its share of this.
    private const double WholeRunSeconds = 2;

    // One reading alone may be a spike.
    private const int ReadingsOfAChange = 2;

    private const int FewestSpellsOfAHabit = 10;
    private const int FewestUnusualRuns = 8;

    // Once it is over, only a spell this long may have been a cell that dropped out.
    private const int FewestRunsOfADropout = 20;
    private const double TimesTheHabit = 1.5;

    private readonly double _smallestChange = Math.Min(0.02, motion.Rules.LiftStart / 2) * motion.RatedLoad;
    private double _level = double.NaN;
    private double _lastMean = double.NaN;
    private long _lastIntervals;
    private int _readingsApart;
    private bool _hasVaried;
    private long _since;
    private long _sentAt;
    private double _runs;
    private double _seconds;
    private long _runsAtLastLoad;

    // Of the flat spells that ended by themselves: how many there were, and the most runs in one.
    private long _spells;
    private double _longestSpell;
    private double _undecidedSeconds;

    /// <summary>
    /// The running of the flat spells that were far beyond the motion's habit, but too short to call a failure.
    /// </summary>
    public double UndecidedSeconds => _undecidedSeconds + (IsBeyondHabit ? _seconds : 0);

    private bool IsBeyondHabit =>
        !IsFlat
        && _spells >= FewestSpellsOfAHabit
        && _runs > Math.Max(FewestUnusualRuns, TimesTheHabit * _longestSpell);

    private bool IsFlat => doubts.Lasts(DoubtKind.LoadFlat) || doubts.Lasts(DoubtKind.LoadMissing);

    public void Judge(in RunSummary run)
    {
        if (double.IsNaN(run.MeanLoad))
        {
            return;
        }

        // The mean of a run shows a light load through more noise than single readings can.
        var noise = runs.LoadNoise * Math.Sqrt(1.0 / run.Intervals + 1.0 / _lastIntervals);
        _hasVaried |= Math.Abs(run.MeanLoad - _lastMean) > _smallestChange + NoiseInDeviations * noise;
        _lastMean = run.MeanLoad;
        _lastIntervals = run.Intervals;
        _level = run.MeanLoad;
        _runs += Math.Pow(Math.Min(1, run.Seconds / WholeRunSeconds), 2);
        _seconds += run.Seconds;
    }

    public void Mark(ref ScreenedSample sample)
    {
        if (!double.IsNaN(sample.Load))
        {
            _sentAt = sample.Time;
            _runsAtLastLoad = runs.Count;
        }

        if (double.IsNaN(runs.Load))
        {
            return;
        }

        var isApart = !(Math.Abs(runs.Load - _level) <= _smallestChange + NoiseInDeviations * runs.LoadNoise);
        _readingsApart = isApart ? _readingsApart + 1 : 0;
        var isFirst = double.IsNaN(_level);
        if (_hasVaried || isFirst || _readingsApart >= ReadingsOfAChange || lightDuty.Contains(sample.Time))
        {
            Restart(sample.Time);
            sample.Flags |= SampleFlags.LoadVaries;
        }
        else if (!IsFlat && (_runs >= motion.Rules.FlatRuns || _seconds * 1000 > motion.Rules.FrozenMs))
        {
            var isMissing = runs.Count - _runsAtLastLoad >= _runs / 2 && _sentAt < sample.Time;
            doubts.Raise(isMissing ? DoubtKind.LoadMissing : DoubtKind.LoadFlat, _since, sample.Time, _level);
        }

        if (IsFlat)
        {
            sample.Flags |= SampleFlags.LoadFlat;
        }
    }

    public void Carry(StateCodec state)
    {
        state.Carry(ref _level);
        state.Carry(ref _lastMean);
        state.Carry(ref _lastIntervals);
        state.Carry(ref _readingsApart);
        state.Carry(ref _hasVaried);
        state.Carry(ref _since);
        state.Carry(ref _sentAt);
        state.Carry(ref _runs);
        state.Carry(ref _seconds);
        state.Carry(ref _runsAtLastLoad);
        state.Carry(ref _spells);
        state.Carry(ref _longestSpell);
        state.Carry(ref _undecidedSeconds);
    }

    private void Restart(long time)
    {
        if (IsBeyondHabit && _runs >= FewestRunsOfADropout)
        {
            _undecidedSeconds += _seconds;
        }
        else if (_runs >= 1 && !IsFlat)
        {
            _spells++;
            _longestSpell = Math.Max(_longestSpell, _runs);
        }

        _level = runs.Load;
        _readingsApart = 0;
        _hasVaried = false;
        _since = time;
        _runs = 0;
        _seconds = 0;
        doubts.End(DoubtKind.LoadFlat, time);
        doubts.End(DoubtKind.LoadMissing, time);
    }
}
