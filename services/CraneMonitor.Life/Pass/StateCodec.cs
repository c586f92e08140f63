using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Pass;

/// <summary>Has state that one run of the pass hands to the next.</summary>
internal interface ICarried
{
    /// <summary>Names every field once, in a fixed order, for both saving and loading.</summary>
    void Carry(StateCodec state);
}

/// <summary>
/// Saves or loads state bit for bit, as little-endian words of 64 bits on every platform. A byte before each eight
/// words
/// has a bit for each, and those that are zero are left out. Deflate takes several times as long to save a fifth more,
/// since most of the rest is the digits of a rope's damage.
/// </summary>
internal sealed class StateCodec
{
    private const int WordsInGroup = 8;

    [ThreadStatic]
    private static byte[]? _spare;

    private byte[] _bytes;
    private int _at;
    private int _maskAt;
    private int _words;

    private StateCodec(byte[] bytes, int at, bool isLoading) => (_bytes, _at, IsLoading) = (bytes, at, isLoading);

    public bool IsLoading { get; }

    /// <summary>
    /// Of the checkpoint. A field that a format added is not in an older one, and keeps its first value.
    /// </summary>
    public int Format { get; private init; } = Checkpoint.Format;

    /// <summary>The bytes are good until this thread saves again.</summary>
    public static ArraySegment<byte> Save(ICarried carried)
    {
        var state = new StateCodec(_spare ?? new byte[1024], 0, isLoading: false);
        carried.Carry(state);
        _spare = state._bytes;
        return new(state._bytes, 0, state._at);
    }

    public static void Load(ICarried carried, ArraySegment<byte> bytes, int format = Checkpoint.Format)
    {
        var state = new StateCodec(bytes.Array!, bytes.Offset, isLoading: true) { Format = format };
        carried.Carry(state);
        if (state._at != bytes.Offset + bytes.Count)
        {
            throw new FormatException("The state has another length than was saved.");
        }
    }

    public void Carry(ref long value) => Carry(new Span<long>(ref value));

    public void Carry(ref double value) => Carry(ref Unsafe.As<double, long>(ref value));

    public void Carry(ref int value) => value = (int)Carried(value);

    public void Carry(ref bool value) => value = Carried(value ? 1 : 0) != 0;

    public void Carry(ref Switch value) => value = (Switch)Carried((long)value);

    public void CarryFlags<TFlags>(ref TFlags value)
        where TFlags : struct, Enum =>
        value = Unsafe.BitCast<int, TFlags>((int)Carried(Unsafe.BitCast<TFlags, int>(value)));

    /// <summary>On loading, the array takes the length that was saved.</summary>
    public void Carry(ref double[] values)
    {
        Array.Resize(ref values, CarriedLength(values.Length));
        Carry(MemoryMarshal.Cast<double, long>(values.AsSpan()));
    }

    /// <summary>
    /// One value for each spot of a part. If a revision has changed the spots, each takes the worst that was saved.
    /// </summary>
    public void CarryEach(ref double[] values)
    {
        var length = values.Length;
        Carry(ref values);
        if (values.Length != length)
        {
            values = [.. Enumerable.Repeat(values.Max(), length)];
        }
    }

    public void Carry(ref string text)
    {
        var letters = new char[CarriedLength(text.Length)];
        for (var index = 0; index < letters.Length; index++)
        {
            letters[index] = (char)Carried(IsLoading ? 0 : text[index]);
        }

        text = new string(letters);
    }

    public void Carry(ref Sample sample)
    {
        var (time, load, force, position, speed, brake, estop, powered) = sample;
        Carry(ref time);
        Carry(ref load);
        Carry(ref force);
        Carry(ref position);
        Carry(ref speed);
        Carry(ref brake);
        Carry(ref estop);
        Carry(ref powered);
        sample = new Sample(time, load, force, position, speed, brake, estop, powered);
    }

    /// <summary>The value itself when saving, and the saved one when loading.</summary>
    public long Carried(long value)
    {
        Carry(ref value);
        return value;
    }

    // A damaged length must not allocate more than the bytes could fill.
    private int CarriedLength(int length) =>
        Carried(length) is >= 0 and var carried && (!IsLoading || carried <= (_bytes.Length - _at + 1L) * WordsInGroup)
            ? (int)carried
            : throw new FormatException("A length lies beyond the end of the state.");

    private void Carry(Span<long> words)
    {
        var room = _at + words.Length * (sizeof(long) + 1);
        if (!IsLoading && room > _bytes.Length)
        {
            Array.Resize(ref _bytes, 2 * room);
        }

        var (bytes, at, maskAt, count, isLoading) = (_bytes, _at, _maskAt, _words, IsLoading);
        foreach (ref var word in words)
        {
            var bit = 1 << (count++ % WordsInGroup);
            maskAt = bit == 1 ? at++ : maskAt;
            if (isLoading)
            {
                word = (bytes[maskAt] & bit) == 0 ? 0 : BinaryPrimitives.ReadInt64LittleEndian(bytes.AsSpan(at));
            }
            else
            {
                bytes[maskAt] = (byte)((bytes[maskAt] & (bit - 1)) | (word == 0 ? 0 : bit));
                BinaryPrimitives.WriteInt64LittleEndian(bytes.AsSpan(at), word);
            }

            at += (bytes[maskAt] & bit) == 0 ? 0 : sizeof(long);
        }

        (_at, _maskAt, _words) = (at, maskAt, count);
    }
}
