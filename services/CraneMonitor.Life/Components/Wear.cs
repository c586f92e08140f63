using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Mechanics;
using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Signals;

namespace CraneMonitor.Life.Components;

/// <summary>Adds up one part's damage as steps pass, and watches for loads outside its formula's range.</summary>
internal abstract class Wear : ICarried
{
    private const long Never = long.MinValue;

    private readonly Motion[] _motions;
    private readonly bool[] _byLayer;
    private readonly bool _looksAtEveryLoad;
    private double[] _highestLoad;
    private long _exceededAt = Never;
    private string _exceedance = "";

    protected Wear(Component component)
    {
        (Component, _motions) = (component, [.. component.Motions]);
        _byLayer = [.. _motions.Select(motion => motion.Kind == MotionKind.Winch && component.Place.ByLayer.Contains(motion))];
        _highestLoad = new double[_motions.Length];
        Pose = new Pose(component.Place.Group.Machine.Motions.Count);
        CriticalPositions = [.. _motions.Select(motion => component.CriticalPositions(motion).ToArray())];
        _looksAtEveryLoad = !component.SoundUpToRated;
    }

    public Component Component { get; }

    /// <summary>The loads of the step in hand, and its positions at the end.</summary>
    protected Pose Pose { get; }

    protected ReadOnlySpan<Motion> Motions => _motions;

    /// <summary>For each of <see cref="Motions"/>.</summary>
    protected double[][] CriticalPositions { get; }

    /// <param name="steps">By motion index; only those of the part's own motions are valid.</param>
    public void Add(ReadOnlySpan<Step> steps)
    {
        var (share, flags, overloaded) = (1.0, StepFlags.None, _looksAtEveryLoad);
        for (var index = 0; index < _motions.Length; index++)
        {
            var motion = _motions[index];
            ref readonly var step = ref steps[motion.Index];
            Pose.Load[motion.Index] = step.Load;
            Pose.Position[motion.Index] = step.Has(StepFlags.Located) ? step.To : double.NaN;
            (share, flags) = (share * step.Share, flags | step.Flags);
            if (!step.Has(StepFlags.LoadAssumed))
            {
                // A part driven by a winch's torque is held against the pull that gives that torque on the bare drum.
                var load = _byLayer[index] && step.Has(StepFlags.Located) ? step.Load * motion.RatedLoad / motion.RatedLoadAt(step.To) : step.Load;
                _highestLoad[index] = load > _highestLoad[index] ? load : _highestLoad[index];
                overloaded |= load > motion.RatedLoad;
            }
        }

        if (overloaded && _exceededAt == Never && (flags & StepFlags.Recount) == 0)
        {
            LookForExceedance(steps, flags);
        }

        Add(steps, share, flags);
    }

    public ComponentTotals Totals()
    {
        Dictionary<string, double> figures = [];
        var measured = Math.Max(0, Measure(figures));
        var highest = _motions.Zip(_highestLoad).Where(pair => pair.First.HasLoad).ToDictionary(pair => pair.First.Id, pair => pair.Second);
        return new(Component.Id, measured, figures, highest, _exceededAt == Never ? null : new(_exceededAt, _exceedance), Map());
    }

    public virtual void Carry(StateCodec state)
    {
        CarryEach(state, ref _highestLoad);
        state.Carry(ref _exceededAt);
        state.Carry(ref _exceedance);
    }

    /// <summary>Hoisting or lowering as the flags say, and both where they do not.</summary>
    protected static OperatingState MovingStates(StepFlags flags) => (flags & (StepFlags.Up | StepFlags.Down)) switch
    {
        StepFlags.Up => OperatingState.Hoisting,
        StepFlags.Down => OperatingState.Lowering,
        _ => OperatingState.Hoisting | OperatingState.Lowering,
    };

    /// <summary>Carries one value for each spot of a part. If a revision changed the spots, each takes the worst that was saved.</summary>
    protected static void CarryEach(StateCodec state, ref double[] values)
    {
        var length = values.Length;
        state.Carry(ref values);
        if (values.Length != length)
        {
            values = [.. Enumerable.Repeat(values.Max(), length)];
        }
    }

    /// <param name="share">1, or −1 where a step is taken back.</param>
    /// <param name="flags">Those of all the part's motions together.</param>
    protected abstract void Add(ReadOnlySpan<Step> steps, double share, StepFlags flags);

    /// <summary>Gives the consumed share so far, and adds the figures of its kind.</summary>
    protected abstract double Measure(Dictionary<string, double> figures);

    protected virtual RopeMap? Map() => null;

    protected void Exceed(long time, string reason)
    {
        if (_exceededAt == Never)
        {
            (_exceededAt, _exceedance) = (time, reason);
        }
    }

    private void LookForExceedance(ReadOnlySpan<Step> steps, StepFlags flags)
    {
        var (states, time) = (OperatingState.Holding, long.MinValue);
        foreach (var motion in _motions)
        {
            ref readonly var step = ref steps[motion.Index];
            states |= step.Run > 0 || step.Distance > 0 ? MovingStates(flags) : 0;
            time = Math.Max(time, step.Start);

            // An assumed load is no evidence of an event.
            Pose.Load[motion.Index] = step.Has(StepFlags.LoadAssumed) ? 0 : step.Load;
        }

        for (var state = OperatingState.Hoisting; state <= OperatingState.Holding; state = (OperatingState)((int)state << 1))
        {
            Pose.State = state;
            if ((states & state) != 0 && OutOfRangeAlong(steps, 0) is { } reason)
            {
                Exceed(time, reason);
            }
        }

        foreach (var motion in _motions)
        {
            Pose.Load[motion.Index] = steps[motion.Index].Load;
        }
    }

    // Tries both ends of each motion's path and the critical positions on it: all of them, if the path is not known.
    private string? OutOfRangeAlong(ReadOnlySpan<Step> steps, int index)
    {
        if (index == _motions.Length)
        {
            return Component.OutOfRange(Pose);
        }

        var motion = _motions[index];
        ref readonly var step = ref steps[motion.Index];
        var (located, end) = (step.Has(StepFlags.Located), Pose.Position[motion.Index]);
        var critical = CriticalPositions[index];
        string? reason = null;
        for (var candidate = -2; candidate < critical.Length && reason is null; candidate++)
        {
            var position = candidate == -2 ? end : candidate == -1 ? step.From : critical[candidate];
            var applies = located ? candidate == -2 || (critical.Length > 0 && step.From != step.To && (position - step.From) * (position - step.To) <= 0)
                : candidate >= 0 || (candidate == -2 && critical.Length == 0);
            Pose.Position[motion.Index] = position;
            reason = applies ? OutOfRangeAlong(steps, index + 1) : null;
        }

        Pose.Position[motion.Index] = end;
        return reason;
    }
}
