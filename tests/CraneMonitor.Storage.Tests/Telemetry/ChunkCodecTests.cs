using CraneMonitor.Life.Telemetry;
using CraneMonitor.Storage.Telemetry.Embedded;
using CsCheck;

namespace CraneMonitor.Storage.Tests.Telemetry;

public class ChunkCodecTests
{
    [Fact]
    public void Any_samples_come_back_bit_for_bit()
    {
        var number = Gen.OneOf(
            Gen.Int[-100_000, 100_000].Select(n => n / 100.0),
            Gen.Float[-50, 50].Select(n => (double)n),
            Gen.Long.Select(BitConverter.Int64BitsToDouble).Where(double.IsFinite),
            Gen.OneOf(0, -0.0, double.NaN, double.MaxValue)
        );
        var state = Gen.Enum<Switch>();
        var sample = Gen.Select(
            Gen.Long[0, 1L << 43],
            number,
            number,
            number,
            number,
            state,
            state,
            state,
            (t, a, b, c, d, x, y, z) => new Sample(t, a, b, c, d, x, y, z)
        );
        var codec = new ChunkCodec();
        sample
            .Array[1, 100]
            .Sample(
                samples =>
                {
                    var decoded = new List<Sample>();
                    codec.Decode(codec.Encode(samples), decoded);
                    return decoded.SequenceEqual(samples)
                        && decoded.Select(SensorData.Bits).SequenceEqual(samples.Select(SensorData.Bits));
                },
                seed: "0000000000a1",
                iter: 2000,
                threads: 1
            );
    }

    [Fact]
    public void Integers_at_the_ends_of_their_range_come_back() =>
        Gen.OneOf(0, 1, -1, long.MinValue, long.MaxValue, 1L << 62)
            .Array[1, 40]
            .Sample(
                values =>
                {
                    var writer = new BitWriter();
                    IntegerColumn.Write(writer, [.. values]);
                    var reader = new BitReader(writer.Finish());
                    var decoded = new long[values.Length];
                    IntegerColumn.Read(ref reader, decoded);
                    return decoded.SequenceEqual(values);
                },
                seed: "0000000000a1",
                iter: 5000,
                threads: 1
            );

    [Fact]
    public void A_chunk_that_is_cut_short_or_of_a_newer_version_is_refused()
    {
        var codec = new ChunkCodec();
        var chunk = codec.Encode(SensorData.Hoist(100)).ToArray();

        Assert.All(Enumerable.Range(0, chunk.Length), length =>
            Assert.Throws<InvalidDataException>(() => codec.Decode(chunk.AsSpan(0, length), []))
        );
        Assert.Throws<InvalidDataException>(() => codec.Decode([2, .. chunk[1..]], []));
    }
}
