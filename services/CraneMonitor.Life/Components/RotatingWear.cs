using System.Runtime.CompilerServices;
using CraneMonitor.Life.Mechanics;
using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Signals;

namespace CraneMonitor.Life.Components;

/// <summary>Miner's sum over a part's turns. Where the direction or a position is not known, the worst that it could be counts.</summary>
internal sealed class RotatingWear : Wear
{
    // A path is cut this finely, so that stroke ends alone give the damage of dense samples.
    private const int PanelsInTravel = 128;

    // The torque leaps from one layer to the next, and a panel across the leap gets only one side of it.
    private const int PanelsOnLayers = 1536;

    private readonly RotatingPart _part;
    private readonly Rotation _rotation;
    private readonly bool _dependsOnState;
    private readonly bool _byLayer;
    private readonly double[] _panelsPerMetre;

    // For each motion, the positions to try where its own is not known. NaN is a drum's top layer.
    private readonly double[][] _guesses;
    private double[] _damage;
    private double _turns;

    public RotatingWear(RotatingPart part)
        : base(part)
    {
        (_part, _rotation, _dependsOnState, _damage) = (
            part,
            part.Rotation,
            part.States.Length > 0,
            new double[part.Spots]
        );
        _byLayer = part.Place.ByLayer.Count > 0;
        _guesses =
        [
            .. part.Motions.Select(motion =>
                part.CriticalPositions(motion).ToArray() is var critical
                && critical.Length == 1
                && part.Place.ByLayer.Contains(motion)
                    ? [double.NaN]
                    : critical
            ),
        ];
        _panelsPerMetre =
        [
            .. part.Motions.Select(
                (motion, index) =>
                    _guesses[index].Length > 0
                        ? (part.Place.ByLayer.Contains(motion) ? PanelsOnLayers : PanelsInTravel) / motion.Travel!.Value
                        : 0
            ),
        ];
    }

    public override void Carry(StateCodec state)
    {
        base.Carry(state);
        state.CarryEach(ref _damage);
        state.Carry(ref _turns);
    }

    protected override void Count(StepBlock block)
    {
        var plain = !_byLayer && !_dependsOnState;
        for (var index = 0; index < Motions.Length; index++)
        {
            var steps = block[Motions[index].Index];
            plain &=
                !steps.AnyHas(StepFlags.Recount)
                && (
                    _guesses[index].Length == 0
                    || (steps.AllHave(StepFlags.Located) && steps.LongestWay * _panelsPerMetre[index] < 1)
                );
        }

        for (var row = 0; row < block.Count; row += Lanes.Count)
        {
            var turns = _rotation.TurnsIn(block, row);
            if (!(turns > 0).Any)
            {
                continue;
            }

            if (plain)
            {
                CountInOnePanel(block, row, turns);
            }
            else
            {
                CountByPanels(block, row, turns);
            }
        }
    }

    protected override double Measure(Dictionary<string, double> figures)
    {
        _part.Describe(_turns, _damage, figures);
        return _damage.Max();
    }

    // What CountByPanels comes to for short steps with known positions, none of which is taken back.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void CountInOnePanel(StepBlock block, int row, Lanes turns)
    {
        foreach (var motion in Motions)
        {
            var steps = block[motion.Index];
            Pose.Load[motion.Index] = Lanes.Load(steps.Load, row);
            Pose.Position[motion.Index] = steps.PositionAt(row, 0.5);
        }

        for (var spot = 0; spot < _damage.Length; spot++)
        {
            _damage[spot] = (_part.DamagePerTurn(Pose, spot) * turns).AddTo(_damage[spot]);
        }

        _turns = turns.AddTo(_turns);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void CountByPanels(StepBlock block, int row, Lanes turns)
    {
        PoseFrom(block, row);
        var share = SharesFrom(block, row);
        Lanes panels = 1;
        for (var index = 0; index < Motions.Length; index++)
        {
            var steps = block[Motions[index].Index];
            panels = Lanes.Max(
                panels,
                1
                    + Lanes.Floor(
                        Lanes.Abs(Lanes.Load(steps.To, row) - Lanes.Load(steps.From, row)) * _panelsPerMetre[index]
                    )
            );
        }

        var perPanel = 1 / panels;
        for (var spot = 0; spot < _damage.Length; spot++)
        {
            Lanes sum = 0;
            for (var panel = 0.5; (panel < panels).Any; panel++)
            {
                var inPanel = _byLayer
                    ? _rotation.TurnsIn(block, row, (panel - 0.5) * perPanel, perPanel)
                    : turns * perPanel;
                sum += (inPanel * Worst(block, row, panel * perPanel, spot, 0)) & (panel < panels);
            }

            _damage[spot] = (sum * share).AddTo(_damage[spot]);
        }

        _turns = (turns * share).AddTo(_turns);
    }

    // Places the motions from this index on at a share of their steps' way, and gives the damage for one turn there.
    private Lanes Worst(StepBlock block, int row, Lanes along, int spot, int index)
    {
        for (; index < Motions.Length; index++)
        {
            var (motion, steps) = (Motions[index].Index, block[Motions[index].Index]);
            var position = steps.PositionAt(row, along);
            var unlocated = !steps.Where(row, StepFlags.Located);
            Pose.Position[motion] = position;
            if (_guesses[index].Length > 0 && unlocated.Any)
            {
                Lanes worst = 0;
                foreach (var guess in _guesses[index])
                {
                    Pose.Position[motion] = Lanes.Select(unlocated, guess, position);
                    worst = Lanes.Max(worst, Worst(block, row, along, spot, index + 1));
                }

                return worst;
            }
        }

        return _dependsOnState ? WorstState(block, row, spot) : _part.DamagePerTurn(Pose, spot);
    }

    private Lanes WorstState(StepBlock block, int row, int spot)
    {
        Lanes noneUp = !(Lanes)0,
            noneDown = noneUp;
        foreach (var motion in Motions)
        {
            noneUp &= !block[motion.Index].Where(row, StepFlags.Up);
            noneDown &= !block[motion.Index].Where(row, StepFlags.Down);
        }

        Pose.State = OperatingState.Hoisting;
        var hoisting = _part.DamagePerTurn(Pose, spot) & !(noneUp & !noneDown);
        Pose.State = OperatingState.Lowering;
        return Lanes.Max(hoisting, _part.DamagePerTurn(Pose, spot) & !(noneDown & !noneUp));
    }
}
