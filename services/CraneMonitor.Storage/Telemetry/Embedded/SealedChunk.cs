using System.Buffers;
using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Text;
using CraneMonitor.Life;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Storage.Telemetry.Embedded;

/// <summary>Whose samples a series holds.</summary>
internal sealed record SeriesName(string Machine, string Motion)
{
    /// <summary>What a chunk's checksum covers of it.</summary>
    public byte[] ToBytes() => Encoding.UTF8.GetBytes($"{Machine}\0{Motion}");
}

/// <summary>
/// A chunk as the store keeps it: the byte 2, a CRC-32C, and what <see cref="ChunkCodec"/> wrote. The checksum also
/// covers the row's times, count, machine and motion. Release 0.1.0 stored the codec's bytes alone, which begin with 1.
/// Holds buffers, so one thread uses it at a time.
/// </summary>
internal sealed class SealedChunk
{
    private const byte Version = 2;
    private const int HeaderLength = 5;

    private readonly ChunkCodec _codec = new();
    private readonly ArrayBufferWriter<byte> _bytes = new();

    public static bool HasChecksum(ReadOnlySpan<byte> data) => data.Length > HeaderLength && data[0] == Version;

    /// <summary>Whether a chunk that has a checksum was written with this name and span.</summary>
    public static bool Matches(ReadOnlySpan<byte> data, SeriesName name, ChunkSpan span) =>
        BinaryPrimitives.ReadUInt32LittleEndian(data[1..]) == Checksum(data[HeaderLength..], name, span);

    /// <summary>Valid until the next call.</summary>
    public ReadOnlySpan<byte> Seal(SeriesName name, ReadOnlySpan<Sample> samples)
    {
        var body = _codec.Encode(samples);
        Span<byte> header = stackalloc byte[HeaderLength];
        header[0] = Version;
        BinaryPrimitives.WriteUInt32LittleEndian(header[1..], Checksum(body, name, ChunkSpan.Of(0, samples)));
        _bytes.ResetWrittenCount();
        _bytes.Write(header);
        _bytes.Write(body);
        return _bytes.WrittenSpan;
    }

    /// <summary>Adds all the chunk's samples to the list.</summary>
    /// <exception cref="InvalidDataException">It is damaged, or is not the chunk that its row says.</exception>
    public void Open(ReadOnlySpan<byte> data, SeriesName name, ChunkSpan span, List<Sample> samples)
    {
        if (HasChecksum(data) && !Matches(data, name, span))
        {
            throw new InvalidDataException("A chunk of telemetry does not match its checksum.");
        }

        if (Decode(data, span.Id, samples) != span)
        {
            throw new InvalidDataException("A chunk of telemetry does not match its row.");
        }
    }

    /// <summary>Adds the samples without a look at the checksum, and gives the span that they really have.</summary>
    /// <exception cref="InvalidDataException">The store can never have written them.</exception>
    public ChunkSpan Decode(ReadOnlySpan<byte> data, long id, List<Sample> samples)
    {
        var start = samples.Count;
        _codec.Decode(HasChecksum(data) ? data[HeaderLength..] : data, samples, long.MinValue);
        var added = CollectionsMarshal.AsSpan(samples)[start..];
        if (added.IsEmpty || (!HasChecksum(data) && !ArePossible(added)))
        {
            throw new InvalidDataException("A chunk of telemetry holds impossible samples.");
        }

        return ChunkSpan.Of(id, added);
    }

    private static bool ArePossible(ReadOnlySpan<Sample> samples)
    {
        var previous = -1L;
        foreach (ref readonly var sample in samples)
        {
            var hasSwitches =
                Enum.IsDefined(sample.BrakeClosed) && Enum.IsDefined(sample.Estop) && Enum.IsDefined(sample.Powered);
            if (sample.Time <= previous || !hasSwitches || !MotionSeries.CanBeStored(sample))
            {
                return false;
            }

            previous = sample.Time;
        }

        return true;
    }

    private static uint Checksum(ReadOnlySpan<byte> body, SeriesName name, ChunkSpan span)
    {
        Span<byte> row = stackalloc byte[3 * sizeof(long)];
        BinaryPrimitives.WriteInt64LittleEndian(row, span.First);
        BinaryPrimitives.WriteInt64LittleEndian(row[8..], span.Last);
        BinaryPrimitives.WriteInt64LittleEndian(row[16..], span.Count);
        var crc = Crc32C.Of(body);
        crc = Crc32C.Of(name.ToBytes(), crc);
        return Crc32C.Of(row, crc);
    }
}
