using System.Text;
using CraneMonitor.Ingest.Payloads;
using CsCheck;

namespace CraneMonitor.Ingest.Tests.Payloads;

/// <summary>Well-formed JSON with awkward content, which damaging single bytes seldom reaches.</summary>
public class PayloadFuzzTests
{
    private const long Arrival = 1_790_000_000_000;

    private static readonly Gen<string> Name = Gen.OneOf<string>(
        "ts",
        "ts",
        "ts",
        "load_kg",
        "force_kn",
        "position_m",
        "speed_mps",
        "brake_closed",
        "estop",
        "powered",
        "",
        "t\\u0073",
        "\\ud800",
        "x\\n"
    );

    private static readonly Gen<string> Value = Gen.OneOf(
        Gen.OneOf<string>(
            "1790000000",
            "1790000000000",
            "1790086400000",
            "946684800000",
            "-1790000000",
            "1e308",
            "1e309",
            "-0",
            "1e-400",
            "99999999999999999999",
            "79228162514264337593543950336",
            "null",
            "true",
            "[]",
            "{}",
            "[[1]]",
            "\"NaN\"",
            "\"\"",
            "\"\\ud800\"",
            "\"\\u0000\"",
            "\"0001-01-01T00:00+14:00\"",
            "\"9999-12-31T23:59:60-14:59\"",
            "\"2026-09-21T14:13:20.9999999999Z\""
        ),
        Gen.Char["0123456789eE-+.:TZ "].Array[0, 30].Select(text => $"\"{new string(text)}\""),
        Gen.Long.Select(number => FormattableString.Invariant($"{number}"))
    );

    private static readonly Gen<string> Entry = Gen.Select(Name, Value, (name, value) => $"\"{name}\":{value}")
        .Array[0, 4]
        .Select(fields => $"{{{string.Join(',', fields)}}}");

    [Fact]
    public void Any_payload_gives_samples_that_can_be_stored_or_a_printable_reason() =>
        Gen.OneOf(Entry, Gen.OneOf(Entry, Entry, Value).Array[1, 6].Select(entries => $"[{string.Join(',', entries)}]"))
            .Sample(
                payload =>
                {
                    var reading = PayloadReader.Read(Encoding.UTF8.GetBytes(payload), Arrival);

                    Assert.True(reading.Samples.Count > 0 || reading.Problem is not null);
                    Assert.Equal(
                        reading.Samples.Select(sample => sample.Time).Distinct().Order(),
                        reading.Samples.Select(sample => sample.Time)
                    );
                    Assert.All(reading.Samples, sample =>
                        Assert.InRange(sample.Time, 946_684_800_000, Arrival + 86_400_010)
                    );
                    Assert.DoesNotContain(
                        reading.Samples.SelectMany(sample =>
                            new[] { sample.LoadKg, sample.ForceKn, sample.PositionM, sample.SpeedMps }
                        ),
                        double.IsInfinity
                    );
                    Assert.DoesNotContain(reading.Problem?.Reason ?? "", char.IsControl);
                },
                seed: "0000000000b2",
                iter: 50_000,
                threads: 1
            );
}
