using System.Runtime.CompilerServices;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Mechanics;
using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Signals;

namespace CraneMonitor.Life.Components.Ropes;

/// <summary>
/// Bends and damage along a rope. Both are kept as differences from one segment to the next, so a sweep of any length
/// only marks its two ends; where one sweep goes on from the last, the two marks are one.
/// </summary>
internal sealed class RopeWear : Wear
{
    private const double FinestSegment = 0.1;
    private const int MaxSegments = 4000;

    private readonly Rope _rope;
    private readonly int _motion;
    private readonly Contact[] _contacts;
    private readonly double _segment;
    private readonly int[] _laws;
    private readonly double[][] _perBend;
    private readonly RopeMarks _marks;

    // For each law, the damage of a bend where the force is a constant, as in a counterweight's rope.
    private readonly double[]? _atSteadyForce;
    private double[] _damage;
    private double[] _bends;

    // The last sweep's far end is not marked yet. Its fall length, its signed count, and for each contact its signed damage.
    private double _openAt;
    private double _openCount;
    private double[] _openDamage;

    // Without a position, every pass is booked on one and the same spot, on top of the worst.
    private double _blindDamage;
    private double _blindBends;
    private double _thisPass;

    public RopeWear(Rope rope)
        : base(rope)
    {
        (_rope, _motion) = (rope, rope.Motion.Index);
        var bends = rope.Route.Bends;
        var length = rope.Route.LengthM + bends.Max(bend => bend.Falls) * rope.Motion.Overtravel;
        _segment = Math.Max(FinestSegment, length / MaxSegments);
        _damage = new double[(int)Math.Ceiling(length / _segment) + 2];
        _bends = new double[_damage.Length];
        var worn = bends.Index().Where(pair => pair.Item.Weight > 0 && pair.Item.Falls > 0).ToList();
        _laws = [.. worn.DistinctBy(pair => rope.LawKey(pair.Index)).Select(pair => pair.Index)];
        _perBend = [.. _laws.Select(_ => new double[StepBlock.Capacity])];
        _contacts =
        [
            .. worn.Select(pair => new Contact(
                _perBend[Array.FindIndex(_laws, law => rope.LawKey(law) == rope.LawKey(pair.Index))],
                pair.Item.Falls / _segment,
                pair.Item.OffsetM / _segment,
                pair.Item.Weight
            )),
        ];
        (_openDamage, _marks) = (new double[_contacts.Length], new RopeMarks(_contacts.Length));
        _atSteadyForce =
            rope.Force.Terms.Length == 0
                ? [.. _laws.Select(law => rope.DamagePerBend(law, rope.Force.Constant).First)]
                : null;
    }

    public override void Carry(StateCodec state)
    {
        base.Carry(state);
        var (segment, length) = (_segment, _damage.Length);
        double[] route = [.. _contacts.SelectMany(contact => new[] { contact.Falls, contact.Offset, contact.Weight })],
            saved = [.. route];
        state.Carry(ref segment);
        state.Carry(ref saved);
        state.Carry(ref _damage);
        state.Carry(ref _bends);
        state.Carry(ref _openAt);
        state.Carry(ref _openCount);
        state.Carry(ref _openDamage);
        state.Carry(ref _blindDamage);
        state.Carry(ref _blindBends);
        state.Carry(ref _thisPass);
        if (segment != _segment || length != _damage.Length || !saved.SequenceEqual(route))
        {
            // A revision changed the rope's route, so the old map no longer says where its worst spot is.
            CloseSweep([.. saved.Chunk(3).Select(contact => new Contact([], contact[0], contact[1], contact[2]))]);
            (_blindDamage, _blindBends) = (
                _blindDamage + RopeMarks.Worst(_damage),
                _blindBends + RopeMarks.Worst(_bends)
            );
            (_damage, _bends, _openDamage) = (new double[length], new double[length], new double[_contacts.Length]);
        }
    }

    protected override void Count(StepBlock block)
    {
        var steps = block[_motion];
        for (var row = 0; row < block.Count; row += Lanes.Count)
        {
            if ((Lanes.Load(steps.Distance, row) > 0).Any)
            {
                WorkOutBends(block, row);
            }
        }

        for (var row = 0; row < block.Count; )
        {
            if (
                row > 0
                && row + Lanes.Count <= block.Count
                && steps.From[row - 1] != steps.To[row - 1]
                && TrySweepOn(steps, row)
            )
            {
                row += Lanes.Count;
                continue;
            }

            Follow(steps, row++);
        }
    }

    protected override double Measure(Dictionary<string, double> figures)
    {
        CloseSweep(_contacts);
        var worst = RopeMarks.Worst(_damage);
        figures["bends"] = Math.Round(RopeMarks.Worst(_bends) + _blindBends, 6);
        if (worst > 0)
        {
            var (first, count) = RopeMarks.FirstStretch(_damage, worst * (1 - 1e-6));
            figures["worst_at_m"] = Math.Round((first + count / 2.0) * _segment, 3);
            figures["worst_from_m"] = Math.Round(first * _segment, 3);
            figures["worst_to_m"] = Math.Round((first + count) * _segment, 3);
        }

        if (_blindDamage > 0)
        {
            figures["unplaced_damage"] = _blindDamage;
        }

        return worst + _blindDamage;
    }

    protected override RopeMap Map()
    {
        // Sums of differences leave rounding errors where nothing was bent.
        var (map, sum, floor) = (new float[_damage.Length], 0.0, RopeMarks.Worst(_damage) * 1e-9);
        for (var index = 0; index < map.Length; index++)
        {
            sum += _damage[index];
            map[index] = sum > floor ? (float)sum : 0;
        }

        var length = Math.Max(
            map.AsSpan().LastIndexOfAnyExcept(0) + 1,
            (int)Math.Ceiling(_rope.Route.LengthM / _segment - 1e-9)
        );
        return new(_segment, map[..Math.Min(length, map.Length)]);
    }

    protected override double Rework(Work work)
    {
        CloseSweep(_contacts);
        var before = RopeMarks.Worst(_damage);
        Func<double, double>? cameFrom = work switch
        {
            RopeShortened { AtFixedEnd: true } cut => point => point + cut.LengthM / _segment,
            RopeTurned turned => point => turned.LengthM / _segment - point,
            _ => null,
        };
        if (cameFrom is not null)
        {
            (_damage, _bends) = (RopeMarks.Moved(_damage, cameFrom), RopeMarks.Moved(_bends, cameFrom));
        }

        return before - RopeMarks.Worst(_damage);
    }

    private void WorkOutBends(StepBlock block, int row)
    {
        PoseFrom(block, row);
        var force = _rope.Force.At(Pose);
        for (var law = 0; law < _laws.Length; law++)
        {
            (
                SharesFrom(block, row)
                * (_atSteadyForce is null ? _rope.DamagePerBend(_laws[law], force) : _atSteadyForce[law])
            ).Store(_perBend[law], row);
        }
    }

    private void Follow(StepColumns steps, int row)
    {
        if (steps.From[row] != steps.To[row])
        {
            Sweep(_rope.Route.FallAt(steps.From[row]), _rope.Route.FallAt(steps.To[row]), row);
            _thisPass = 0;
            return;
        }

        _thisPass = steps.Has(row, StepFlags.NewPass | StepFlags.Located | StepFlags.Recount) ? 0 : _thisPass;
        if (steps.Blind[row] > 0)
        {
            PassBlind(row);
        }
    }

    // Does what Sweep would for a lane's worth of steps, if each takes the sweep of the row before it further and none is taken back.
    private bool TrySweepOn(StepColumns steps, int row)
    {
        var from = _rope.Route.FallAt(Lanes.Load(steps.From, row));
        var way = (_rope.Route.FallAt(Lanes.Load(steps.To, row)) - from) * _openCount;
        if (
            !(_perBend[0][row - 1] > 0)
            || (
                !(
                    way > 0
                    & Lanes.Load(_perBend[0], row) > 0
                    & Lanes.Equal(Lanes.Load(steps.From, row), Lanes.Load(steps.To, row - 1))
                )
            ).Any
        )
        {
            return false;
        }

        for (var index = 0; _atSteadyForce is null && index < _contacts.Length; index++)
        {
            ref readonly var contact = ref _contacts[index];
            var weight = _openCount * contact.Weight;
            _marks.Prepare(
                _damage,
                contact.Falls * from + contact.Offset,
                weight * Lanes.Load(contact.PerBend, row) - weight * Lanes.Load(contact.PerBend, row - 1)
            );
            _openDamage[index] = weight * contact.PerBend[row + Lanes.Count - 1];
        }

        _marks.Apply(_damage);
        _openAt = _rope.Route.FallAt(steps.To[row + Lanes.Count - 1]);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Sweep(double from, double to, int row)
    {
        var sign = to > from ? 1.0 : -1;
        var count = double.CopySign(1, sign * _perBend[0][row]);
        if (from != _openAt || count != _openCount)
        {
            OpenSweep(from, count);
        }

        var (contacts, open, damage) = (_contacts, _openDamage, _damage);
        for (var index = 0; index < contacts.Length; index++)
        {
            ref readonly var contact = ref contacts[index];
            var amount = sign * contact.Weight * contact.PerBend[row];
            if (amount != open[index])
            {
                RopeMarks.Mark(damage, contact.Falls * from + contact.Offset, amount - open[index]);
                open[index] = amount;
            }
        }

        (_openAt, _openCount) = (to, count);
    }

    private void OpenSweep(double from, double count)
    {
        CloseSweep(_contacts);
        foreach (var contact in _contacts)
        {
            RopeMarks.Mark(_bends, contact.Falls * from + contact.Offset, count * contact.Weight);
        }
    }

    private void CloseSweep(Contact[] contacts)
    {
        for (var index = 0; index < contacts.Length; index++)
        {
            var point = contacts[index].Falls * _openAt + contacts[index].Offset;
            RopeMarks.Mark(_damage, point, -_openDamage[index]);
            RopeMarks.Mark(_bends, point, -_openCount * contacts[index].Weight);
            _openDamage[index] = 0;
        }

        _openCount = 0;
    }

    // A blind pass counts once, at the highest force that it sees.
    private void PassBlind(int row)
    {
        var (damage, bends) = (0.0, 0.0);
        foreach (var contact in _contacts)
        {
            (damage, bends) = (damage + contact.Weight * contact.PerBend[row], bends + contact.Weight);
        }

        if (Math.Abs(damage) > _thisPass)
        {
            _blindBends += _thisPass == 0 ? double.CopySign(bends, damage) : 0;
            _blindDamage += damage - double.CopySign(_thisPass, damage);
            _thisPass = Math.Abs(damage);
        }
    }

    /// <summary>A bend, with its falls and offset in segments.</summary>
    /// <param name="PerBend">The damage of one simple bend in each step of the block; negative where the step is taken back.</param>
    private readonly record struct Contact(double[] PerBend, double Falls, double Offset, double Weight);
}
