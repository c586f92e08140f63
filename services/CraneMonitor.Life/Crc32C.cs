using System.Buffers.Binary;
using System.Numerics;

namespace CraneMonitor.Life;

/// <summary>The checksum of stored chunks and checkpoints. Most processors have an instruction for it.</summary>
internal static class Crc32C
{
    /// <param name="before">The checksum of the bytes that come before these.</param>
    public static uint Of(ReadOnlySpan<byte> bytes, uint before = 0)
    {
        var crc = ~before;
        for (; bytes.Length >= sizeof(ulong); bytes = bytes[sizeof(ulong)..])
        {
            crc = BitOperations.Crc32C(crc, BinaryPrimitives.ReadUInt64LittleEndian(bytes));
        }

        foreach (var one in bytes)
        {
            crc = BitOperations.Crc32C(crc, one);
        }

        return ~crc;
    }
}
