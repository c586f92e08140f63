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
    private const double Ln2 = 0.6931471805599453;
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

    /// <summary>Right to 1e-12, and held within 2^±400. Zero where the base is not above zero.</summary>
    public static Lanes Pow(Lanes value, Lanes exponent)
    {
        // The framework's Log and Exp take three times as long, and switch path for all lanes when one is extreme.
        // Here value = m·2^e with m within √2 of 1, and ln m = 2·atanh((m − 1)/(m + 1)).
        var bits = Max(value, 1e-300)._values.AsInt64();
        var e = (bits - Vector512.Create(BitConverter.DoubleToInt64Bits(0.7071067811865476))) >> 52;
        var m = new Lanes((bits - (e << 52)).AsDouble());
        var s = (m - 1) / (m + 1);
        var (s2, s4) = (s * s, s * s * (s * s));
        var series = 1 + s2 * (1.0 / 3) + s4 * (1.0 / 5 + s2 * (1.0 / 7)) + s4 * s4 * (1.0 / 9 + s2 * (1.0 / 11) + s4 * (1.0 / 13 + s2 * (1.0 / 15)));
        var power = Min(Max(exponent * (new Lanes(Vector512.ConvertToDouble(e)) + s * series * (2 / Ln2)), -400), 400);

        // Then 2^power = 2^k·e^r, with k whole and r within ±ln 2/2.
        var k = Floor(power + 0.5);
        var r = (power - k) * Ln2;
        var (r2, r4) = (r * r, r * r * (r * r));
        var exp = 1 + r + r2 * (1.0 / 2 + r * (1.0 / 6)) + r4 * (1.0 / 24 + r * (1.0 / 120) + r2 * (1.0 / 720 + r * (1.0 / 5040)))
            + r4 * r4 * (1.0 / 40_320 + r * (1.0 / 362_880) + r2 * (1.0 / 3_628_800 + r * (1.0 / 39_916_800)));
        return new Lanes((exp._values.AsInt64() + (Vector512.ConvertToInt64Native(k._values) << 52)).AsDouble()) & (value > 0);
    }

    [MethodImpl(Inline)]
    public void Store(double[] values, int start) => _values.CopyTo(values, start);

    /// <summary>Adds the lanes one by one, so that a total does not depend on how its terms were grouped into eights.</summary>
    [MethodImpl(Inline)]
    public double AddTo(double sum) => sum + _values[0] + _values[1] + _values[2] + _values[3] + _values[4] + _values[5] + _values[6] + _values[7];
}
