using System.Globalization;
using CraneMonitor.Ingest.Logs;
using CraneMonitor.Life;
using CraneMonitor.Life.Telemetry;
using CsCheck;

namespace CraneMonitor.Ingest.Tests.Logs;

public class LogPropertyTests
{
    private const string Seed = "0N0XIzNsQ0O2";

    private static readonly Gen<(int Time, int Motion, int Load)[]> Events = Gen.Select(
        Gen.Int[0, 30],
        Gen.Int[0, 2],
        Gen.Int[0, 3]
    ).Array[1, 80];

    [Fact]
    public void Rows_in_any_order_give_the_sorted_files_samples() =>
        Events.Sample(
            events =>
            {
                var distinct = events.DistinctBy(row => (row.Time, row.Motion)).ToList();
                var expected = distinct
                    .OrderBy(row => (row.Time, row.Motion))
                    .Select(row => new MotionSample(row.Motion, new Sample(row.Time, row.Load)));

                Assert.Equal(expected, TestLogs.ReadText(Csv(distinct)));
            },
            seed: Seed,
            threads: 1
        );

    [Fact]
    public void A_coarse_clock_gives_ordered_distinct_times_and_the_same_when_newest_first() =>
        Events.Sample(
            events =>
            {
                List<(int Time, int Motion, int Load)> rows =
                [
                    .. events.OrderBy(row => row.Time),
                    (1000, 0, 0),
                    (1001, 0, 0),
                ];

                var samples = TestLogs.ReadText(Csv(rows));

                Assert.Equal(
                    samples.Select(sample => (sample.Sample.Time, sample.Motion)).Distinct().Order(),
                    samples.Select(sample => (sample.Sample.Time, sample.Motion))
                );
                Assert.Equal(samples, TestLogs.ReadText(Csv(Enumerable.Reverse(rows))));
                Assert.Equal(samples, TestLogs.ReadText(Csv(rows.OrderBy(row => row.Motion))));
            },
            seed: Seed,
            threads: 1
        );

    [Theory]
    [InlineData(7, false)]
    [InlineData(7, true)]
    [InlineData(1000, false)]
    [InlineData(1300, true)]
    public void Sorting_through_a_temporary_file_keeps_the_order_of_ties(int runLength, bool newestFirst)
    {
        var random = new Random(runLength);
        var samples = Enumerable
            .Range(0, 3000)
            .Select(i => new MotionSample(0, new Sample((i / 5) - (random.Next(20) == 0 ? 300 : 0), i)))
            .ToList();
        using var sorter = new SampleSorter(runLength);
        foreach (var sample in newestFirst ? Enumerable.Reverse(samples) : samples)
        {
            sorter.Add(sample);
        }

        List<MotionSample> sorted = [];
        sorter.Drain(
            (in sample) =>
            {
                sorted.Add(sample);
                return true;
            },
            _ => { }
        );

        Assert.Equal(samples.OrderBy(sample => sample.Sample.Time), sorted);
    }

    [Theory]
    [InlineData("Europe/Prague", "2026-10-25T01:00Z", "dd.MM.yyyy HH:mm:ss.fff")]
    [InlineData("Europe/Prague", "2026-03-29T01:00Z", "yyyy-MM-ddTHH:mm:ss.FFF")]
    [InlineData("Europe/Dublin", "2026-10-25T01:00Z", "d/M/yyyy HH:mm:ss,fff")]
    [InlineData("America/Chicago", "2026-11-01T07:00Z", "MMM d, yyyy h:mm:ss.fff tt")]
    [InlineData("Australia/Lord_Howe", "2026-04-04T15:00Z", "yyyy/MM/dd hh:mm:ss.fff tt")]
    public void Local_times_across_a_clock_change_come_back_as_they_were(string zoneName, string change, string format)
    {
        var zone = LogFlags.Zone(zoneName);
        var start = DateTimeOffset.Parse(change, CultureInfo.InvariantCulture).AddHours(-2);
        var times = Enumerable.Range(0, 2000).Select(i => start.AddMilliseconds(i * 7_301)).ToList();
        string Row(DateTimeOffset time, string motion) =>
            $"{TimeZoneInfo.ConvertTime(time, zone).ToString(format, CultureInfo.InvariantCulture)};{motion};1\n";
        var together = times.SelectMany(time => new[] { Row(time, "hoist"), Row(time, "bridge") }).ToList();
        var apart = times.Select(time => Row(time, "hoist")).Concat(times.Select(time => Row(time, "bridge"))).ToList();

        Assert.All([together, apart, Enumerable.Reverse(together), Enumerable.Reverse(apart)], rows =>
            Assert.Equal(
                times.SelectMany(time => Enumerable.Repeat(time.ToUnixTimeMilliseconds(), 2)),
                TestLogs
                    .ReadText("ts;motion;load_kg\n" + string.Concat(rows), new LogOptions { Zone = zone })
                    .Select(sample => sample.Sample.Time)
            )
        );
    }

    [Fact]
    public void Numbers_read_as_the_framework_reads_them() =>
        Gen.Select(Gen.Double[-1e7, 1e7], Gen.Int[0, 5].Select(i => new[] { "F0", "F3", "F8", "R", "E4", "N2" }[i]))
            .Sample(
                (number, format) =>
                {
                    var text = number.ToString(format, CultureInfo.InvariantCulture);

                    Assert.True(
                        NumberText.TryPlain(text.AsSpan(), '.', out var point)
                            || NumberText.TryParse(text, '.', out point)
                    );
                    Assert.True(NumberText.TryParse(text.Replace(',', ' ').Replace('.', ','), ',', out var comma));
                    Assert.Equal(double.Parse(text, CultureInfo.InvariantCulture), point);
                    Assert.Equal(point, comma);
                },
                seed: Seed,
                iter: 5000,
                threads: 1
            );

    [Fact]
    public void Damaged_files_are_read_in_order_or_refused_with_a_message()
    {
        var random = new Random(7);
        var cases = TestLogs.CaseNames().Select(TestLogs.Case).ToArray();
        var marks = "\"\r\n,;\t.:-+/[]()#eE09 \0"u8.ToArray();
        using var folder = new TempFolder();
        var refused = 0;
        const int rounds = 2000;
        for (var round = 0; round < rounds; round++)
        {
            var (path, options, motions) = cases[round % cases.Length];
            var bytes = File.ReadAllBytes(path).ToList();
            for (var edits = random.Next(1, round % 10 == 0 ? 200 : 4); edits > 0 && bytes.Count > 0; edits--)
            {
                var at = random.Next(bytes.Count);
                bytes.RemoveRange(at, Math.Min(random.Next(2), bytes.Count - at));
                bytes.InsertRange(
                    at,
                    Enumerable
                        .Range(0, random.Next(3))
                        .Select(_ => random.Next(3) == 0 ? (byte)random.Next(256) : marks[random.Next(marks.Length)])
                );
            }

            File.WriteAllBytes(folder["log"], [.. bytes]);
            try
            {
                LogReader.Preview(folder["log"], motions, options, TestContext.Current.CancellationToken);
                var times = TestLogs
                    .Read(folder["log"], options with { SkipBadRows = random.Next(2) == 0 }, motions)
                    .Samples.Select(sample => sample.Sample.Time)
                    .ToList();
                Assert.Equal(times.Order(), times);
            }
            catch (InputException)
            {
                refused++;
            }
        }

        Assert.InRange(refused, rounds / 10, rounds - (rounds / 10));
    }

    private static string Csv(IEnumerable<(int Time, int Motion, int Load)> rows) =>
        "ts[ms],motion,load_kg\n"
        + string.Concat(
            rows.Select(row => FormattableString.Invariant($"{row.Time},{TestLogs.Motions[row.Motion]},{row.Load}\n"))
        );
}
