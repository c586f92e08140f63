using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Pass;

namespace CraneMonitor.Life.Signals;

/// <summary>
/// Remembers the strokes since the load last varied. If the cell then turns out to have failed, they are booked again
/// at rated load, as are those that follow, so the failure lowers no figure.
/// </summary>
internal sealed class FlatLoadRecount(Motion motion, StepOutlet next) : ICarried
{
    private const StepFlags Kept =
        StepFlags.Located | StepFlags.Starts | StepFlags.NewPass | StepFlags.Up | StepFlags.Down;

    private readonly Ring<Step> _strokes = new();
    private bool _hasFailed;

    public bool HasFailed => _hasFailed;

    public void Add(in Step step)
    {
        if (step.Has(StepFlags.LoadVaries))
        {
            _strokes.Clear();
            _hasFailed = false;
        }
        else if (step.Has(StepFlags.LoadFlat) && !_hasFailed)
        {
            _hasFailed = true;
            Recount(step.Start);
        }

        if (_hasFailed)
        {
            AddAtRated(step);
            return;
        }

        next.Add(step);
        if (motion.HasLoad && (step.Run > 0 || step.Distance > 0) && !step.Has(StepFlags.LoadAssumed))
        {
            Remember(step);
        }
    }

    public void Carry(StateCodec state)
    {
        _strokes.Carry(state);
        if (state.Format >= 2)
        {
            state.Carry(ref _hasFailed);
            return;
        }

        var flatSeconds = 0.0;
        state.Carry(ref flatSeconds);
        _hasFailed = flatSeconds * 1000 > motion.Rules.FrozenMs;
    }

    private void AddAtRated(in Step step) =>
        next.Add(
            step with
            {
                Load = Math.Max(step.Load, motion.RatedLoad),
                Flags = step.Flags | StepFlags.LoadAssumed,
            }
        );

    private void Recount(long now)
    {
        while (_strokes.Count > 0)
        {
            var stroke = _strokes.TakeFirst();
            stroke.Start = now;
            stroke.End = now;
            stroke.Flags = stroke.Flags & Kept | StepFlags.Recount;
            next.Add(stroke with { Share = -1 });
            AddAtRated(stroke);
        }
    }

    // A stroke is taken back at its mean load. Damage rises faster than load, so that is never more than was booked.
    private void Remember(in Step step)
    {
        if (_strokes.Count == 0 || !Continues(_strokes[_strokes.Count - 1], step))
        {
            _strokes.Add(step);
            return;
        }

        ref var stroke = ref _strokes[_strokes.Count - 1];
        stroke.To = step.To;
        stroke.Blind += step.Blind;
        stroke.Run += step.Run;
        stroke.Flags |= step.Flags;
        stroke.Load += step.Run > 0 ? (step.Load - stroke.Load) * step.Run / stroke.Run : 0;
    }

    private static bool Continues(in Step stroke, in Step step) =>
        !step.Has(StepFlags.NewPass)
        && stroke.To == step.From
        && stroke.Has(StepFlags.Located) == step.Has(StepFlags.Located);
}
