using System.Text;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Storage.Telemetry;
using CraneMonitor.Storage.Telemetry.Embedded;

namespace CraneMonitor.Storage.Backup;

/// <summary>Samples apart from any store: records of a machine, a motion and a chunk (<see cref="ChunkCodec"/>), each after its length. An empty machine ends them.</summary>
internal static class SampleStream
{
    private const int LongestChunk = 1 << 20;

    public static async Task<long> WriteAsync(GuardedStore store, Stream stream, CancellationToken cancel)
    {
        await using var writer = new BinaryWriter(stream, Encoding.UTF8, leaveOpen: true);
        var (codec, count) = (new ChunkCodec(), 0L);
        foreach (var (machine, motion) in await store.ListSeriesAsync(cancel))
        {
            await foreach (var batch in store.ReadAsync(machine, [motion], 0, MotionSeries.EndOfTime, cancel))
            {
                var chunk = codec.Encode(Array.ConvertAll(batch, each => each.Sample));
                writer.Write(machine);
                writer.Write(motion);
                writer.Write(chunk.Length);
                writer.Write(chunk);
                count += batch.Length;
            }
        }

        writer.Write("");
        return count;
    }

    public static IEnumerable<MotionSeries> Read(Stream stream)
    {
        using var reader = new BinaryReader(stream, Encoding.UTF8, leaveOpen: true);
        var codec = new ChunkCodec();
        while (reader.ReadString() is { Length: > 0 } machine)
        {
            var (motion, length, samples) = (reader.ReadString(), reader.ReadInt32(), new List<Sample>());
            codec.Decode(
                length is > 0 and <= LongestChunk
                    ? reader.ReadBytes(length)
                    : throw new InvalidDataException("A chunk of samples has an impossible length."),
                samples
            );
            yield return new MotionSeries(machine, motion, samples);
        }
    }
}
