using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace CraneMonitor.Life.Mechanics;

/// <summary>
/// Numbers that go through one formula together: four of the processor's vectors, so that it works on the others while it
/// waits for one. No lane's result depends on its neighbours, or on how many there are. A comparison gives a mask, for
/// <see cref="Select"/>. One case alone fills all lanes.
/// </summary>
internal readonly struct Lanes
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    private readonly Vector<double> _a;
    private readonly Vector<double> _b;
    private readonly Vector<double> _c;
    private readonly Vector<double> _d;

    [MethodImpl(Inline)]
    private Lanes(Vector<double> a, Vector<double> b, Vector<double> c, Vector<double> d)
    {
        _a = a;
        _b = b;
        _c = c;
        _d = d;
    }

    /// <summary>16 with AVX2, and 8 without it or on Arm.</summary>
    public static int Count => 4 * Vector<double>.Count;

    public double First => _a.ToScalar();

    /// <summary>Of a mask: whether any lane is set.</summary>
    public bool Any
    {
        [MethodImpl(Inline)]
        get => Vector.AsVectorInt64(_a | _b | _c | _d) != Vector<long>.Zero;
    }

    /// <summary>Of a mask: a bit for each lane, the first lowest.</summary>
    public ulong Bits
    {
        [MethodImpl(Inline)]
        get => BitsOf(_a) | (BitsOf(_b) << Width) | (BitsOf(_c) << (2 * Width)) | (BitsOf(_d) << (3 * Width));
    }

    private static int Width => Vector<double>.Count;

    [MethodImpl(Inline)]
    public static implicit operator Lanes(double value)
    {
        var all = Vector.Create(value);
        return new(all, all, all, all);
    }

    [MethodImpl(Inline)]
    public static Lanes operator +(Lanes x, Lanes y) => new(x._a + y._a, x._b + y._b, x._c + y._c, x._d + y._d);

    [MethodImpl(Inline)]
    public static Lanes operator -(Lanes x, Lanes y) => new(x._a - y._a, x._b - y._b, x._c - y._c, x._d - y._d);

    [MethodImpl(Inline)]
    public static Lanes operator *(Lanes x, Lanes y) => new(x._a * y._a, x._b * y._b, x._c * y._c, x._d * y._d);

    [MethodImpl(Inline)]
    public static Lanes operator /(Lanes x, Lanes y) => new(x._a / y._a, x._b / y._b, x._c / y._c, x._d / y._d);

    [MethodImpl(Inline)]
    public static Lanes operator <(Lanes x, Lanes y) =>
        new(
            Vector.LessThan<double>(x._a, y._a),
            Vector.LessThan<double>(x._b, y._b),
            Vector.LessThan<double>(x._c, y._c),
            Vector.LessThan<double>(x._d, y._d)
        );

    [MethodImpl(Inline)]
    public static Lanes operator >(Lanes x, Lanes y) =>
        new(
            Vector.LessThan<double>(y._a, x._a),
            Vector.LessThan<double>(y._b, x._b),
            Vector.LessThan<double>(y._c, x._c),
            Vector.LessThan<double>(y._d, x._d)
        );

    [MethodImpl(Inline)]
    public static Lanes operator &(Lanes x, Lanes y) => new(x._a & y._a, x._b & y._b, x._c & y._c, x._d & y._d);

    [MethodImpl(Inline)]
    public static Lanes operator |(Lanes x, Lanes y) => new(x._a | y._a, x._b | y._b, x._c | y._c, x._d | y._d);

    [MethodImpl(Inline)]
    public static Lanes operator !(Lanes mask) => new(~mask._a, ~mask._b, ~mask._c, ~mask._d);

    [MethodImpl(Inline)]
    public static Lanes Equal(Lanes x, Lanes y) =>
        new(
            Vector.Equals<double>(x._a, y._a),
            Vector.Equals<double>(x._b, y._b),
            Vector.Equals<double>(x._c, y._c),
            Vector.Equals<double>(x._d, y._d)
        );

    [MethodImpl(Inline)]
    public static Lanes Load(ReadOnlySpan<double> values, int start)
    {
        var vectors = MemoryMarshal.Cast<double, Vector<double>>(values.Slice(start, Count));
        return new(vectors[0], vectors[1], vectors[2], vectors[3]);
    }

    /// <summary>A mask of the lanes that have any of these bits.</summary>
    [MethodImpl(Inline)]
    public static Lanes Has(ReadOnlySpan<long> flags, int start, long bits)
    {
        var vectors = MemoryMarshal.Cast<long, Vector<long>>(flags.Slice(start, Count));
        var wanted = Vector.Create(bits);
        return new(
            IsSet(vectors[0] & wanted),
            IsSet(vectors[1] & wanted),
            IsSet(vectors[2] & wanted),
            IsSet(vectors[3] & wanted)
        );
    }

    [MethodImpl(Inline)]
    public static Lanes Select(Lanes mask, Lanes x, Lanes otherwise) =>
        new(
            Vector.ConditionalSelect(mask._a, x._a, otherwise._a),
            Vector.ConditionalSelect(mask._b, x._b, otherwise._b),
            Vector.ConditionalSelect(mask._c, x._c, otherwise._c),
            Vector.ConditionalSelect(mask._d, x._d, otherwise._d)
        );

    [MethodImpl(Inline)]
    public static Lanes Max(Lanes x, Lanes y) =>
        new(
            Vector.MaxNative(x._a, y._a),
            Vector.MaxNative(x._b, y._b),
            Vector.MaxNative(x._c, y._c),
            Vector.MaxNative(x._d, y._d)
        );

    [MethodImpl(Inline)]
    public static Lanes Min(Lanes x, Lanes y) =>
        new(
            Vector.MinNative(x._a, y._a),
            Vector.MinNative(x._b, y._b),
            Vector.MinNative(x._c, y._c),
            Vector.MinNative(x._d, y._d)
        );

    [MethodImpl(Inline)]
    public static Lanes Abs(Lanes x) => new(Vector.Abs(x._a), Vector.Abs(x._b), Vector.Abs(x._c), Vector.Abs(x._d));

    [MethodImpl(Inline)]
    public static Lanes Floor(Lanes x) =>
        new(Vector.Floor(x._a), Vector.Floor(x._b), Vector.Floor(x._c), Vector.Floor(x._d));

    [MethodImpl(Inline)]
    public static Lanes Sqrt(Lanes x) =>
        new(Vector.SquareRoot(x._a), Vector.SquareRoot(x._b), Vector.SquareRoot(x._c), Vector.SquareRoot(x._d));

    [MethodImpl(Inline)]
    public static Lanes Hypot(Lanes x, Lanes y) => Sqrt(x * x + y * y);

    /// <summary>Right to 1e-12, and held within 2^±400. Zero where the base is not above zero.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static Lanes Pow(in Lanes value, in Lanes exponent)
    {
        var power =
            exponent
            * new Lanes(BaseTwo.Log(value._a), BaseTwo.Log(value._b), BaseTwo.Log(value._c), BaseTwo.Log(value._d));
        return new Lanes(BaseTwo.Exp(power._a), BaseTwo.Exp(power._b), BaseTwo.Exp(power._c), BaseTwo.Exp(power._d))
            & (value > 0);
    }

    [MethodImpl(Inline)]
    public void Store(Span<double> values, int start)
    {
        var vectors = MemoryMarshal.Cast<double, Vector<double>>(values.Slice(start, Count));
        vectors[0] = _a;
        vectors[1] = _b;
        vectors[2] = _c;
        vectors[3] = _d;
    }

    public double Greatest()
    {
        var (greatest, most) = (First, Vector.MaxNative(Vector.MaxNative(_a, _b), Vector.MaxNative(_c, _d)));
        for (var lane = 0; lane < Width; lane++)
        {
            greatest = Math.Max(greatest, most[lane]);
        }

        return greatest;
    }

    /// <summary>Adds the lanes one by one, so that a total does not depend on how its terms were grouped.</summary>
    [MethodImpl(Inline)]
    public double AddTo(double sum) => Add(Add(Add(Add(sum, _a), _b), _c), _d);

    // The compiler keeps only the line for this processor.
    [MethodImpl(Inline)]
    private static double Add(double sum, Vector<double> terms) =>
        Vector<double>.Count == 2 ? sum + terms[0] + terms[1]
        : Vector<double>.Count == 4 ? sum + terms[0] + terms[1] + terms[2] + terms[3]
        : Vector<double>.Count == 8
            ? sum + terms[0] + terms[1] + terms[2] + terms[3] + terms[4] + terms[5] + terms[6] + terms[7]
        : throw new PlatformNotSupportedException();

    [MethodImpl(Inline)]
    private static ulong BitsOf(Vector<double> mask) =>
        Vector<double>.Count == 2 ? mask.AsVector128().ExtractMostSignificantBits()
        : Vector<double>.Count == 4 ? mask.AsVector256().ExtractMostSignificantBits()
        : mask.AsVector512().ExtractMostSignificantBits();

    [MethodImpl(Inline)]
    private static Vector<double> IsSet(Vector<long> bits) =>
        Vector.AsVectorDouble(~Vector.Equals(bits, Vector<long>.Zero));
}
