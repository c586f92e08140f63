using System.Buffers.Binary;
using System.Text;
using CraneMonitor.Life.Machines;

namespace CraneMonitor.Life.Pass;

/// <summary>
/// The saved form of a pass: a version byte, the time, each part's state under its name, and a checksum. A name is a
/// word and the ids that it is about, so a later revision of the machine can resume from it.
/// </summary>
internal sealed class Checkpoint
{
    public const byte Format = 2;

    private const string EraName = "era";

    // One for each thread, because a buffer that grows anew for every checkpoint would land on the large-object heap.
    [ThreadStatic]
    private static MemoryStream? _buffer;

    private readonly int _format;
    private readonly Dictionary<string, ArraySegment<byte>> _states = [];

    private Checkpoint(byte[] bytes)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes));
        _format = reader.ReadByte();
        Time = _format > 0 ? reader.ReadInt64() : throw new FormatException();
        while (reader.ReadString() is { Length: > 0 } name)
        {
            var length = reader.ReadInt32();
            _states[name] = new ArraySegment<byte>(bytes, (int)reader.BaseStream.Position, length);
            reader.BaseStream.Position += length;
        }

        // Release 0.1.0 wrote no checksum.
        var rest = bytes.AsSpan((int)reader.BaseStream.Position);
        if (!rest.IsEmpty && BinaryPrimitives.ReadUInt32LittleEndian(rest) != Crc32C.Of(bytes.AsSpan(..^rest.Length)))
        {
            throw new FormatException();
        }

        Era = _states.Remove(EraName, out var era) ? BinaryPrimitives.ReadUInt16LittleEndian(era) : 0;
    }

    /// <summary>Of the last sample.</summary>
    public long Time { get; }

    /// <summary>How many modifications the pass had gone through.</summary>
    public int Era { get; }

    public static byte[] Save(long time, int era, IEnumerable<(string Name, ICarried State)> parts)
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

        if (era > 0)
        {
            writer.Write(EraName);
            writer.Write(sizeof(ushort));
            writer.Write((ushort)era);
        }

        writer.Write("");
        writer.Write(Crc32C.Of(output.GetBuffer().AsSpan(0, (int)output.Length)));
        return output.ToArray();
    }

    public static Checkpoint Read(byte[] bytes)
    {
        if (bytes is [> Format, ..])
        {
            throw new InputException(
                $"A checkpoint has format {bytes[0]}, from a newer CraneMonitor. Run that version, or a later one."
            );
        }

        try
        {
            return new Checkpoint(bytes);
        }
        catch (Exception error) when (IsDamage(error))
        {
            throw Damaged();
        }
    }

    /// <summary>Gives those parts for which it has no state.</summary>
    public List<ICarried> LoadInto(Machine machine, IEnumerable<(string Name, ICarried State)> parts)
    {
        List<ICarried> missing = [];
        foreach (var (name, state) in parts)
        {
            if (Find(name, machine) is not { } bytes)
            {
                missing.Add(state);
                continue;
            }

            try
            {
                StateCodec.Load(state, bytes, _format);
            }
            catch (Exception error) when (IsDamage(error))
            {
                throw Damaged();
            }
        }

        return missing;
    }

    private static bool IsDamage(Exception error) =>
        error is IOException or FormatException or ArgumentException or IndexOutOfRangeException or OverflowException;

    private static InputException Damaged() =>
        new("A checkpoint is cut short or damaged. Restore it from a backup, or recompute the machine.");

    private ArraySegment<byte>? Find(string name, Machine machine)
    {
        if (_states.TryGetValue(name, out var state))
        {
            return state;
        }

        foreach (var (savedName, saved) in _states)
        {
            var words = savedName.Split(' ');
            if (string.Join(' ', [words[0], .. words[1..].Select(machine.CurrentId)]) == name)
            {
                return saved;
            }
        }

        return null;
    }
}
