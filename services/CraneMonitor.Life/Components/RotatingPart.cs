using CraneMonitor.Life.MachineFiles;
using CraneMonitor.Life.Mechanics;
using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Signals;

namespace CraneMonitor.Life.Components;

/// <summary>A part that takes some damage with every turn, at one or more spots. The worst spot counts.</summary>
internal abstract class RotatingPart(Place place, Section section) : Component(place, section)
{
    private static readonly Dictionary<string, OperatingState> StateNames = new()
    {
        ["hoisting"] = OperatingState.Hoisting,
        ["lowering"] = OperatingState.Lowering,
        ["holding"] = OperatingState.Holding,
    };

    public abstract Rotation Rotation { get; }

    public virtual int Spots => 1;

    public static Key WhenKey(string help) => Key.Texts("when", help, [.. StateNames.Keys]);

    public static OperatingState ReadWhen(Section section) =>
        section.Texts("when").Select(name => StateNames[name]).DefaultIfEmpty(OperatingState.Any).Aggregate((a, b) => a | b);

    /// <summary>Raises each spot's entry to its damage for one turn in this pose.</summary>
    public abstract void DamagePerTurn(Pose pose, Span<double> worst);

    /// <summary>Adds the figures of its kind.</summary>
    public virtual void Describe(double turns, ReadOnlySpan<double> damage, Dictionary<string, double> figures) => figures["revolutions"] = turns;

    internal override Wear NewWear() => new RotatingWear(this);
}

internal sealed class RotatingWear : Wear
{
    // A path is cut this finely, so that stroke ends alone give the damage of dense samples.
    private const int PanelsInTravel = 256;

    private readonly RotatingPart _part;
    private readonly Rotation _rotation;
    private readonly bool _dependsOnState;
    private readonly double[] _panelsPerMetre;
    private readonly double[] _perTurn;
    private double[] _damage;
    private double _turns;

    public RotatingWear(RotatingPart part)
        : base(part)
    {
        (_part, _rotation, _dependsOnState) = (part, part.Rotation, part.States.Length > 0);
        _panelsPerMetre = [.. part.Motions.Select((motion, index) => CriticalPositions[index].Length > 0 ? PanelsInTravel / motion.Travel!.Value : 0)];
        (_perTurn, _damage) = (new double[part.Spots], new double[part.Spots]);
    }

    public override void Carry(StateCodec state)
    {
        base.Carry(state);
        CarryEach(state, ref _damage);
        state.Carry(ref _turns);
    }

    protected override void Add(ReadOnlySpan<Step> steps, double share, StepFlags flags)
    {
        var turns = share * _rotation.TurnsIn(steps);
        if (turns == 0)
        {
            return;
        }

        var (panels, unlocated) = (1, false);
        for (var index = 0; index < Motions.Length; index++)
        {
            ref readonly var step = ref steps[Motions[index].Index];
            panels = Math.Max(panels, 1 + (int)(Math.Abs(step.To - step.From) * _panelsPerMetre[index]));
            unlocated |= _panelsPerMetre[index] > 0 && !step.Has(StepFlags.Located);
        }

        var states = _dependsOnState ? MovingStates(flags) : OperatingState.Hoisting;
        for (var panel = 0; panel < panels; panel++)
        {
            foreach (var motion in Motions)
            {
                ref readonly var step = ref steps[motion.Index];
                Pose.Position[motion.Index] = step.From + (step.To - step.From) * (panel + 0.5) / panels;
            }

            FindWorst(steps, states, unlocated ? 0 : Motions.Length);
            for (var spot = 0; spot < _perTurn.Length; spot++)
            {
                _damage[spot] += _perTurn[spot] * turns / panels;
                _perTurn[spot] = 0;
            }
        }

        _turns += turns;
    }

    protected override double Measure(Dictionary<string, double> figures)
    {
        _part.Describe(_turns, _damage, figures);
        return _damage.Max();
    }

    // Where the direction or a position is not known, the worst that it could be counts.
    private void FindWorst(ReadOnlySpan<Step> steps, OperatingState states, int index)
    {
        if (index == Motions.Length)
        {
            Pose.State = states == OperatingState.Lowering ? states : OperatingState.Hoisting;
            _part.DamagePerTurn(Pose, _perTurn);
            if (Pose.State != states)
            {
                Pose.State = OperatingState.Lowering;
                _part.DamagePerTurn(Pose, _perTurn);
            }

            return;
        }

        var motion = Motions[index];
        if (steps[motion.Index].Has(StepFlags.Located) || CriticalPositions[index].Length == 0)
        {
            FindWorst(steps, states, index + 1);
            return;
        }

        foreach (var position in CriticalPositions[index])
        {
            Pose.Position[motion.Index] = Component.Place.ByLayer.Contains(motion) && CriticalPositions[index].Length == 1 ? double.NaN : position;
            FindWorst(steps, states, index + 1);
        }
    }
}
