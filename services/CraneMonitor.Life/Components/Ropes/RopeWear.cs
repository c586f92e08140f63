using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Signals;

namespace CraneMonitor.Life.Components.Ropes;

/// <summary>
/// Bends and damage along a rope. Both are kept as differences from one segment to the next, so a sweep of any length
/// touches four numbers of each.
/// </summary>
internal sealed class RopeWear : Wear
{
    private const double FinestSegment = 0.1;
    private const int MaxSegments = 4000;

    private readonly Rope _rope;
    private readonly int _motion;
    private readonly Contact[] _contacts;
    private readonly double _segment;
    private readonly double _end;
    private double[] _damage;
    private double[] _bends;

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
        _end = Math.Ceiling(length / _segment);
        (_damage, _bends) = (new double[(int)_end + 2], new double[(int)_end + 2]);
        _contacts = [.. bends.Index().Where(pair => pair.Item.Weight > 0 && pair.Item.Falls > 0).GroupBy(pair => rope.LawKey(pair.Index)).SelectMany(group =>
            group.Select((pair, place) => new Contact(pair.Index, place == 0, pair.Item.Falls / _segment, pair.Item.OffsetM / _segment, pair.Item.Weight)))];
    }

    public override void Carry(StateCodec state)
    {
        base.Carry(state);
        var (segment, length) = (_segment, _damage.Length);
        state.Carry(ref segment);
        state.Carry(ref _damage);
        state.Carry(ref _bends);
        state.Carry(ref _blindDamage);
        state.Carry(ref _blindBends);
        state.Carry(ref _thisPass);
        if (segment != _segment || length != _damage.Length)
        {
            // A revision changed the rope's route, so the old map no longer says where its worst spot is.
            (_blindDamage, _blindBends) = (_blindDamage + Summed(_damage).Max(), _blindBends + Summed(_bends).Max());
            (_damage, _bends) = (new double[length], new double[length]);
        }
    }

    protected override void Add(ReadOnlySpan<Step> steps, double share, StepFlags flags)
    {
        ref readonly var step = ref steps[_motion];
        _thisPass = step.Has(StepFlags.NewPass | StepFlags.Located | StepFlags.Recount) ? 0 : _thisPass;
        if (step.Distance == 0)
        {
            return;
        }

        var force = _rope.Force.At(Pose);
        var (a, b) = (_rope.Route.FallAt(step.From), _rope.Route.FallAt(step.To));
        var (shortest, longest) = a < b ? (a, b) : (b, a);
        var (perBend, pass, passBends) = (0.0, 0.0, 0.0);
        foreach (ref readonly var contact in _contacts.AsSpan())
        {
            perBend = contact.HasOwnLaw ? _rope.DamagePerBend(contact.Bend, force) : perBend;
            (pass, passBends) = (pass + contact.Weight * perBend, passBends + contact.Weight);
            if (shortest < longest)
            {
                Mark(contact.Falls * shortest + contact.Offset, share * contact.Weight, perBend);
                Mark(contact.Falls * longest + contact.Offset, -share * contact.Weight, perBend);
            }
        }

        // A blind pass counts once, at the highest force that it sees.
        if (step.Blind > 0 && pass > _thisPass)
        {
            _blindBends += _thisPass == 0 ? share * passBends : 0;
            _blindDamage += share * (pass - _thisPass);
            _thisPass = pass;
        }
    }

    protected override double Measure(Dictionary<string, double> figures)
    {
        var damage = Summed(_damage);
        var worst = damage.Max();
        figures["bends"] = Math.Round(Summed(_bends).Max() + _blindBends, 6);
        if (worst > 0)
        {
            var first = Array.FindIndex(damage, value => value >= worst * (1 - 1e-6));
            var count = damage.Skip(first).TakeWhile(value => value >= worst * (1 - 1e-6)).Count();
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
        var damage = Summed(_damage);
        var floor = damage.Max() * 1e-9;
        var length = Math.Max(Array.FindLastIndex(damage, value => value > floor) + 1, (int)Math.Ceiling(_rope.Route.LengthM / _segment - 1e-9));
        return new(_segment, [.. damage.Take(length).Select(value => value > floor ? (float)value : 0)]);
    }

    private static double[] Summed(double[] differences)
    {
        var sum = 0.0;
        return [.. differences.Select(difference => sum += difference)];
    }

    // Adds to all the rope beyond a point, given in segments. The segment that it lies in takes its share.
    private void Mark(double point, double bends, double perBend)
    {
        point = point < 0 ? 0 : point > _end ? _end : point;
        var index = double.ConvertToIntegerNative<int>(point);
        var beyond = (point - index) * bends;
        _bends[index] += bends - beyond;
        _bends[index + 1] += beyond;
        _damage[index] += (bends - beyond) * perBend;
        _damage[index + 1] += beyond * perBend;
    }

    /// <summary>A bend, with its falls and offset in segments.</summary>
    private readonly record struct Contact(int Bend, bool HasOwnLaw, double Falls, double Offset, double Weight);
}
