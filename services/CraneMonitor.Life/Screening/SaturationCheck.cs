using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Pass;

namespace CraneMonitor.Life.Screening;

/// <summary>
/// Notices a load that is cut off at the end of its range. Lift after lift reads one and the same value without a
/// flicker, nothing reads higher, and lighter runs show the cell's usual noise.
/// </summary>
internal sealed class SaturationCheck(Motion motion, DoubtLog doubts) : ICarried
{
    private const int FewestReadings = 5;
    private const int CutOffLifts = 3;

    // A cell may round small loads to zero, and a winch's slack rope reads just that.
    private const double LowestTopShare = 0.1;

    private double _top;
    private Streak _cutOff;
    private int _lifts;
    private bool _hasFlickered;

    public void Judge(in RunSummary run)
    {
        if (run.LoadReadings < FewestReadings || double.IsNaN(run.MeanLoad))
        {
            return;
        }

        var isDeadLevel = run.LoadChanges == 0 && run.MeanLoad > LowestTopShare * motion.RatedLoad;
        var isAtTop = Math.Abs(run.MeanLoad - _top) <= 1e-9 * _top;
        if (!isAtTop && (run.MeanLoad > _top || (isDeadLevel && !doubts.Lasts(DoubtKind.LoadSaturated))))
        {
            _top = isDeadLevel ? run.MeanLoad : 0;
            _cutOff = default;
            _lifts = 0;
            doubts.End(DoubtKind.LoadSaturated, run.Start);
            isAtTop = true;
        }

        if (isDeadLevel && isAtTop)
        {
            NoteCutOff(run);
        }
        else
        {
            _hasFlickered |= run.LoadChanges > run.LoadReadings / 2;
        }
    }

    public void Carry(StateCodec state)
    {
        state.Carry(ref _top);
        _cutOff.Carry(state);
        state.Carry(ref _lifts);
        state.Carry(ref _hasFlickered);
    }

    private void NoteCutOff(in RunSummary run)
    {
        _cutOff.Add(run);
        _lifts += _hasFlickered ? 1 : 0;
        _hasFlickered = false;
        doubts.Expose(DoubtKind.LoadSaturated, run.Seconds);
        if (_lifts >= CutOffLifts && !doubts.Lasts(DoubtKind.LoadSaturated))
        {
            doubts.Raise(DoubtKind.LoadSaturated, _cutOff.Since, run.End, _top, _cutOff.Seconds);
        }
    }
}
