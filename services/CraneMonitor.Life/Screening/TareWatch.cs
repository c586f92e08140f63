using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Pass;

namespace CraneMonitor.Life.Screening;

/// <summary>
/// Notices that a cell whose zero read low has been tared, so that nothing more is added to its loads.
/// </summary>
/// <param name="adjustments">When a calibration says that the cell was put right.</param>
internal sealed class TareWatch(Motion motion, long[] adjustments) : ICarried
{
    private const double ClearLiftShare = 0.25;
    private const long SteadyMs = 3000;
    private const int RunsToForget = 20;

    private long _time;

    // Since the old zero was last read: the steady runs above it, and whether one of them read nothing.
    private int _runsAbove;
    private bool _hasRunWithNothing;

    // Since when the hook has read nothing, and whether it has done so for a while.
    private long _nothingSince;
    private bool _hasHungWithNothing;

    /// <summary>A lasting level above the zero is an attachment, unless it is just what a tared cell reads.</summary>
    public void NoteRunAboveZero(bool readsNothing)
    {
        _runsAbove++;
        _hasRunWithNothing |= readsNothing;
    }

    /// <summary>Takes the load as it is sent, at each sample.</summary>
    /// <param name="band">Within which two loads are the same.</param>
    public bool IsTared(long time, double load, double zero, double band)
    {
        var before = _time;
        _time = time;

        // A tared cell would not read so low again.
        if (zero == 0 || load <= zero + band / 2)
        {
            Clear();
            return zero < 0 && WasAdjusted(before, time);
        }

        _hasHungWithNothing |= _nothingSince != 0 && time - _nothingSince >= SteadyMs;
        var readsNothing = Math.Abs(load) <= band && zero < -2 * band;
        if (!readsNothing || _nothingSince == 0)
        {
            _nothingSince = readsNothing ? time : 0;
        }

        var liftsFromNothing = _hasHungWithNothing && load > ClearLiftShare * motion.RatedLoad;
        return liftsFromNothing || (_hasRunWithNothing && _runsAbove >= RunsToForget) || WasAdjusted(before, time);
    }

    public void Carry(StateCodec state)
    {
        state.Carry(ref _time);
        state.Carry(ref _runsAbove);
        state.Carry(ref _hasRunWithNothing);
        state.Carry(ref _nothingSince);
        state.Carry(ref _hasHungWithNothing);
    }

    private void Clear()
    {
        _runsAbove = 0;
        _hasRunWithNothing = false;
        _nothingSince = 0;
        _hasHungWithNothing = false;
    }

    private bool WasAdjusted(long after, long upTo)
    {
        foreach (var adjusted in adjustments)
        {
            if (after != 0 && after < adjusted && adjusted <= upTo)
            {
                return true;
            }
        }

        return false;
    }
}
