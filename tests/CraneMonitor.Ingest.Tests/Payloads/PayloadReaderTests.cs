using System.Text;
using CraneMonitor.Ingest.Payloads;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Storage.Telemetry;
using CsCheck;
using static System.FormattableString;

namespace CraneMonitor.Ingest.Tests.Payloads;

/// <summary>A case is a folder under Cases with input.json, which arrives at 2026-09-21 15:00 UTC, and expected.txt.</summary>
public class PayloadReaderTests
{
    private static readonly long Arrival = new DateTimeOffset(
        2026,
        9,
        21,
        15,
        0,
        0,
        TimeSpan.Zero
    ).ToUnixTimeMilliseconds();
    private static readonly string Folder = Path.Combine(
        Repository.Root,
        "tests",
        "CraneMonitor.Ingest.Tests",
        "Payloads",
        "Cases"
    );

    public static TheoryData<string> Cases => [.. Directory.GetDirectories(Folder).Select(Path.GetFileName)];

    [Theory]
    [MemberData(nameof(Cases))]
    public void Case(string name)
    {
        var reading = PayloadReader.Read(Input(name), Arrival);

        var lines = reading
            .Samples.Select(Describe)
            .Concat(reading.Problem is { } problem ? [$"quarantine {problem.Cause}: {problem.Reason}"] : []);
        Assert.Equal(
            File.ReadAllText(Path.Combine(Folder, name, "expected.txt")),
            string.Concat(lines.Select(line => line + "\n"))
        );
    }

    [Fact]
    public void A_damaged_payload_never_throws_and_gives_only_samples_that_can_be_stored()
    {
        var inputs = Directory.GetDirectories(Folder).Order().Select(Input).Where(input => input.Length > 0).ToArray();
        var anyByte = Gen.OneOf(Gen.Byte, Gen.Char["0123456789eE-+.:,\"\\{}[]TZ"].Select(c => (byte)c));
        Gen.Select(Gen.OneOf(inputs), Gen.Select(Gen.Int[0, 1000], anyByte).Array[1, 3])
            .Sample(
                (input, changes) =>
                {
                    var payload = input.ToArray();
                    Array.ForEach(changes, change => payload[change.Item1 % payload.Length] = change.Item2);

                    var samples = PayloadReader.Read(payload, Arrival).Samples;

                    Assert.All(samples, sample => Assert.InRange(sample.Time, 946_684_800_000, Arrival + 86_400_010));
                    Assert.All(samples.Zip(samples.Skip(1)), pair => Assert.True(pair.First.Time < pair.Second.Time));
                    Assert.DoesNotContain(samples, sample => double.IsInfinity(sample.LoadKg + sample.PositionM));
                },
                seed: "0000000000a1",
                iter: 20_000,
                threads: 1
            );
    }

    [Fact]
    public void The_order_of_an_array_does_not_matter()
    {
        Sample[] samples = [.. Enumerable.Range(0, 30).Select(i => new Sample(Arrival + i, LoadKg: i))];
        Gen.Shuffle(samples.ToArray())
            .Sample(
                shuffled =>
                    Read(
                        $"[{string.Join(',', shuffled.Select(each => Invariant($$"""{"ts":{{each.Time}},"load_kg":{{each.LoadKg}}}""")))}]"
                    )
                        .Samples.SequenceEqual(samples),
                seed: "0000000000a1",
                threads: 1
            );
    }

    [Theory]
    [InlineData(0, null)]
    [InlineData(1, QuarantineCause.OverLimit)]
    public void Limits_hold_exactly(int excess, QuarantineCause? cause)
    {
        var levels = 32 - 1 + excess;
        Assert.Equal(
            cause,
            Read($$"""{"load_kg":1,"x":{{new string('[', levels)}}1{{new string(']', levels)}}}""").Problem?.Cause
        );
        Assert.Equal(
            cause,
            Read(
                $"[{string.Join(',', Enumerable.Repeat("""{"ts":1790000000000}""", 250_000 + excess))}]"
            ).Problem?.Cause
        );
        Assert.Equal(
            cause is null ? null : QuarantineCause.TooLarge,
            Read("""{"load_kg":1}""".PadRight((16 * 1024 * 1024) + excess)).Problem?.Cause
        );
    }

    private static Reading Read(string payload) => PayloadReader.Read(Encoding.UTF8.GetBytes(payload), Arrival);

    private static byte[] Input(string name) => File.ReadAllBytes(Path.Combine(Folder, name, "input.json"));

    private static string Describe(Sample sample)
    {
        (string Name, object Value)[] signals =
        [
            ("load_kg", sample.LoadKg),
            ("force_kn", sample.ForceKn),
            ("position_m", sample.PositionM),
            ("speed_mps", sample.SpeedMps),
            ("brake_closed", sample.BrakeClosed),
            ("estop", sample.Estop),
            ("powered", sample.Powered),
        ];
        return Invariant($"{DateTimeOffset.FromUnixTimeMilliseconds(sample.Time):yyyy-MM-ddTHH:mm:ss.fff}")
            + string.Concat(
                signals
                    .Where(signal => signal.Value is not (double.NaN or Switch.NotSent))
                    .Select(signal => Invariant($" {signal.Name}={signal.Value}"))
            );
    }
}
