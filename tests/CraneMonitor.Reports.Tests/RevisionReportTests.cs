using System.IO.Compression;
using ClosedXML.Excel;
using CraneMonitor.Ledger.Maintenance;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Reports.Evidence;
using CraneMonitor.Storage.Machines;
using CraneMonitor.Storage.Telemetry;

namespace CraneMonitor.Reports.Tests;

/// <summary>The stacker lifts 1,000 kg. It is rated at 1,250 kg in group M8, whose D is 12,500 h.</summary>
public class RevisionReportTests
{
    private static readonly long NewYear = TestPlant.Start + 3 * TestPlant.Day - 1_800_000;

    [Fact]
    public async Task A_period_before_a_modification_shows_the_machine_as_it_then_was()
    {
        await using var plant = await TestPlant.OpenAsync();
        await plant.UpdateAsync();
        var before = Assert.Single((await plant.UsageAsync(to: "2025-12-31")).WorkingPeriods, IsOfHoist);
        await UprateAsync(plant);

        var lines = (await plant.UsageAsync()).WorkingPeriods.Where(IsOfHoist).ToList();
        var dossier = string.Join(' ', FormatTests.PagesOf(await plant.IssueAsync("pdf", to: "2025-12-31")));
        var later = string.Join(' ', FormatTests.PagesOf(await plant.IssueAsync("pdf", from: "2026-01-02")));
        using var book = new XLWorkbook(await plant.IssueAsync("xlsx", lifts: true));

        Assert.Equal([12_500.0, 6300], lines.Select(line => line.LimitH));
        Assert.Equal(before.FullLoadH, lines[0].FullLoadH, 1e-12);
        Assert.Equal(before.FullLoadH, lines[0].TotalH, 1e-12);
        Assert.Contains("1,250 kg", dossier);
        Assert.DoesNotContain("1,250 kg", later);
        Assert.Contains("Revision 2: a modification from 2026-01-01 00:00", dossier);
        Assert.Contains("Reason: =New gearbox", dossier);
        var lifts = book.Worksheet("Lifts").RowsUsed().Skip(1).ToList();
        Assert.All(lifts, row => Assert.Equal("main", row.Cell(4).GetString()));
        Assert.Equal(
            [.. Enumerable.Repeat(0.8, 1 + 2 + 3), .. Enumerable.Repeat(0.5, 4 + 5 + 6)],
            lifts.Select(row => row.Cell(7).GetDouble())
        );
        var listed = book.Worksheet("Revisions").Row(2);
        Assert.Equal(new DateTime(2026, 1, 1), listed.Cell(5).GetDateTime());
        Assert.Equal("=New gearbox", listed.Cell(6).GetString());
        Assert.Contains("rated load 1250 kg → 2000 kg", listed.Cell(7).GetString());
    }

    [Fact]
    public async Task A_discarded_rope_that_is_renamed_away_is_reported_with_the_missing_reason()
    {
        await using var plant = await TestPlant.OpenAsync();
        var discard = new NewRecord("hoist/rope", new Inspection(Verdict.Discard));
        await plant.Get<MaintenanceBook>().RecordAsync(TestPlant.Admin, TestPlant.Id, discard, TestPlant.Cancel);
        await plant.UpdateAsync();
        await ReviseAsync(plant, RevisionTerms.None, ("\nmotions:", "\nhall: North\nmotions:"));
        await ReviseAsync(plant, RevisionTerms.None, ("      rope:", "      wire:\n        kind: rope"));

        var dossier = FormatTests.PagesOf(await plant.IssueAsync("pdf"));
        using var book = new XLWorkbook(await plant.IssueAsync("xlsx"));

        Assert.Contains("Revision 3 left hoist/rope behind", dossier[0]);
        Assert.Contains("No reason was given", string.Join(' ', dossier));
        var rows = book.Worksheet("Revisions").RowsUsed().Skip(1).ToList();
        Assert.All(rows, row => Assert.Equal("3|No reason was given", Cells(row, 2, 6)));
        Assert.Contains("hoist/rope|overdue|left behind", rows.Select(row => Cells(row, 8, 11, 12)));
        Assert.Contains(
            "hoist/rope|overdue|discard|1",
            book.Worksheet("Left behind").RowsUsed().Select(row => Cells(row, 2, 6, 7, 8))
        );
    }

    [Theory]
    [InlineData(null, null)]
    [InlineData(null, "2025-12-30")]
    [InlineData("2025-12-31", "2026-01-01")]
    [InlineData("2026-01-01", null)]
    [InlineData("2026-01-03", null)]
    public async Task A_bundle_verifies_across_renames_and_modifications(string? from, string? to)
    {
        await using var plant = await TestPlant.OpenAsync();
        await plant.ReplaceRopeAsync(1);
        await plant.UpdateAsync();
        await UprateAsync(plant);
        var underNewId = new MotionScript(500, start: TestPlant.Start + 5 * TestPlant.Day + 3_600_000);
        await plant
            .Get<TelemetryRecorder>()
            .RecordAsync(
                [new(TestPlant.Id, "main", underNewId.RoundTrips(2, 1800, 10, 0.5).Samples)],
                TestPlant.Cancel
            );
        await ReviseAsync(
            plant,
            RevisionTerms.None,
            ("    formerly: hoist\n", ""),
            ("diameter: 17 mm", "diameter: 18 mm"),
            ("\nmotions:", "\neffective_from: 2026-01-02\nmotions:")
        );

        var result = BundleVerifier.Verify(await plant.IssueAsync("zip", from, to));

        Assert.Empty(result.Problems);
    }

    [Fact]
    public async Task A_file_that_is_missing_from_a_bundle_is_not_called_altered()
    {
        await using var plant = await TestPlant.OpenAsync();
        var path = await plant.IssueAsync("zip");
        using (var zip = ZipFile.Open(path, ZipArchiveMode.Update))
        {
            zip.GetEntry("crane/dossier.pdf").Delete();
        }

        Assert.Equal(["crane/dossier.pdf is missing."], BundleVerifier.Verify(path).Problems);
    }

    private static bool IsOfHoist(Periods.AccountLine line) =>
        line.Component is "hoist/working-period" or "main/working-period";

    private static string Cells(IXLRow row, params int[] columns) =>
        string.Join('|', columns.Select(column => row.Cell(column).GetString()));

    private static Task UprateAsync(TestPlant plant) =>
        ReviseAsync(
            plant,
            new(NewYear, "=New gearbox"),
            ("rated_load: 1250 kg", "rated_load: 2000 kg"),
            ("group: M8", "group: M7"),
            ("level_with: hoist", "level_with: main"),
            ("  hoist: &winch\n", "  main: &winch\n    formerly: hoist\n")
        );

    private static async Task ReviseAsync(TestPlant plant, RevisionTerms terms, params (string Old, string New)[] edits)
    {
        var catalog = plant.Get<MachineCatalog>();
        var yaml = edits.Aggregate(catalog.Find(TestPlant.Id).Revision.Yaml, (text, edit) =>
            text.Replace(edit.Old, edit.New, StringComparison.Ordinal)
        );
        var draft = new RevisionDraft(TestPlant.Id, yaml, "Jiří", RevisionSource.Editor) { Terms = terms };
        await catalog.SaveAsync(draft, TestPlant.Cancel);
        await plant.UpdateAsync();
    }
}
