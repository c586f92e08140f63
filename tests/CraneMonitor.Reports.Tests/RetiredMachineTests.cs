using CraneMonitor.Reports.Evidence;
using CraneMonitor.Reports.Issuing;
using CraneMonitor.Storage.Alerts;
using CraneMonitor.Storage.Machines;
using CraneMonitor.Storage.Telemetry;
using static CraneMonitor.Reports.Tests.TestPlant;

namespace CraneMonitor.Reports.Tests;

public class RetiredMachineTests
{
    [Fact]
    public async Task Its_reports_say_so_and_the_fleet_s_have_it_only_for_its_time_in_service()
    {
        await using var plant = await OpenAsync();
        await RetireAsync(plant, from: Start + (6 * Day), until: null);
        plant.Clock.Advance(TimeSpan.FromDays(60));

        var page = FormatTests.PagesOf(await plant.IssueAsync("pdf"))[0];
        var csv = await File.ReadAllLinesAsync(await plant.IssueAsync("csv"), Cancel);

        Assert.Contains("The machine was retired on 2026-01-04 00:30 by eva: Sold", page, StringComparison.Ordinal);
        Assert.EndsWith("RETIRED", csv[1], StringComparison.Ordinal);
        Assert.Equal(1, await InFleetReportAsync("2026-01-01"));
        Assert.Equal(0, await InFleetReportAsync("2026-02-01"));
        Assert.NotEmpty(FormatTests.PagesOf(await plant.IssueAsync("pdf", "2026-02-01", machine: null)));

        async Task<int> InFleetReportAsync(string from) =>
            (await plant.Get<ReportDesk>().UsageAsync(Admin, new(null, null, from, null), false, cancel: Cancel))
                .Machines
                .Count;
    }

    [Fact]
    public async Task Its_monthly_mail_pauses_for_the_months_that_it_is_retired_throughout()
    {
        await using var plant = await OpenAsync();
        await plant.Get<MonthlyMail>().AddAsync(Admin, "boss@example.com", Id, Cancel);
        await RetireAsync(plant, from: Start + (6 * Day), until: Start + (100 * Day));
        plant.Clock.Advance(TimeSpan.FromDays(120));

        for (var run = 0; run < 5; run++)
        {
            await plant.Get<ReportJobs>().SendMonthlyAsync(Cancel);
        }

        await using var db = plant.Database();
        Assert.Equal(
            ["Usage history of crane, January 2026", "Usage history of crane, April 2026"],
            db.Set<OutboxMessage>().OrderBy(mail => mail.Id).Select(mail => mail.Subject)
        );
    }

    [Fact]
    public async Task Its_retirement_is_no_gap_also_to_one_who_verifies_the_evidence()
    {
        await using var plant = await OpenAsync();
        var before = new MotionScript(500, start: Start + (6 * Day)).RoundTrips(1, 1000, 10, 0.5);
        var after = new MotionScript(500, start: Start + (9 * Day)).RoundTrips(1, 1000, 10, 0.5);
        await RetireAsync(plant, from: before.Time, until: Start + (9 * Day));
        await plant
            .Get<TelemetryRecorder>()
            .RecordAsync([new(Id, "hoist", [.. before.Samples, .. after.Samples])], Cancel);
        plant.Clock.SetUtcNow(DateTimeOffset.FromUnixTimeMilliseconds(after.Time));

        Assert.Empty(BundleVerifier.Verify(await plant.IssueAsync("zip")).Problems);

        var usage = await plant.UsageAsync();
        Assert.Equal(0, usage.Total.Motions["hoist"].GapH);
        Assert.Contains(usage.Doubts, doubt => doubt.Contains("to 2026-01-07 00:30", StringComparison.Ordinal));
    }

    private static async Task RetireAsync(TestPlant plant, long from, long? until)
    {
        await using var db = plant.Database();
        db.Add(
            new MachineRetirement
            {
                Machine = Id,
                From = from,
                Until = until,
                By = "eva",
                Reason = "Sold",
            }
        );
        await db.SaveChangesAsync(Cancel);
    }
}
