using System.Buffers;
using System.Buffers.Binary;
using System.Numerics;

namespace CraneMonitor.Storage.Telemetry.Embedded;

/// <summary>Writes bits, the lowest first.</summary>
internal sealed class BitWriter
{
    private readonly ArrayBufferWriter<byte> _bytes = new();
    private ulong _pending;
    private int _pendingBits;

    /// <summary>Writes the low <paramref name="bits"/> (0 to 64) of the value.</summary>
    public void Write(ulong value, int bits)
    {
        if (bits > 32)
        {
            Write(value, 32);
            (value, bits) = (value >> 32, bits - 32);
        }

        _pending |= (value & ((1UL << bits) - 1)) << _pendingBits;
        _pendingBits += bits;
        if (_pendingBits >= 32)
        {
            Emit(4);
            _pending >>= 32;
            _pendingBits -= 32;
        }
    }

    /// <summary>
    /// An exponential Golomb code: the bit length of what lies above the low bits, in unary, then the value without its leading one.
    /// It is short near 2^lowBits, and an outlier costs only twice its own length.
    /// </summary>
    public void WriteCode(ulong value, int lowBits)
    {
        var length = BitLength(value >> lowBits);
        Write(0, length);
        Write(1, 1);
        Write(value, lowBits + Math.Max(length - 1, 0));
    }

    /// <summary>The bytes written, valid until the next write, which starts afresh.</summary>
    public ReadOnlySpan<byte> Finish()
    {
        Emit((_pendingBits + 7) / 8);
        (_pending, _pendingBits) = (0, 0);
        var written = _bytes.WrittenSpan;
        _bytes.ResetWrittenCount();
        return written;
    }

    public static int BitLength(ulong value) => 64 - BitOperations.LeadingZeroCount(value);

    private void Emit(int bytes)
    {
        BinaryPrimitives.WriteUInt32LittleEndian(_bytes.GetSpan(4), (uint)_pending);
        _bytes.Advance(bytes);
    }
}
