using System.Buffers.Binary;
using System.Numerics;

namespace CraneMonitor.Storage.Telemetry.Embedded;

/// <summary>Reads what <see cref="BitWriter"/> wrote.</summary>
internal ref struct BitReader(ReadOnlySpan<byte> bytes)
{
    private readonly ReadOnlySpan<byte> _bytes = bytes;
    private int _position;

    /// <summary>Only the padding of the last byte is left.</summary>
    public readonly bool IsAtEnd => (_bytes.Length * 8) - _position < 8;

    public ulong Read(int bits)
    {
        if (bits > 32)
        {
            var low = Read(32);
            return low | (Read(bits - 32) << 32);
        }

        var value = Peek() & ((1UL << bits) - 1);
        Skip(bits);
        return value;
    }

    public ulong ReadCode(int lowBits)
    {
        var length = 0;
        uint next;
        while ((next = (uint)Peek()) == 0)
        {
            Skip(32);
            length += 32;
        }

        var zeros = BitOperations.TrailingZeroCount(next);
        Skip(zeros + 1);
        length += zeros;
        if (lowBits + length > 64)
        {
            throw new InvalidDataException("A chunk of telemetry holds a number of more than 64 bits.");
        }

        return length == 0 ? Read(lowBits) : Read(lowBits + length - 1) | (1UL << (lowBits + length - 1));
    }

    private void Skip(int bits)
    {
        _position += bits;
        if (_position > _bytes.Length * 8)
        {
            throw new InvalidDataException("A chunk of telemetry is cut short.");
        }
    }

    private readonly ulong Peek()
    {
        var rest = _bytes[(_position >> 3)..];
        if (!BinaryPrimitives.TryReadUInt64LittleEndian(rest, out var word))
        {
            for (var i = 0; i < rest.Length; i++)
            {
                word |= (ulong)rest[i] << (8 * i);
            }
        }

        return word >> (_position & 7);
    }
}
