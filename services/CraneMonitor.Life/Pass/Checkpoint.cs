using System.IO.Compression;
using CraneMonitor.Life.Components;

namespace CraneMonitor.Life.Pass;

/// <summary>
/// The saved form of a pass: a version byte, then, deflated, the time and each part's state under its name. Names let a
/// later revision of the machine resume from it: a part that it adds starts at zero, and knows that it does.
/// </summary>
internal static class Checkpoint
{
    private const byte Version = 1;

    public static byte[] Save(long time, IEnumerable<(string Name, ICarried State)> parts, CompressionLevel compression)
    {
        var output = new MemoryStream();
        output.WriteByte(Version);
        using (var writer = new BinaryWriter(new BufferedStream(new DeflateStream(output, compression))))
        {
            writer.Write(time);
            foreach (var (name, state) in parts)
            {
                var bytes = StateCodec.Save(state);
                writer.Write(name);
                writer.Write(bytes.Length);
                writer.Write(bytes);
            }

            writer.Write("");
        }

        return output.ToArray();
    }

    /// <summary>Gives the time of the last sample.</summary>
    public static long Load(byte[] checkpoint, IEnumerable<(string Name, ICarried State)> parts)
    {
        if (checkpoint[0] != Version)
        {
            throw new InputException($"A checkpoint has format {checkpoint[0]}, from a newer CraneMonitor. Run that version, or a later one.");
        }

        var byName = parts.ToDictionary(part => part.Name, part => part.State);
        using var reader = new BinaryReader(new BufferedStream(new DeflateStream(new MemoryStream(checkpoint, 1, checkpoint.Length - 1), CompressionMode.Decompress)));
        var time = reader.ReadInt64();
        while (reader.ReadString() is { Length: > 0 } name)
        {
            var bytes = reader.ReadBytes(reader.ReadInt32());
            if (byName.Remove(name, out var state))
            {
                StateCodec.Load(state, bytes);
            }
        }

        foreach (var added in byName.Values.OfType<Wear>())
        {
            added.BeginLate();
        }

        return time;
    }
}
