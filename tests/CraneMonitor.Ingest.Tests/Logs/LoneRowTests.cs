namespace CraneMonitor.Ingest.Tests.Logs;

public class LoneRowTests
{
    private const long Day = 86_400;

    /// <summary>2026-01-05 00:00 UTC, in seconds.</summary>
    private const long Body = 1_767_571_200;

    [Fact]
    public void A_few_rows_far_before_and_after_are_left_out_and_named()
    {
        var (times, summary) = Read([.. Rows(Body, 10), 0, 1_325_376_000, .. Rows(Body + 10, 20), Body + (365 * Day)]);

        Assert.Equal(Rows(Body, 30), times);
        Assert.Equal(
            (30, Body, Body + 29),
            (summary.Samples, summary.First.ToUnixTimeSeconds(), summary.Last.ToUnixTimeSeconds())
        );
        Assert.Contains(
            "1970-01-01 00:00:00Z, 2012-01-01 00:00:00Z, 2027-01-05 00:00:00Z",
            Assert.Single(summary.Warnings)
        );
    }

    [Theory]
    [InlineData(6, 40, 30, 0)]
    [InlineData(30, 40, 6, 0)]
    [InlineData(1, 29, 30, 0)]
    [InlineData(1, 40, 19, 0)]
    [InlineData(30, 40, 1, 30)]
    public void More_rows_nearer_ones_and_those_of_a_short_log_or_between_two_bodies_count(
        int first,
        int days,
        int second,
        int third
    )
    {
        long[] rows =
        [
            .. Rows(Body, first),
            .. Rows(Body + (days * Day), second),
            .. Rows(Body + (2 * days * Day), third),
        ];

        var (times, summary) = Read(rows);

        Assert.Equal(rows, times);
        Assert.Empty(summary.Warnings);
    }

    private static IEnumerable<long> Rows(long first, int count) =>
        Enumerable.Range(0, count).Select(row => first + row);

    private static (IEnumerable<long> Times, Ingest.Logs.LogSummary Summary) Read(long[] seconds)
    {
        using var folder = new TempFolder();
        var rows = seconds.Select(second => $"{DateTimeOffset.FromUnixTimeSeconds(second):O},hoist,5\n");
        var (samples, summary) = TestLogs.Read(folder.Write("log.csv", "ts,motion,load_kg\n" + string.Concat(rows)));
        return (samples.Select(one => one.Sample.Time / 1000), summary);
    }
}
