using System.Buffers;
using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Pass;

/// <summary>Has state that one run of the pass hands to the next.</summary>
internal interface ICarried
{
    /// <summary>Names every field once, in a fixed order, for both saving and loading.</summary>
    void Carry(StateCodec state);
}

/// <summary>Saves or loads state bit for bit, little-endian on every platform.</summary>
internal sealed class StateCodec
{
    private readonly ArrayBufferWriter<byte>? _output;
    private ReadOnlyMemory<byte> _input;

    private StateCodec(ArrayBufferWriter<byte>? output, ReadOnlyMemory<byte> input) => (_output, _input) = (output, input);

    public bool IsLoading => _output is null;

    public static ReadOnlySpan<byte> Save(ICarried carried)
    {
        var output = new ArrayBufferWriter<byte>();
        carried.Carry(new StateCodec(output, default));
        return output.WrittenSpan;
    }

    public static void Load(ICarried carried, ReadOnlyMemory<byte> bytes) => carried.Carry(new StateCodec(null, bytes));

    public void Carry(ref long value)
    {
        if (_output is null)
        {
            value = BinaryPrimitives.ReadInt64LittleEndian(_input.Span);
            _input = _input[sizeof(long)..];
        }
        else
        {
            BinaryPrimitives.WriteInt64LittleEndian(_output.GetSpan(sizeof(long)), value);
            _output.Advance(sizeof(long));
        }
    }

    public void Carry(ref double value) => Carry(ref Unsafe.As<double, long>(ref value));

    public void Carry(ref int value) => value = (int)Carried(value);

    public void Carry(ref bool value) => value = Carried(value ? 1 : 0) != 0;

    public void Carry(ref Switch value) => value = (Switch)Carried((long)value);

    public void CarryFlags<TFlags>(ref TFlags value)
        where TFlags : struct, Enum => value = Unsafe.BitCast<int, TFlags>((int)Carried(Unsafe.BitCast<TFlags, int>(value)));

    /// <summary>On loading, the array takes the length that was saved.</summary>
    public void Carry(ref double[] values)
    {
        Array.Resize(ref values, (int)Carried(values.Length));
        foreach (ref var value in values.AsSpan())
        {
            Carry(ref value);
        }
    }

    /// <summary>One value for each spot of a part. If a revision has changed the spots, each takes the worst that was saved.</summary>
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
        var letters = new char[Carried(text.Length)];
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
}
