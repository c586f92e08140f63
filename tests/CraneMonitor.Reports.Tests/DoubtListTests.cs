using ClosedXML.Excel;
using CraneMonitor.Ledger.Jobs;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Storage.Telemetry;

namespace CraneMonitor.Reports.Tests;

/// <summary>At noon on 2026-01-02, the hoist snags at 12,000 kg, which no real load can be.</summary>
public class DoubtListTests
{
    [Fact]
    public async Task A_report_has_the_doubts_of_its_period_with_their_raw_trace()
    {
        await using var plant = await SnaggedAsync();
        var doubt = Assert.Single((await plant.UsageAsync("2026-01-02", "2026-01-02")).SignalDoubts).Doubt;

        var dossier = FormatTests.PagesOf(await plant.IssueAsync("pdf", "2026-01-02", "2026-01-02"));
        using var book = new XLWorkbook(await plant.IssueAsync("xlsx", "2026-01-02", "2026-01-02"));

        Assert.Equal(DoubtKind.Snag, doubt.Kind);
        Assert.Contains($"Hoist: {doubt.Title}, 2026-01-02 12:00", dossier[0]);
        var chapter = Assert.Single(dossier, page => page.Contains("The doubt is shaded."));
        Assert.All([doubt.Cause, doubt.Check], text => Assert.Contains(text, chapter));
        Assert.Matches("12,000 kg .*Load .*0 kg", chapter[chapter.IndexOf(doubt.Check, StringComparison.Ordinal)..]);
        var row = Assert.Single(book.Worksheet("Doubts").RowsUsed().Skip(1));
        Assert.Equal(
            [doubt.Title, doubt.Finding, doubt.Cause, doubt.Check],
            row.Cells(5, 8).Select(cell => cell.GetText())
        );
        Assert.Empty((await plant.UsageAsync("2025-12-29", "2026-01-01")).SignalDoubts);
    }

    [Fact]
    public async Task The_dossier_says_so_where_the_trace_has_expired()
    {
        await using var plant = await SnaggedAsync("Retention:Days=20");
        foreach (var day in new[] { 40, 80 })
        {
            var later = new MotionScript(500, start: TestPlant.Start + day * TestPlant.Day).RoundTrips(
                20,
                900,
                10,
                0.5
            );
            plant.Clock.SetUtcNow(DateTimeOffset.FromUnixTimeMilliseconds(later.Time));
            await plant
                .Get<TelemetryRecorder>()
                .RecordAsync([new(TestPlant.Id, "hoist", later.Samples)], TestPlant.Cancel);
            await plant.UpdateAsync();
        }

        await plant.Get<RawTelemetry>().ExpireAsync(TestPlant.Id, TestPlant.Cancel);

        var dossier = string.Join(' ', FormatTests.PagesOf(await plant.IssueAsync("pdf", "2026-01-02", "2026-01-02")));

        Assert.Contains("The raw samples of that time have expired.", dossier);
    }

    private static async Task<TestPlant> SnaggedAsync(params string[] settings)
    {
        var plant = await TestPlant.OpenAsync(settings);
        var noon = new DateTimeOffset(2026, 1, 2, 12, 0, 0, TimeSpan.FromHours(1)).ToUnixTimeMilliseconds();
        var script = new MotionScript(100, start: noon).Wait(3).Load(1000).MoveTo(3, 0.5);
        script.Load(2500).MoveTo(3.1, 0.5).Load(12_000).MoveTo(3.5, 0.5).Load(1000).MoveTo(0, 0.5).Load(0).Wait(5);
        await plant.Get<TelemetryRecorder>().RecordAsync([new(TestPlant.Id, "hoist", script.Samples)]);
        await plant.UpdateAsync();
        return plant;
    }
}
