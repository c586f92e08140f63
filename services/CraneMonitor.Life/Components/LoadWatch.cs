using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Mechanics;
using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Signals;

namespace CraneMonitor.Life.Components;

/// <summary>Keeps the highest load that a part has borne, and the first that lay outside its formula's range. An assumed load is no evidence of either.</summary>
internal sealed class LoadWatch : ICarried
{
    private const long Never = long.MinValue;

    private readonly Component _component;
    private readonly Motion[] _motions;
    private readonly double[][] _critical;
    private readonly bool[] _byLayer;
    private readonly Pose _pose;
    private double[] _highest;
    private long _exceededAt = Never;
    private string _reason = "";

    public LoadWatch(Component component)
    {
        (_component, _motions) = (component, [.. component.Motions]);
        _critical = [.. _motions.Select(motion => component.CriticalPositions(motion).ToArray())];
        _byLayer =
        [
            .. _motions.Select(motion => motion.Kind == MotionKind.Winch && component.Place.ByLayer.Contains(motion)),
        ];
        (_highest, _pose) = (new double[_motions.Length], new Pose(component.Place.Group.Machine.Motions.Count));
    }

    public Exceedance? Exceedance => _exceededAt == Never ? null : new(_exceededAt, _reason);

    public Dictionary<string, double> HighestLoads() =>
        _motions
            .Zip(_highest)
            .Where(pair => pair.First.HasLoad)
            .ToDictionary(pair => pair.First.Id, pair => pair.Second);

    public void Add(StepBlock block)
    {
        var anyAbove = false;
        for (var index = 0; index < _motions.Length; index++)
        {
            var highest = _byLayer[index] ? 0 : block[_motions[index].Index].HighestLoad;
            for (var row = 0; _byLayer[index] && row < block.Count; row++)
            {
                highest = Math.Max(highest, LoadAt(block, row, index));
            }

            _highest[index] = Math.Max(_highest[index], highest);
            anyAbove |= IsAbove(highest, index);
        }

        for (var row = 0; anyAbove && row < block.Count && _exceededAt == Never; row++)
        {
            Look(block, row);
        }
    }

    /// <summary>The earliest one stands.</summary>
    public void Exceed(long time, string reason)
    {
        if (_exceededAt == Never || time < _exceededAt)
        {
            (_exceededAt, _reason) = (time, reason);
        }
    }

    public void Clear() => (_exceededAt, _reason) = (Never, "");

    public void Carry(StateCodec state)
    {
        state.CarryEach(ref _highest);
        state.Carry(ref _exceededAt);
        state.Carry(ref _reason);
    }

    private bool IsAbove(double load, int index) =>
        _component.SoundShare is not { } share || load > share * _motions[index].RatedLoad;

    // A part driven by a winch's torque is held against the pull that gives that torque on the bare drum.
    private double LoadAt(StepBlock block, int row, int index)
    {
        var (motion, steps) = (_motions[index], block[_motions[index].Index]);
        return steps.Has(row, StepFlags.LoadAssumed | StepFlags.Recount) ? 0
            : _byLayer[index] && steps.Has(row, StepFlags.Located)
                ? steps.Load[row] * motion.RatedLoad / motion.RatedLoadAt(steps.To[row])
            : steps.Load[row];
    }

    private void Look(StepBlock block, int row)
    {
        var (above, states, time) = (false, OperatingState.Holding, Never);
        for (var index = 0; index < _motions.Length; index++)
        {
            var step = block[_motions[index].Index][row];
            above |= IsAbove(LoadAt(block, row, index), index);
            states |=
                step.Run == 0 && step.Distance == 0
                    ? 0
                    : (step.Has(StepFlags.Down) ? 0 : OperatingState.Hoisting)
                        | (step.Has(StepFlags.Up) ? 0 : OperatingState.Lowering);
            time = Math.Max(time, step.Start);
            _pose.Load[_motions[index].Index] = step.Has(StepFlags.LoadAssumed | StepFlags.Recount) ? 0 : step.Load;
        }

        for (
            var state = OperatingState.Hoisting;
            above && state <= OperatingState.Holding;
            state = (OperatingState)((int)state << 1)
        )
        {
            _pose.State = state;
            if ((states & state) != 0 && OutOfRangeAlong(block, row, 0) is { } reason)
            {
                Exceed(time, reason);
            }
        }
    }

    // Tries both ends of each motion's path and the critical positions on it: all of them, if the path is not known.
    private string? OutOfRangeAlong(StepBlock block, int row, int index)
    {
        if (index == _motions.Length)
        {
            return _component.OutOfRange(_pose);
        }

        var (step, critical) = (block[_motions[index].Index][row], _critical[index]);
        var located = step.Has(StepFlags.Located);
        var reason = located || critical.Length == 0 ? Try(step.To) : null;
        reason ??= located && critical.Length > 0 && step.From != step.To ? Try(step.From) : null;
        foreach (var position in critical)
        {
            reason ??= !located || (position - step.From) * (position - step.To) < 0 ? Try(position) : null;
        }

        return reason;

        string? Try(double position)
        {
            _pose.Position[_motions[index].Index] = position;
            return OutOfRangeAlong(block, row, index + 1);
        }
    }
}
