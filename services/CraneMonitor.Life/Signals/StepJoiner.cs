using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Pass;

namespace CraneMonitor.Life.Signals;

/// <summary>
/// Lines up the steps of several motions, for parts that depend on them all. Their samples come at different times, so
/// each step is cut wherever another begins or ends.
/// </summary>
internal sealed class StepJoiner : ICarried
{
    private const StepFlags AtStart = StepFlags.Starts | StepFlags.NewPass | StepFlags.LoadVaries;
    private const StepFlags AtEnd = StepFlags.BrakeCloses | StepFlags.Emergency;

    private readonly int[] _motions;
    private readonly StepBlock _block;
    private readonly Ring<Step>[] _queues;
    private readonly double[] _ratedLoads;
    private readonly Step[] _steps;
    private long _cursor = long.MinValue;

    public StepJoiner(Machine machine, IEnumerable<Motion> motions, Action<StepBlock>[] readers)
    {
        _motions = [.. motions.Select(motion => motion.Index)];
        _block = new StepBlock(machine.Motions.Count, _motions, readers);
        _ratedLoads = [.. machine.Motions.Select(motion => motion.RatedLoad)];
        _queues = [.. machine.Motions.Select(_ => new Ring<Step>())];
        _steps =
        [
            .. machine.Motions.Select(motion =>
                new Step
                {
                    Load = motion.RatedLoad,
                    Flags = motion.HasLoad ? StepFlags.LoadAssumed : StepFlags.None,
                }.AtRest()
            ),
        ];
    }

    public ReadOnlySpan<int> Motions => _motions;

    public StepBlock Block => _block;

    public void Add(int motion, in Step step) =>
        _queues[motion]
            .Add(
                !step.Has(StepFlags.Unseen)
                    ? step
                    : step with
                    {
                        Load = Math.Max(step.Load, _ratedLoads[motion]),
                        Flags =
                            (step.Flags & ~StepFlags.Located)
                            | (_ratedLoads[motion] > 0 ? StepFlags.LoadAssumed : StepFlags.None),
                    }
            );

    /// <summary>
    /// Passes on all that lies before <paramref name="known"/>, up to which every motion has delivered.
    /// </summary>
    public void Advance(long known)
    {
        while (_cursor < known)
        {
            var next = long.MaxValue;
            foreach (var motion in _motions)
            {
                var queue = _queues[motion];
                while (queue.Count > 0 && queue[0].End <= _cursor)
                {
                    _steps[motion] = queue.TakeFirst();
                    Emit();
                }

                if (queue.Count > 0)
                {
                    next = Math.Min(next, queue[0].Start > _cursor ? queue[0].Start : queue[0].End);
                }
            }

            if (next > known || next == long.MaxValue)
            {
                return;
            }

            var anyMoves = false;
            foreach (var motion in _motions)
            {
                if (_queues[motion].Count > 0 && _queues[motion][0].Start <= _cursor)
                {
                    _steps[motion] = TakeUntil(_queues[motion], next);
                    anyMoves = true;
                }
            }

            if (anyMoves)
            {
                Emit();
            }

            _cursor = next;
        }
    }

    public void Carry(StateCodec state)
    {
        state.Carry(ref _cursor);
        foreach (var motion in _motions)
        {
            _queues[motion].Carry(state);
            _steps[motion].Carry(state);
        }
    }

    private static Step TakeUntil(Ring<Step> queue, long time)
    {
        ref var rest = ref queue[0];
        if (rest.End == time)
        {
            return queue.TakeFirst();
        }

        var share = (time - rest.Start) / (double)(rest.End - rest.Start);
        var part = rest with
        {
            End = time,
            To = rest.From + (rest.To - rest.From) * share,
            Blind = rest.Blind * share,
            Run = rest.Run * share,
            Flags = rest.Flags & ~AtEnd,
        };
        rest = rest with
        {
            Start = time,
            From = part.To,
            Blind = rest.Blind - part.Blind,
            Run = rest.Run - part.Run,
            Flags = rest.Flags & ~AtStart,
        };
        return part;
    }

    private void Emit()
    {
        foreach (var motion in _motions)
        {
            _block[motion].Put(_block.Count, _steps[motion]);
            _steps[motion] = _steps[motion].AtRest();
        }

        _block.NextRow();
    }
}
