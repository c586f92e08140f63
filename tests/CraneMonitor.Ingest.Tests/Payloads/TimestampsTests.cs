using System.Globalization;
using System.Text;
using CraneMonitor.Ingest.Payloads;
using CsCheck;

namespace CraneMonitor.Ingest.Tests.Payloads;

public class TimestampsTests
{
    // date -u -d @1790000000 prints 2026-09-21 14:13:20.
    private const long Second = 1_790_000_000_000;

    [Theory]
    [InlineData("1790000000", 0)]
    [InlineData("1.79e9", 0)]
    [InlineData("1790000000.123", 123)]
    [InlineData("1790000000.1229999", 123)]
    [InlineData("1790000000123", 123)]
    [InlineData("1790000000123.9", 123)]
    [InlineData("1790000000123999", 123)]
    [InlineData("1790000000123999999", 123)]
    public void An_epoch_number_is_told_by_its_size(string text, int millisecond)
    {
        Assert.True(Timestamps.TryReadEpoch(Encoding.UTF8.GetBytes(text), out var time));
        Assert.Equal(Second + millisecond, time);
    }

    [Theory]
    [InlineData("2026-09-21T14:13:20Z", 0, true)]
    [InlineData("2026-09-21t14:13:20.1z", 100, true)]
    [InlineData("2026-09-21T16:13:20,123999999+02", 123, true)]
    [InlineData("2026-09-21T09:43:20-0430", 0, true)]
    [InlineData("20260921T141320Z", 0, true)]
    [InlineData("2026-09-21T14:13Z", -20_000, true)]
    [InlineData("2026-09-21T14:13:60Z", 40_000, true)]
    [InlineData("2026-09-21 14:13:20.123", 123, false)]
    public void Iso_forms_are_read(string text, int offsetMs, bool expectOffset)
    {
        Assert.True(Timestamps.TryReadIso(Encoding.UTF8.GetBytes(text), out var time, out var hasOffset));
        Assert.Equal((Second + offsetMs, expectOffset), (time, hasOffset));
    }

    [Theory]
    [InlineData("")]
    [InlineData("1e40")]
    [InlineData("2026-09-21")]
    [InlineData("2026-02-29T00:00:00Z")]
    [InlineData("2026-13-01T00:00:00Z")]
    [InlineData("2026-09-21T25:00:00Z")]
    [InlineData("2026-09-21T14:13:20.Z")]
    [InlineData("2026-09-21T14:13:20 CET")]
    [InlineData("2026-09-21T14:13:20+2")]
    public void Anything_else_is_refused(string text) =>
        Assert.False(
            Timestamps.TryReadEpoch(Encoding.UTF8.GetBytes(text), out _)
                || Timestamps.TryReadIso(Encoding.UTF8.GetBytes(text), out _, out _)
        );

    [Fact]
    public void What_the_framework_writes_is_read_back() =>
        Gen.Select(Gen.Long[0, 4_000_000_000_000], Gen.Int[-14 * 60, 14 * 60])
            .Sample(
                (expected, minutes) =>
                {
                    var text = DateTimeOffset
                        .FromUnixTimeMilliseconds(expected)
                        .ToOffset(TimeSpan.FromMinutes(minutes))
                        .ToString("O", CultureInfo.InvariantCulture);
                    return Timestamps.TryReadIso(Encoding.UTF8.GetBytes(text), out var time, out _) && time == expected;
                },
                seed: "0000000000a1",
                iter: 2000,
                threads: 1
            );
}
