using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Screening;

/// <summary>
/// Notices a position or a speed in the wrong unit: the two disagree about the length of the runs, or no run comes
/// anywhere near rated speed. A signal that is far too slow is left out, so that the runs count at rated speed.
/// </summary>
internal sealed class ScaleCheck(Motion motion, DoubtLog doubts) : ICarried
{
    // Fewer samples cannot measure a run to within the tolerance.
    private const int FewestIntervals = 12;
    private const double Tolerance = 1.2;
    private const int DisagreeingRuns = 8;

    private const double ShortestRunSeconds = 3;
    private const double SlowShare = 0.12;
    private const int SlowRuns = 30;
    private const int TwitchesOfARun = 3;

    // The mean speed of a run over the whole travel, if that is too short to reach rated speed.
    private readonly double _attainable = Math.Min(
        motion.Speed,
        Math.Sqrt(motion.Acceleration * (motion.Travel ?? double.PositiveInfinity)) / 2
    );

    // On a very slow or very short motion, sound runs leave the noise only now and then too.
    private readonly bool _neverTwitches =
        motion.ClearMove(0) * 1000 / motion.Rules.PauseMs < motion.Speed / 3
        && !(motion.Travel < 100 * motion.ClearMove(0));

    private Streak _disagreeing;
    private Streak _slow;
    private double _fastestOfSlow;
    private long _twitches;
    private SignalSet _leftOut;

    public void Judge(in RunSummary run)
    {
        var hasBoth = !run.LacksPosition && !double.IsNaN(run.WayBySpeed);
        var way = run.LacksPosition ? run.WayBySpeed : run.Way;
        if (run.Seconds >= ShortestRunSeconds && !double.IsNaN(way))
        {
            if (hasBoth && run.Intervals >= FewestIntervals)
            {
                Compare(run);
            }

            JudgePace(run, way / run.Seconds, isBorneOut: hasBoth && way > 0 && Agree(run));
        }
        else if (run.IsUndriven && !double.IsNaN(way))
        {
            JudgeTwitch(run);
        }
    }

    public void Screen(ref ScreenedSample sample)
    {
        var value = _leftOut == SignalSet.Position ? sample.Position : sample.Speed;
        if (_leftOut != SignalSet.None && !double.IsNaN(value))
        {
            sample.Fail(_leftOut);
        }
    }

    public void Carry(StateCodec state)
    {
        _disagreeing.Carry(state);
        _slow.Carry(state);
        state.Carry(ref _fastestOfSlow);
        state.Carry(ref _twitches);
        state.CarryFlags(ref _leftOut);
    }

    private static bool Agree(in RunSummary run) =>
        run.WayBySpeed <= Tolerance * run.Way && run.Way <= Tolerance * run.WayBySpeed;

    private void Compare(in RunSummary run)
    {
        // Creeping is lost in the position's gate or under the speed's standstill, and a frozen position is no scale.
        if (Math.Max(run.Way, run.WayBySpeed) < Math.Max(0.5, motion.Speed) || run.Way == 0)
        {
            return;
        }

        if (Agree(run))
        {
            _disagreeing = default;
            doubts.End(DoubtKind.SpeedDisagrees, run.Start);
            return;
        }

        _disagreeing.Add(run);
        if (_disagreeing.Count == DisagreeingRuns)
        {
            var ratio = run.WayBySpeed / run.Way;
            doubts.Raise(DoubtKind.SpeedDisagrees, _disagreeing.Since, run.End, ratio, _disagreeing.Seconds);
        }
    }

    // With no other signal, a position that is far too slow leaves its noise only now and then, for a moment.
    private void JudgeTwitch(in RunSummary run)
    {
        var clearMove = motion.ClearMove(0);
        var speed = run.Way * 1000 / Math.Max(motion.Rules.PauseMs, run.End - run.Start);
        if (run.Way > 3 * clearMove)
        {
            JudgePace(run, run.Way / run.Seconds, isBorneOut: false);
        }
        else if (_neverTwitches && ++_twitches % TwitchesOfARun == 0)
        {
            JudgePace(run, Math.Min(speed, SlowShare / 2 * _attainable), isBorneOut: false);
        }
    }

    private void JudgePace(in RunSummary run, double speed, bool isBorneOut)
    {
        var share = speed / _attainable;
        if (share >= SlowShare || isBorneOut)
        {
            _slow = default;
            _fastestOfSlow = 0;
            _leftOut = SignalSet.None;
            doubts.End(DoubtKind.PositionScale, run.End);
            doubts.End(DoubtKind.SpeedScale, run.End);
            return;
        }

        _slow.Add(run);
        _fastestOfSlow = Math.Max(_fastestOfSlow, share);
        if (_slow.Count == SlowRuns)
        {
            _leftOut = run.LacksPosition ? SignalSet.Speed : SignalSet.Position;
            var kind = run.LacksPosition ? DoubtKind.SpeedScale : DoubtKind.PositionScale;

            // A signal that shows nothing at all is counted again from the start of its failure.
            doubts.Raise(kind, _slow.Since, run.End, _fastestOfSlow, _fastestOfSlow > 0 ? _slow.Seconds : 0);
        }
    }
}
