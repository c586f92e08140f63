namespace CraneMonitor.Storage.Telemetry.Embedded;

/// <summary>
/// Packs one signal's numbers. Those that are short decimals are stored as scaled integers; any other, negative zero too,
/// as its bits. A column of forms says which is which, and where nothing was sent.
/// </summary>
internal sealed class NumberColumn(int capacity)
{
    private const long NotSent = 0;
    private const long Scaled = 1;
    private const long Bits = 2;

    private static readonly double[] Scales = [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9];

    private readonly long[] _forms = new long[capacity];
    private readonly long[] _scaled = new long[capacity];
    private readonly long[] _bits = new long[capacity];

    public void Write(BitWriter writer, ReadOnlySpan<double> values)
    {
        var decimals = DecimalsOf(values);
        var (scaled, bits) = (0, 0);
        for (var i = 0; i < values.Length; i++)
        {
            if (double.IsNaN(values[i]))
            {
                _forms[i] = NotSent;
            }
            else if (TryScale(values[i], decimals, out var integer))
            {
                (_forms[i], _scaled[scaled++]) = (Scaled, integer);
            }
            else
            {
                (_forms[i], _bits[bits++]) = (Bits, BitConverter.DoubleToInt64Bits(values[i]));
            }
        }

        writer.Write(scaled + bits > 0 ? 1UL : 0, 1);
        if (scaled + bits > 0)
        {
            writer.Write((ulong)decimals, 4);
            IntegerColumn.Write(writer, _forms.AsSpan(0, values.Length));
            IntegerColumn.Write(writer, _scaled.AsSpan(0, scaled));
            IntegerColumn.Write(writer, _bits.AsSpan(0, bits));
        }
    }

    public void Read(ref BitReader reader, scoped Span<double> values)
    {
        if (reader.Read(1) == 0)
        {
            values.Fill(double.NaN);
            return;
        }

        var decimals = (int)reader.Read(4);
        var forms = _forms.AsSpan(0, values.Length);
        IntegerColumn.Read(ref reader, forms);
        if (decimals >= Scales.Length || forms.ContainsAnyExceptInRange(NotSent, Bits))
        {
            throw new InvalidDataException("A chunk of telemetry holds numbers of an unknown form.");
        }

        var scale = Scales[decimals];
        IntegerColumn.Read(ref reader, _scaled.AsSpan(0, forms.Count(Scaled)));
        IntegerColumn.Read(ref reader, _bits.AsSpan(0, forms.Count(Bits)));
        var (scaled, bits) = (0, 0);
        for (var i = 0; i < values.Length; i++)
        {
            values[i] = forms[i] switch
            {
                Scaled => _scaled[scaled++] / scale,
                Bits => BitConverter.Int64BitsToDouble(_bits[bits++]),
                _ => double.NaN,
            };
        }
    }

    private static int DecimalsOf(ReadOnlySpan<double> values)
    {
        var most = 0;
        foreach (var value in values)
        {
            for (var decimals = most; decimals < Scales.Length && !double.IsNaN(value); decimals++)
            {
                if (TryScale(value, decimals, out _))
                {
                    most = decimals;
                    break;
                }
            }
        }

        return most;
    }

    // The test is the reader's own division, so what passes comes back exactly.
    private static bool TryScale(double value, int decimals, out long integer)
    {
        integer = (long)Math.Round(value * Scales[decimals]);
        return Math.Abs(value) < 1e9
            && BitConverter.DoubleToInt64Bits(integer / Scales[decimals]) == BitConverter.DoubleToInt64Bits(value);
    }
}
