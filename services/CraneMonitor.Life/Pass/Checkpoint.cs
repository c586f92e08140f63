using System.Text;
using CraneMonitor.Life.Components;

namespace CraneMonitor.Life.Pass;

/// <summary>
/// The saved form of a pass: a version byte, the time, and each part's state under its name. Names let a later revision
/// of the machine resume from it: a part that it adds starts at zero, and knows that it does.
/// </summary>
internal static class Checkpoint
{
    public const byte Format = 2;

    // One for each thread, because a buffer that grows anew for every checkpoint would land on the large-object heap.
    [ThreadStatic]
    private static MemoryStream? _buffer;

    public static byte[] Save(long time, IEnumerable<(string Name, ICarried State)> parts)
    {
        var output = _buffer ??= new MemoryStream();
        output.SetLength(0);
        using var writer = new BinaryWriter(output, Encoding.UTF8, leaveOpen: true);
        writer.Write(Format);
        writer.Write(time);
        foreach (var (name, state) in parts)
        {
            var bytes = StateCodec.Save(state);
            writer.Write(name);
            writer.Write(bytes.Count);
            writer.Write(bytes.AsSpan());
        }

        writer.Write("");
        return output.ToArray();
    }

    /// <summary>Gives the time of the last sample.</summary>
    public static long Load(byte[] checkpoint, IEnumerable<(string Name, ICarried State)> parts)
    {
        if (checkpoint is [> Format, ..])
        {
            throw new InputException(
                $"A checkpoint has format {checkpoint[0]}, from a newer CraneMonitor. Run that version, or a later one."
            );
        }

        try
        {
            return Read(checkpoint, parts.ToDictionary(part => part.Name, part => part.State));
        }
        catch (Exception error)
            when (error
                    is IOException
                        or FormatException
                        or ArgumentException
                        or IndexOutOfRangeException
                        or OverflowException
            )
        {
            throw new InputException(
                "A checkpoint is cut short or damaged. Restore it from a backup, or recompute the machine."
            );
        }
    }

    private static long Read(byte[] checkpoint, Dictionary<string, ICarried> byName)
    {
        using var reader = new BinaryReader(new MemoryStream(checkpoint));
        var format = reader.ReadByte();
        var time = format > 0 ? reader.ReadInt64() : throw new FormatException();
        while (reader.ReadString() is { Length: > 0 } name)
        {
            var length = reader.ReadInt32();
            var bytes = new ArraySegment<byte>(checkpoint, (int)reader.BaseStream.Position, length);
            reader.BaseStream.Position += length;
            if (byName.Remove(name, out var state))
            {
                StateCodec.Load(state, bytes, format);
            }
        }

        foreach (var added in byName.Values.OfType<Wear>())
        {
            added.BeginLate();
        }

        return time;
    }
}
