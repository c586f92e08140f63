using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace CraneMonitor.Life.Mechanics;

/// <summary>
/// Eight numbers that go through one formula together, with vector instructions where the processor has them. No lane's
/// result depends on its neighbours. A comparison gives a mask, for <see cref="Select"/>. One case alone fills all eight.
/// </summary>
internal readonly struct Lanes(Vector512<double> values)
{
    public const int Count = 8;
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    private readonly Vector512<double> _values = values;

    public double First => _values.ToScalar();

    /// <summary>Of a mask: whether any lane is set.</summary>
    public bool Any => _values.AsInt64() != Vector512<long>.Zero;

    [MethodImpl(Inline)]
    public static implicit operator Lanes(double value) => new(Vector512.Create(value));

    [MethodImpl(Inline)]
    public static Lanes operator +(Lanes a, Lanes b) => new(a._values + b._values);

    [MethodImpl(Inline)]
    public static Lanes operator -(Lanes a, Lanes b) => new(a._values - b._values);

    [MethodImpl(Inline)]
    public static Lanes operator *(Lanes a, Lanes b) => new(a._values * b._values);

    [MethodImpl(Inline)]
    public static Lanes operator /(Lanes a, Lanes b) => new(a._values / b._values);

    [MethodImpl(Inline)]
    public static Lanes operator <(Lanes a, Lanes b) => new(Vector512.LessThan(a._values, b._values));

    [MethodImpl(Inline)]
    public static Lanes operator >(Lanes a, Lanes b) => b < a;

    [MethodImpl(Inline)]
    public static Lanes operator &(Lanes a, Lanes b) => new(a._values & b._values);

    [MethodImpl(Inline)]
    public static Lanes operator !(Lanes mask) => new(~mask._values);

    [MethodImpl(Inline)]
    public static Lanes Load(double[] values, int start) => new(Vector512.Create(values, start));

    /// <summary>A mask of the lanes that have any of these bits.</summary>
    [MethodImpl(Inline)]
    public static Lanes Has(Vector512<long> flags, long bits) => new(~Vector512.Equals(flags & Vector512.Create(bits), Vector512<long>.Zero).AsDouble());

    [MethodImpl(Inline)]
    public static Lanes Select(Lanes mask, Lanes ifSet, Lanes otherwise) => new(Vector512.ConditionalSelect(mask._values, ifSet._values, otherwise._values));

    [MethodImpl(Inline)]
    public static Lanes Max(Lanes a, Lanes b) => new(Vector512.MaxNative(a._values, b._values));

    [MethodImpl(Inline)]
    public static Lanes Min(Lanes a, Lanes b) => new(Vector512.MinNative(a._values, b._values));

    [MethodImpl(Inline)]
    public static Lanes Abs(Lanes a) => new(Vector512.Abs(a._values));

    [MethodImpl(Inline)]
    public static Lanes Floor(Lanes a) => new(Vector512.Floor(a._values));

    [MethodImpl(Inline)]
    public static Lanes Sqrt(Lanes a) => new(Vector512.Sqrt(a._values));

    [MethodImpl(Inline)]
    public static Lanes Hypot(Lanes a, Lanes b) => Sqrt(a * a + b * b);

    /// <summary>Zero where the base is not above zero.</summary>
    public static Lanes Pow(Lanes value, Lanes exponent)
    {
        // Past these bounds Exp would take another path for all lanes, and a lane's last bit would depend on its neighbours.
        var power = exponent * new Lanes(Vector512.Log(Max(value, 1e-300)._values));
        return new Lanes(Vector512.Exp(Min(Max(power, -300), 300)._values)) & (value > 0);
    }

    [MethodImpl(Inline)]
    public void Store(double[] values, int start) => _values.CopyTo(values, start);

    /// <summary>Adds the lanes one by one, so that a total does not depend on how its terms were grouped into eights.</summary>
    [MethodImpl(Inline)]
    public double AddTo(double sum) => sum + _values[0] + _values[1] + _values[2] + _values[3] + _values[4] + _values[5] + _values[6] + _values[7];
}
