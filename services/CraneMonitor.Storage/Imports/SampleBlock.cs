using System.Runtime.InteropServices;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Storage.Telemetry;
using CraneMonitor.Storage.Telemetry.Embedded;

namespace CraneMonitor.Storage.Imports;

/// <summary>One machine's samples in a few bytes each: a version byte, then records of a motion and a chunk (<see cref="ChunkCodec"/>).</summary>
public static class SampleBlock
{
    private const byte Version = 1;

    public static byte[] Encode(IEnumerable<MotionSeries> block)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        ChunkCodec? codec = null;
        writer.Write(Version);
        foreach (var series in block)
        {
            ReadOnlySpan<Sample> samples = series.Samples is List<Sample> list
                ? CollectionsMarshal.AsSpan(list)
                : series.Samples.ToArray();
            for (var start = 0; start < samples.Length; start += ChunkCodec.MostSamples)
            {
                var chunk = (codec ??= new()).Encode(
                    samples.Slice(start, Math.Min(ChunkCodec.MostSamples, samples.Length - start))
                );
                writer.Write(series.Motion);
                writer.Write(chunk.Length);
                writer.Write(chunk);
            }
        }

        return bytes.ToArray();
    }

    public static List<MotionSeries> Decode(string machine, byte[] bytes)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes));
        if (reader.ReadByte() != Version)
        {
            throw new InvalidDataException(
                "The record of an import is damaged, or from a newer version of CraneMonitor."
            );
        }

        var (codec, motions) = (new ChunkCodec(), new Dictionary<string, List<Sample>>());
        while (reader.BaseStream.Position < bytes.Length)
        {
            var motion = reader.ReadString();
            motions.TryAdd(motion, []);
            codec.Decode(reader.ReadBytes(reader.ReadInt32()), motions[motion]);
        }

        return [.. motions.Select(motion => new MotionSeries(machine, motion.Key, motion.Value))];
    }

    internal static Dictionary<(string Motion, long Time), Sample> ByTime(this IEnumerable<MotionSeries> block) =>
        block
            .SelectMany(series => series.Samples.Select(sample => (series.Motion, Sample: sample)))
            .ToDictionary(one => (one.Motion, one.Sample.Time), one => one.Sample);

    internal static List<MotionSeries> AsSeries(
        this IEnumerable<(string Motion, Sample Sample)> samples,
        string machine
    ) =>
        [
            .. samples
                .GroupBy(one => one.Motion, one => one.Sample)
                .Select(motion => new MotionSeries(
                    machine,
                    motion.Key,
                    motion.OrderBy(sample => sample.Time).ToList()
                )),
        ];
}
