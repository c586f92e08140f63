using CraneMonitor.Life.Fatigue;
using CraneMonitor.Life.Mechanics;
using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Signals;

namespace CraneMonitor.Life.Components.Members;

/// <summary>Follows a member's stress through its steps, and adds up the damage of the cycles that rainflow closes.</summary>
internal sealed class MemberWear(Member member) : Wear(member)
{
    private readonly Rainflow _rainflow = new(member.Gate);
    private readonly Influence? _influence = member.Influence;
    private readonly double[] _stresses = new double[StepBlock.Capacity];
    private CycleDamage _cycles = new(member);

    public override void Carry(StateCodec state)
    {
        base.Carry(state);
        _rainflow.Carry(state);
        _cycles.Carry(state);
    }

    protected override void Count(StepBlock block)
    {
        if (member.IsSteady)
        {
            return;
        }

        var plain = _influence is null;
        foreach (var motion in Motions)
        {
            plain &= !block[motion.Index].AnyHas(StepFlags.LoadAssumed | StepFlags.Recount);
        }

        if (plain)
        {
            for (var row = 0; row < block.Count; row += Lanes.Count)
            {
                PoseFrom(block, row);
                member.StressAt(Pose).Store(_stresses, row);
            }

            _rainflow.Add(_stresses.AsSpan(0, block.Count), ref _cycles);
            return;
        }

        for (var row = 0; row < block.Count; row++)
        {
            Follow(block, row);
        }
    }

    protected override double Measure(Dictionary<string, double> figures)
    {
        _rainflow.AddOpenCycles(ref _cycles);
        _cycles.Flush();
        figures["cycles"] = _cycles.Count;
        figures["largest_range_mpa"] = _cycles.LargestRange / 1e6;
        return _cycles.Damage;
    }

    private void Follow(StepBlock block, int row)
    {
        var (flags, moves) = (StepFlags.None, false);
        foreach (var motion in Motions)
        {
            var steps = block[motion.Index];
            (flags, moves) = (
                flags | (StepFlags)steps.Flags[row],
                moves || steps.Run[row] > 0 || steps.From[row] != steps.To[row]
            );
        }

        // An unknown load counts only while something moves, and cycles that were counted are never taken back.
        if (
            PoseAt(block, row) < 0
            || (flags & (moves ? StepFlags.None : StepFlags.LoadAssumed | StepFlags.Recount)) != 0
        )
        {
            return;
        }

        // Where the load or the position is not seen, each start may have been a whole cycle of it.
        foreach (var motion in Motions)
        {
            var steps = block[motion.Index];
            if (steps.Has(row, StepFlags.Starts) && steps.Has(row, StepFlags.LoadAssumed))
            {
                Pose.Load[motion.Index] = 0;
                Feed();
                Pose.Load[motion.Index] = steps.Load[row];
            }
        }

        if (_influence is null)
        {
            Feed();
        }
        else
        {
            FollowInfluence(_influence, block[_influence.Motion.Index][row]);
        }
    }

    // A peak of the influence line between two samples counts.
    private void FollowInfluence(Influence line, in Step step)
    {
        if (!step.Has(StepFlags.Located))
        {
            FeedAt(line, step.Has(StepFlags.NewPass) ? line.Opposite : line.Strongest);
            FeedAt(line, line.Strongest);
            return;
        }

        FeedAt(line, step.From);
        if (step.From == step.To)
        {
            return;
        }

        for (var index = 0; index < line.Points.Length; index++)
        {
            var point = line.Points[step.To > step.From ? index : ^(index + 1)];
            if ((point - step.From) * (point - step.To) < 0)
            {
                FeedAt(line, point);
            }
        }

        FeedAt(line, step.To);
    }

    private void FeedAt(Influence line, double position)
    {
        Pose.Position[line.Motion.Index] = position;
        Feed();
    }

    private void Feed() => _rainflow.Add(member.StressAt(Pose).First, ref _cycles);

    /// <summary>Gathers cycles, to work out their damage several at a time.</summary>
    private struct CycleDamage(Member member) : ICycleSink
    {
        public double Damage;
        public double Count;
        public double LargestRange;

        private readonly double[] _from = new double[Lanes.Count];
        private readonly double[] _to = new double[Lanes.Count];
        private readonly double[] _counts = new double[Lanes.Count];
        private int _gathered;

        public void Add(double from, double to, double count)
        {
            (_from[_gathered], _to[_gathered], _counts[_gathered]) = (from, to, count);
            (Count, LargestRange) = (Count + count, double.MaxNative(LargestRange, Math.Abs(to - from)));
            if (++_gathered == Lanes.Count)
            {
                Flush();
            }
        }

        public void Flush()
        {
            Array.Clear(_counts, _gathered, Lanes.Count - _gathered);
            Damage = (Lanes.Load(_counts, 0) * member.Damage(Lanes.Load(_from, 0), Lanes.Load(_to, 0))).AddTo(Damage);
            _gathered = 0;
        }

        public void Carry(StateCodec state)
        {
            Flush();
            state.Carry(ref Damage);
            state.Carry(ref Count);
            state.Carry(ref LargestRange);
        }
    }
}
