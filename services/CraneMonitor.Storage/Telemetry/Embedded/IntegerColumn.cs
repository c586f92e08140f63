namespace CraneMonitor.Storage.Telemetry.Embedded;

/// <summary>
/// Packs integers that change smoothly: their common divisor, the first of them, then blocks that each hold either
/// differences (a noisy load) or differences of differences (a clock, a moving hook), whichever is shorter.
/// The arithmetic wraps around, so any 64 bits come back exactly.
/// </summary>
internal static class IntegerColumn
{
    private const int BlockSize = 32;
    private const int AllZero = 63;
    private const int FirstLowBits = 16;

    /// <summary>Overwrites <paramref name="values"/>.</summary>
    public static void Write(BitWriter writer, Span<long> values)
    {
        if (values.IsEmpty)
        {
            return;
        }

        var first = values[0];
        var steps = values[1..];
        for (var i = values.Length - 1; i > 0; i--)
        {
            values[i] -= values[i - 1];
        }

        var divisor = DivideByCommonDivisor(steps);
        writer.WriteCode(ZigZag(first), FirstLowBits);
        writer.WriteCode((ulong)divisor, 1);
        for (var start = 0; start < steps.Length; start += BlockSize)
        {
            WriteBlock(
                writer,
                steps.Slice(start, Math.Min(BlockSize, steps.Length - start)),
                start == 0 ? 0 : steps[start - 1]
            );
        }
    }

    public static void Read(ref BitReader reader, scoped Span<long> values)
    {
        if (values.IsEmpty)
        {
            return;
        }

        var value = values[0] = UnZigZag(reader.ReadCode(FirstLowBits));
        var divisor = (long)reader.ReadCode(1);
        long step = 0;
        for (var start = 1; start < values.Length; start += BlockSize)
        {
            var secondOrder = reader.Read(1) == 1;
            var lowBits = (int)reader.Read(6);
            foreach (ref var slot in values.Slice(start, Math.Min(BlockSize, values.Length - start)))
            {
                step = (secondOrder ? step : 0) + (lowBits == AllZero ? 0 : UnZigZag(reader.ReadCode(lowBits)));
                slot = value += step * divisor;
            }
        }
    }

    private static void WriteBlock(BitWriter writer, ReadOnlySpan<long> steps, long stepBefore)
    {
        var (firstOrderBits, secondOrderBits, previous) = (0, 0, stepBefore);
        foreach (var step in steps)
        {
            firstOrderBits += BitWriter.BitLength(ZigZag(step));
            secondOrderBits += BitWriter.BitLength(ZigZag(step - previous));
            previous = step;
        }

        var secondOrder = secondOrderBits < firstOrderBits;
        var bits = Math.Min(firstOrderBits, secondOrderBits);
        var lowBits = bits == 0 ? AllZero : Math.Min(AllZero - 1, bits / steps.Length);
        writer.Write(secondOrder ? 1UL : 0, 1);
        writer.Write((ulong)lowBits, 6);
        previous = stepBefore;
        foreach (var step in bits == 0 ? [] : steps)
        {
            writer.WriteCode(ZigZag(secondOrder ? step - previous : step), lowBits);
            previous = step;
        }
    }

    // Sensors count in steps of their own, such as 5 kg, and a 32-bit float leaves 29 low bits of a double zero.
    private static long DivideByCommonDivisor(Span<long> steps)
    {
        ulong divisor = 0;
        for (var i = 0; i < steps.Length && divisor != 1; i++)
        {
            for (var other = (ulong)(steps[i] < 0 ? -steps[i] : steps[i]); other != 0; )
            {
                (divisor, other) = (other, divisor % other);
            }
        }

        foreach (ref var step in divisor > 1 ? steps : [])
        {
            step /= (long)divisor;
        }

        return (long)divisor;
    }

    private static ulong ZigZag(long value) => (ulong)((value << 1) ^ (value >> 63));

    private static long UnZigZag(ulong value) => (long)(value >> 1) ^ -(long)(value & 1);
}
