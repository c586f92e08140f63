using ClosedXML.Excel;
using CraneMonitor.Ledger.Reading;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Reports.Evidence;
using CraneMonitor.Storage.Machines;
using CraneMonitor.Storage.Telemetry;
using UglyToad.PdfPig;

namespace CraneMonitor.Reports.Tests;

/// <summary>The gateway falls silent at 18:00 on Monday, 5 January 2026, and it is now 12:00 on Friday the 9th.</summary>
public class GapTests
{
    private const string Hoist = "motions:\n  hoist: { rated_load: 2000 kg, group: M5, speed: 0.5 m/s }";

    [Theory]
    [InlineData("", false, new double[] { 6, 24, 24, 24, 12 })]
    [InlineData("", true, new double[] { 6, 24, 24, 9, 12 })]
    [InlineData("working_hours: [Mon-Fri 06:00-22:00]\n", false, new double[] { 4, 16, 16, 16, 6 })]
    [InlineData("working_hours: [Mon-Fri 06:00-22:00]\n", true, new double[] { 4, 16, 16, 3, 6 })]
    public async Task Each_day_has_its_own_hours_of_a_silence_whether_it_has_ended_or_not(
        string calendar,
        bool comesBack,
        double[] hours
    )
    {
        // Back on Thursday at 09:00 and switched off at once, and silent again from midnight.
        await using var plant = await OpenAsync(
            calendar,
            comesBack
                ? [new(At(8, 9), 0), new(At(8, 9) + 1000, Powered: Switch.Off), new(At(9, 0), 0, Powered: Switch.On)]
                : []
        );
        var ledger = plant.Get<LedgerReader>();
        var view = await ledger.MachineAsync(TestPlant.Id, TestPlant.Cancel);

        var usage = await plant.UsageAsync("2026-01-05", "2026-01-31");

        Assert.Equal(hours, usage.Days.Select(day => Math.Round(day.Motions["hoist"].GapH, 9)));
        Assert.Equal(
            hours[1..],
            (await ledger.UseByDayAsync(view, new(2026, 1, 6), TestPlant.Cancel)).Select(day => Math.Round(day.GapH, 9))
        );
        Assert.Equal(hours.Sum(), usage.Total.Motions["hoist"].GapH, 9);
        Assert.Equal(hours.Sum(), view.Life.Motions["hoist"].GapH, 9);
        Assert.Equal(
            hours[1] + hours[2],
            (await plant.UsageAsync("2026-01-06", "2026-01-07")).Total.Motions["hoist"].GapH,
            9
        );
        Assert.Equal(0, (await plant.UsageAsync("2026-01-10", "2026-01-31")).Total.Motions["hoist"].GapH);
        Assert.Empty(BundleVerifier.Verify(await plant.IssueAsync("zip", "2026-01-06", "2026-01-07")).Problems);
        Assert.Empty(BundleVerifier.Verify(await plant.IssueAsync("zip")).Problems);
    }

    [Fact]
    public async Task Every_format_shows_a_silence_that_still_lasts()
    {
        await using var plant = await OpenAsync("", []);

        var lines = await File.ReadAllLinesAsync(await plant.IssueAsync("csv", "2026-01-05"), TestPlant.Cancel);
        using var book = new XLWorkbook(await plant.IssueAsync("xlsx", "2026-01-05"));
        using var dossier = PdfDocument.Open(await plant.IssueAsync("pdf", "2026-01-05"));

        var column = Array.IndexOf(lines[0].Split(','), "gap_h");
        Assert.Equal(["6", "24", "24", "24", "12"], lines.Skip(1).Select(line => line.Split(',')[column]));
        Assert.Equal(
            90,
            book.Worksheet("Totals")
                .Row(1)
                .CellsUsed()
                .Single(cell => cell.GetText() == "Gaps (h)")
                .CellBelow()
                .GetDouble(),
            9
        );
        Assert.Contains("90.00", dossier.GetPage(1).Text, StringComparison.Ordinal);
    }

    private static long At(int day, int hour) =>
        new DateTimeOffset(2026, 1, day, hour, 0, 0, TimeSpan.FromHours(1)).ToUnixTimeMilliseconds();

    private static async Task<TestPlant> OpenAsync(string calendar, Sample[] later)
    {
        var plant = await TestPlant.OpenAsync();
        plant.Clock.SetUtcNow(DateTimeOffset.FromUnixTimeMilliseconds(At(9, 12)));
        await plant.Get<MachineCatalog>().SaveAsync(TestPlant.Id, calendar + Hoist, "test", TestPlant.Cancel);
        await plant
            .Get<TelemetryRecorder>()
            .RecordAsync(
                [
                    new(
                        TestPlant.Id,
                        "hoist",
                        [
                            new(At(3, 0) + 2_100_000, Powered: Switch.Off),
                            new(At(5, 18), 0, Powered: Switch.On),
                            .. later,
                        ]
                    ),
                ],
                TestPlant.Cancel
            );
        await plant.UpdateAsync();
        return plant;
    }
}
