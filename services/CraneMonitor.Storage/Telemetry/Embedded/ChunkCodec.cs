using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Storage.Telemetry.Embedded;

/// <summary>
/// The stored form of a run of samples: a version byte, the count, then a column each for time, the three switches together,
/// load, force, position and speed. Holds buffers, so one thread uses it at a time.
/// </summary>
internal sealed class ChunkCodec
{
    public const int MostSamples = 4096;
    private const int Version = 1;
    private const long AllSwitchBits = 0b11_11_11;

    private readonly BitWriter _writer = new();
    private readonly NumberColumn _column = new(MostSamples);
    private readonly long[] _times = new long[MostSamples];
    private readonly long[] _switches = new long[MostSamples];
    private readonly double[][] _numbers = [.. Enumerable.Range(0, 4).Select(_ => new double[MostSamples])];

    /// <summary>Valid until the next call.</summary>
    public ReadOnlySpan<byte> Encode(ReadOnlySpan<Sample> samples)
    {
        for (var i = 0; i < samples.Length; i++)
        {
            ref readonly var sample = ref samples[i];
            _times[i] = sample.Time;
            _switches[i] = (long)sample.BrakeClosed | ((long)sample.Estop << 2) | ((long)sample.Powered << 4);
            (_numbers[0][i], _numbers[1][i], _numbers[2][i], _numbers[3][i]) = (
                sample.LoadKg,
                sample.ForceKn,
                sample.PositionM,
                sample.SpeedMps
            );
        }

        _writer.Write(Version, 8);
        _writer.Write((ulong)samples.Length, 16);
        IntegerColumn.Write(_writer, _times.AsSpan(0, samples.Length));
        IntegerColumn.Write(_writer, _switches.AsSpan(0, samples.Length));
        foreach (var numbers in _numbers)
        {
            _column.Write(_writer, numbers.AsSpan(0, samples.Length));
        }

        return _writer.Finish();
    }

    /// <summary>Adds the chunk's samples from <paramref name="from"/> up to <paramref name="to"/> to the list.</summary>
    public void Decode(ReadOnlySpan<byte> chunk, List<Sample> samples, long from = 0, long to = long.MaxValue)
    {
        var reader = new BitReader(chunk);
        var (version, count) = (reader.Read(8), (int)reader.Read(16));
        if (version != Version || count > MostSamples)
        {
            throw new InvalidDataException("A chunk of telemetry is damaged, or from a newer version of CraneMonitor.");
        }

        IntegerColumn.Read(ref reader, _times.AsSpan(0, count));
        IntegerColumn.Read(ref reader, _switches.AsSpan(0, count));
        foreach (var numbers in _numbers)
        {
            _column.Read(ref reader, numbers.AsSpan(0, count));
        }

        if (!reader.IsAtEnd || _switches.AsSpan(0, count).ContainsAnyExceptInRange(0, AllSwitchBits))
        {
            throw new InvalidDataException("A chunk of telemetry is damaged.");
        }

        for (var i = 0; i < count && _times[i] < to; i++)
        {
            if (_times[i] >= from)
            {
                samples.Add(
                    new Sample(
                        _times[i],
                        _numbers[0][i],
                        _numbers[1][i],
                        _numbers[2][i],
                        _numbers[3][i],
                        (Switch)(_switches[i] & 3),
                        (Switch)((_switches[i] >> 2) & 3),
                        (Switch)(_switches[i] >> 4)
                    )
                );
            }
        }
    }
}
