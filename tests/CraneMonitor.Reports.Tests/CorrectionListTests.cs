using ClosedXML.Excel;
using CraneMonitor.Ledger.Maintenance;
using CraneMonitor.Life.Maintenance;

namespace CraneMonitor.Reports.Tests;

/// <summary>All corrections are entered on 2026-01-04, after the period.</summary>
public class CorrectionListTests
{
    private const string From = "2025-12-30";
    private const string To = "2025-12-31";

    [Fact]
    public async Task A_report_lists_each_correction_of_its_period_whenever_it_was_entered()
    {
        await using var plant = await TestPlant.OpenAsync();
        await RecordAsync(plant, new Standstill(At("29T12:00"), At("30T00:00")), "Ends as the period begins");
        await RecordAsync(plant, new LeaveOut(At("29T23:00"), At("30T00:10"), "position_m"), "=Encoder was loose");
        await RecordAsync(plant, new ClockShift(At("29T23:10"), At("29T23:20"), 5400), "Moves into the period");
        var undone = await RecordAsync(plant, new LightDuty(At("31T08:00"), At("31T09:00")), "Empty pallets");
        await plant.Get<MaintenanceBook>().UndoAsync(TestPlant.Admin, undone.Id, "Wrong crane", TestPlant.Cancel);

        var dossier = FormatTests.PagesOf(await plant.IssueAsync("pdf", From, To));
        using var book = new XLWorkbook(await plant.IssueAsync("xlsx", From, To));

        var rows = book.Worksheet("Corrections").RowsUsed().Skip(1).ToList();
        Assert.Equal(
            [
                "Position left out|=Encoder was loose|Jiří||",
                "Samples dated 1 h 30 min later|Moves into the period|Jiří||",
                "Light duty confirmed|Empty pallets|Jiří|Jiří|Wrong crane",
            ],
            rows.Select(row => Cells(row, 5, 6, 7, 9, 11))
        );
        Assert.Equal(new DateTime(2025, 12, 29, 23, 0, 0), rows[0].Cell(1).GetDateTime());
        Assert.Contains("The figures rest on 2 corrections of the data.", dossier[0]);
        var all = string.Join(' ', dossier);
        Assert.All(["Position left out", "=Encoder was loose", "undone by Jiří", "no calibration is recorded"], text =>
            Assert.Contains(text, all)
        );
        Assert.DoesNotContain("Standstill", all);
    }

    private static string Cells(IXLRow row, params int[] columns) =>
        string.Join('|', columns.Select(column => row.Cell(column).GetString()));

    private static DateTimeOffset At(string dayAndTime) =>
        DateTimeOffset.Parse($"2025-12-{dayAndTime}+01:00", System.Globalization.CultureInfo.InvariantCulture);

    private static Task<RecordView> RecordAsync(TestPlant plant, Work work, string reason) =>
        plant
            .Get<MaintenanceBook>()
            .RecordAsync(TestPlant.Admin, TestPlant.Id, new("hoist", work, Note: reason), TestPlant.Cancel);
}
