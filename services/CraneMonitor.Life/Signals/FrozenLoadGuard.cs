using System.Runtime.CompilerServices;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Pass;

namespace CraneMonitor.Life.Signals;

/// <summary>
/// Takes a load that never changes while the motion runs as a failed sensor. The strokes that it took to notice are
/// then booked again at rated load, so the failure lowers no figure.
/// </summary>
internal sealed class FrozenLoadGuard(Motion motion, StepOutlet next) : ICarried
{
    private const StepFlags Kept =
        StepFlags.Located | StepFlags.Starts | StepFlags.NewPass | StepFlags.Up | StepFlags.Down;

    private readonly Ring<Step> _strokes = new();
    private readonly double _longestRun = motion.Rules.FrozenMs / 1000.0;
    private double _run;

    public bool IsFrozen => _run > _longestRun;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in Step step)
    {
        if (!motion.HasLoad || step.Has(StepFlags.LoadChanged))
        {
            _strokes.Clear();
            _run = 0;
        }

        if (IsFrozen)
        {
            AddAtRated(step);
            return;
        }

        next.Add(step);
        if (motion.HasLoad && (step.Run > 0 || step.Distance > 0) && !step.Has(StepFlags.LoadAssumed))
        {
            Remember(step);
            _run += step.Run;
            if (IsFrozen)
            {
                Recount(step.End);
            }
        }
    }

    /// <summary>Passes a step on without noting it, if its load is new and the next step's will be too. Then nothing of it lasts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryPassBy(in Step step, bool loadChangesNext)
    {
        if (!loadChangesNext || !step.Has(StepFlags.LoadChanged) || step.Run > _longestRun)
        {
            return false;
        }

        next.Add(step);
        return true;
    }

    /// <summary>Notes the last step that was passed by.</summary>
    public void CatchUp(in Step last)
    {
        _strokes.Clear();
        Remember(last);
        _run = last.Run;
    }

    public void Carry(StateCodec state)
    {
        _strokes.Carry(state);
        state.Carry(ref _run);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void AddAtRated(in Step step) =>
        next.Add(
            step with
            {
                Load = Math.Max(step.Load, motion.RatedLoad),
                Flags = step.Flags | StepFlags.LoadAssumed,
            }
        );

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Recount(long now)
    {
        while (_strokes.Count > 0)
        {
            var stroke = _strokes.TakeFirst();
            (stroke.Start, stroke.End, stroke.Flags) = (now, now, stroke.Flags & Kept | StepFlags.Recount);
            next.Add(stroke with { Share = -1 });
            AddAtRated(stroke);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Remember(in Step step)
    {
        if (_strokes.Count > 0 && !step.Has(StepFlags.NewPass))
        {
            ref var stroke = ref _strokes[_strokes.Count - 1];
            if (
                stroke.To == step.From
                && stroke.Load == step.Load
                && stroke.Has(StepFlags.Located) == step.Has(StepFlags.Located)
            )
            {
                (stroke.To, stroke.Blind, stroke.Run, stroke.Flags) = (
                    step.To,
                    stroke.Blind + step.Blind,
                    stroke.Run + step.Run,
                    stroke.Flags | step.Flags
                );
                return;
            }
        }

        // Field by field: a wide copy would wait for the narrow stores that have just filled the step.
        ref var added = ref _strokes.Add();
        (added.Load, added.From, added.To, added.Blind, added.Run, added.Share, added.Flags) = (
            step.Load,
            step.From,
            step.To,
            step.Blind,
            step.Run,
            step.Share,
            step.Flags
        );
    }
}
