using System.Runtime.InteropServices;
using CraneMonitor.Life.Pass;

namespace CraneMonitor.Ledger;

/// <summary>
/// A machine's rope maps in one value. They are written at every update, and as JSON would cost more than the pass.
/// After a byte for the format, each is its component's id, its segment length, its count and its 32-bit numbers, little-endian.
/// </summary>
internal static class StoredRopeMaps
{
    private const byte Format = 1;

    public static byte[] Write(MachineTotals totals)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        writer.Write(Format);
        foreach (var part in totals.Components)
        {
            if (part.Map is { } map)
            {
                writer.Write(part.Id);
                writer.Write(map.SegmentM);
                writer.Write(map.Damage.Count);
                writer.Write(MemoryMarshal.AsBytes((map.Damage as float[] ?? [.. map.Damage]).AsSpan()));
            }
        }

        return bytes.ToArray();
    }

    public static RopeMap? Read(byte[]? stored, string component)
    {
        if (stored is not [Format, ..])
        {
            return null;
        }

        using var reader = new BinaryReader(new MemoryStream(stored, 1, stored.Length - 1));
        while (reader.BaseStream.Position < reader.BaseStream.Length)
        {
            var (id, segmentM, damage) = (reader.ReadString(), reader.ReadDouble(), new float[reader.ReadInt32()]);
            reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(damage.AsSpan()));
            if (id == component)
            {
                return new RopeMap(segmentM, damage);
            }
        }

        return null;
    }
}
