using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Pass;

namespace CraneMonitor.Life.Screening;

/// <summary>
/// Learns what the empty hook reads, and adds back whatever is below zero. The zero is the lowest load that stays
/// steady through a run, since a block that rests on the floor reads low too. A zero that reads high is left alone:
/// it cannot be told from a spreader, whose weight is real.
/// </summary>
internal sealed class ZeroTracker(Motion motion, TareWatch tare, RunSense runs, DoubtLog doubts) : ICarried
{
    // Shares of the rated load.
    private const double SteadyBand = 0.005;
    private const double SmallestCorrected = 0.001;
    private const double SmallestDoubted = 0.01;

    private const double CoarsestShare = 0.015;

    // A nameplate does not say what its block weighs.
    private const double HeaviestBlockShare = 0.06;
    private const double BlockTolerance = 1.25;

    private const double NoiseInDeviations = 3;
    private const double ShortestRunSeconds = 1;
    private const double LongestSlackRopeM = 1;
    private const double WeightOfARun = 0.4;

    // Once it has stood so long, only this share of the surge still rings.
    private const long RingDiesMs = 2000;
    private const double RingingShare = 0.05;
    private const int AgreeingRuns = 3;

    // What the dead mass adds to a reading as the hook gathers speed.
    private readonly double _surge = motion.SurgeAt(0);

    // The most that a reading can fall when the block is set down.
    private readonly double _block =
        motion.DeadMass > 0 ? BlockTolerance * motion.DeadMass : HeaviestBlockShare * motion.RatedLoad;

    // The lowest steady load, and how far it may be off.
    private double _floor;
    private double _error;

    // A lower level that is not believed yet.
    private double _lowerLevel;
    private int _lowerRuns;

    // The floor, once it is clearly below zero.
    private double _zero;
    private bool _isFirstGuess;

    // When the floor was last seen, and the running up to then.
    private long _seenAt;
    private double _secondsAtSeen;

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
        var atRest = LevelAtRest(run);
        if ((atRest ?? SteadyLevel(run)) is not var (level, error) || IsHeavyBlockSetDown(level))
        {
            return;
        }

        var band = Math.Max(Band, error);

        // A light load must not pull the floor up, so only the errors of the two are allowed for.
        var tolerance = SteadyBand * motion.RatedLoad + error;
        if (level > _floor + _error + tolerance)
        {
            var readsNothing = Math.Abs(level) <= tolerance;
            tare.NoteRunAboveZero(readsNothing);
            if (readsNothing && _isFirstGuess)
            {
                Forget(run.End);
            }

            return;
        }

        var isStep = level < _floor - band;
        if (isStep && !IsBorneOut(level, band, isSure: atRest is null && _floor - level > band + _surge))
        {
            return;
        }

        var weight = isStep ? 1 : WeightOfARun;
        _floor = Math.Min(_floor + weight * (level - _floor), SteadyBand * motion.RatedLoad);
        _error = double.Hypot((1 - weight) * _error, weight * error);
        Adopt(run);
        _seenAt = run.End;
        _secondsAtSeen = runs.Seconds;
        _lowerLevel = 0;
        _lowerRuns = 0;
        _isFirstGuess = false;
    }

    public void Correct(ref ScreenedSample sample)
    {
        var isTared = tare.IsTared(sample.Time, runs.Load, _zero, Band);
        if (_zero < 0 && (isTared || sample.Has(SampleFlags.LoadFlat)))
        {
            Forget(sample.Time);
        }

        if (runs.Count == 0 && _zero == 0)
        {
            GuessFirstZero();
        }

        sample.Load -= _zero;
    }

    public void Carry(StateCodec state)
    {
        state.Carry(ref _floor);
        state.Carry(ref _error);
        state.Carry(ref _lowerLevel);
        state.Carry(ref _lowerRuns);
        state.Carry(ref _zero);
        state.Carry(ref _isFirstGuess);
        state.Carry(ref _seenAt);
        state.Carry(ref _secondsAtSeen);
        tare.Carry(state);
    }

    // Before any run, a reading lower than a resting block could give keeps the first lift from counting too low.
    private void GuessFirstZero()
    {
        var level = runs.LowestAtRest;
        if (level < -_block - Band && !IsHeavyBlockSetDown(level) && runs.Load <= level + Band)
        {
            StartFrom(level);
            _isFirstGuess = true;
        }
    }

    private void Forget(long time)
    {
        StartFrom(0);
        _isFirstGuess = false;
        doubts.End(DoubtKind.ZeroReadsLow, time);
    }

    // What the hook read as it hung free, and how far that may be off. Null if the run does not show it.
    private (double Level, double Error)? SteadyLevel(in RunSummary run)
    {
        var noise = NoiseInDeviations * runs.LoadNoise;
        var ofRun = (noise + _surge) / Math.Sqrt(run.Intervals);
        var atRest = noise + (run.RestMs >= RingDiesMs ? RingingShare : 1) * _surge;
        var coarsest = Band + CoarsestShare * motion.RatedLoad;
        var isSteady = Math.Abs(run.MeanLoad - run.LoadBefore) <= Band + _surge / Math.Sqrt(run.Intervals);
        if (isSteady && run.Seconds >= ShortestRunSeconds && !MayBeSlackRope(run))
        {
            // Slow polling catches a heavy carriage's ramps unevenly. The reading at rest is then the better one.
            var best = ofRun <= atRest ? (Level: run.MeanLoad, Error: ofRun) : (Level: run.LoadBefore, Error: atRest);
            return best.Error <= coarsest ? best : null;
        }

        return null;
    }

    // A hook that never runs empty shows its zero only at rest, by reading lower than a resting block could.
    private (double Level, double Error)? LevelAtRest(in RunSummary run)
    {
        var isSeenInTheRun = run.MeanLoad <= run.LowestAtRest + Band;
        var isTooLow = run.LowestAtRest < _floor - _block - Band;
        return isTooLow && !isSeenInTheRun ? (run.LowestAtRest, NoiseInDeviations * runs.LoadNoise) : null;
    }

    // Where ringing or a passing fault could have made one level read low, several must agree.
    private bool IsBorneOut(double level, double band, bool isSure)
    {
        _lowerRuns = Math.Abs(level - _lowerLevel) <= band ? _lowerRuns + 1 : 1;
        _lowerLevel = level;
        return isSure || _lowerRuns >= AgreeingRuns;
    }

    private bool IsHeavyBlockSetDown(double level) =>
        level < motion.PossibleLoads.Lowest
        && Math.Abs(level + motion.DeadMass) <= (BlockTolerance - 1) * motion.DeadMass;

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

        var zero = _floor + _error < -SmallestCorrected * motion.RatedLoad ? _floor : 0;
        var doubted = SmallestDoubted * motion.RatedLoad;
        if (zero + _error < -doubted)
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
}
