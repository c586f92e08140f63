using System.Numerics;
using System.Runtime.CompilerServices;

namespace CraneMonitor.Life.Mechanics;

/// <summary>
/// The logarithm and the power of two. The framework's take three times as long, and switch path for all lanes when one is
/// extreme. These use only instructions that every processor has and rounds alike: none is fused, and none converts an integer.
/// </summary>
internal static class BaseTwo
{
    private const double Ln2 = 0.6931471805599453;
    private const int FractionBits = 52;
    private const long RootOfHalfBits = 0x3FE6A09E667F3BCD;

    // A whole number that is added to this stands in the lowest bits of the sum, and the other way about.
    private const double Shifter = 1.5 * (1L << FractionBits);

    // Keeps the exponent above zero, since AVX2 cannot shift a negative long.
    private const long Bias = 1024;

    /// <summary>Of 1e-300 where the value is less.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Log(Vector<double> value)
    {
        // value = m·2^e with m within √2 of 1, and ln m = 2·atanh((m − 1)/(m + 1)).
        var bits = Vector.AsVectorInt64(Vector.MaxNative(value, All(1e-300))) + Vector.Create(Bias << FractionBits);
        var biased = (bits - Vector.Create(RootOfHalfBits)) >>> FractionBits;
        var m = Vector.AsVectorDouble(bits - (biased << FractionBits));
        var e = (Vector.AsVectorDouble(biased) | All(Shifter)) - All(Shifter + Bias);
        var s = (m - All(1)) / (m + All(1));
        var s2 = s * s;
        var s4 = s2 * s2;
        var series =
            All(1)
            + s2 * (1.0 / 3)
            + s4 * (All(1.0 / 5) + s2 * (1.0 / 7))
            + s4 * s4 * (All(1.0 / 9) + s2 * (1.0 / 11) + s4 * (All(1.0 / 13) + s2 * (1.0 / 15)));
        return e + s * series * (2 / Ln2);
    }

    /// <summary>Held within 2^±400.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Exp(Vector<double> power)
    {
        // 2^power = 2^k·e^r, with k whole and r within ±ln 2/2.
        power = Vector.MinNative(Vector.MaxNative(power, All(-400)), All(400));
        var k = Vector.Floor(power + All(0.5));
        var r = (power - k) * Ln2;
        var r2 = r * r;
        var r4 = r2 * r2;
        var series =
            All(1)
            + r
            + r2 * (All(1.0 / 2) + r * (1.0 / 6))
            + r4 * (All(1.0 / 24) + r * (1.0 / 120) + r2 * (All(1.0 / 720) + r * (1.0 / 5040)))
            + r4
                * r4
                * (All(1.0 / 40_320) + r * (1.0 / 362_880) + r2 * (All(1.0 / 3_628_800) + r * (1.0 / 39_916_800)));
        return Vector.AsVectorDouble(
            Vector.AsVectorInt64(series) + (Vector.AsVectorInt64(k + All(Shifter)) << FractionBits)
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> All(double value) => Vector.Create(value);
}
