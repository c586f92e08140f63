using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Quantities;

namespace CraneMonitor.Life.Screening;

/// <summary>
/// Notices a position that counts the wrong way. Either the speed has the other sign, both up and down; or a heavy
/// carriage weighs more as it starts down; or a hoist seems to take each load down first and to land it going up; or a
/// winch seems to pull only while it pays out.
/// </summary>
internal sealed class DirectionCheck(Motion motion, DoubtLog doubts) : ICarried
{
    private const int OpposedRuns = 10;
    private const int UpsideDownLifts = 15;

    private readonly double _loadStep = 2 * motion.Rules.LiftStart * motion.RatedLoad;
    private readonly bool _hasHeavyCarriage = motion.SurgeAt(0) > motion.Rules.LiftStart * motion.RatedLoad;
    private Streak _suspect;
    private bool _hasRisenOpposed;
    private bool _hasSunkOpposed;
    private double _lastLoad = double.NaN;
    private double _lastTravel;
    private bool _wasTakenDown;

    public void Judge(in RunSummary run)
    {
        if (run.LacksPosition || Math.Abs(run.Travel) < 0.8 * run.Way || run.Way == 0)
        {
            return;
        }

        // A speed that is sent without its sign is never negative.
        if (run.TravelBySpeed < 0 || (run.TravelBySpeed > 0 && _hasRisenOpposed))
        {
            CompareWithSpeed(run);
        }
        else if (double.IsNaN(run.TravelBySpeed) && !double.IsNaN(run.MeanLoad))
        {
            if (_hasHeavyCarriage)
            {
                CompareWithSurge(run);
            }
            else
            {
                CompareWithLoad(run);
            }
        }
    }

    public void Carry(StateCodec state)
    {
        _suspect.Carry(state);
        state.Carry(ref _hasRisenOpposed);
        state.Carry(ref _hasSunkOpposed);
        state.Carry(ref _lastLoad);
        state.Carry(ref _lastTravel);
        state.Carry(ref _wasTakenDown);
    }

    private void CompareWithSpeed(in RunSummary run)
    {
        var isOpposed = run.Travel * run.TravelBySpeed < 0;
        _hasRisenOpposed = isOpposed && (_hasRisenOpposed || run.Travel > 0);
        _hasSunkOpposed = isOpposed && (_hasSunkOpposed || run.Travel < 0);
        Count(run, isOpposed, _hasSunkOpposed ? OpposedRuns : int.MaxValue);
    }

    // The load reads m·a/g too much, and ∫ a·t dt over a run is minus its travel. A run that does not fit says nothing.
    private void CompareWithSurge(in RunSummary run)
    {
        var moment = run.LoadMoment - run.LoadSeconds * run.Seconds / 2;
        var travel = -moment * Units.Gravity / (run.MeanLoad + motion.DeadMass);
        var ratio = travel / run.Travel;
        if (Math.Abs(ratio) is > 0.67 and < 1.5 && run.Way > 2 * motion.Speed)
        {
            Count(run, isSuspect: ratio < 0, UpsideDownLifts);
        }
    }

    private void CompareWithLoad(in RunSummary run)
    {
        if (motion.Kind == MotionKind.Winch)
        {
            if (run.MeanLoad > _loadStep)
            {
                Count(run, isSuspect: run.Travel < 0, UpsideDownLifts);
            }
        }
        else if (run.MeanLoad > _lastLoad + _loadStep)
        {
            _wasTakenDown = run.Travel < 0;
        }
        else if (run.MeanLoad < _lastLoad - _loadStep)
        {
            Count(run, isSuspect: _wasTakenDown && _lastTravel > 0, UpsideDownLifts);
        }

        _lastLoad = run.MeanLoad;
        _lastTravel = run.Travel;
    }

    private void Count(in RunSummary run, bool isSuspect, int enough)
    {
        if (!isSuspect)
        {
            _suspect = default;
            doubts.End(DoubtKind.PositionReversed, run.Start);
            return;
        }

        _suspect.Add(run);
        if (_suspect.Count >= enough && !doubts.Lasts(DoubtKind.PositionReversed))
        {
            doubts.Raise(DoubtKind.PositionReversed, _suspect.Since, run.End, exposure: _suspect.Seconds);
        }
    }
}
