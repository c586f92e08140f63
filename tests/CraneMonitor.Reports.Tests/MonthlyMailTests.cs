using CraneMonitor.Life;
using CraneMonitor.Reports.Issuing;
using CraneMonitor.Storage.Alerts;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Reports.Tests;

public class MonthlyMailTests
{
    [Fact]
    public async Task Each_month_goes_once_however_often_the_job_runs_and_also_after_downtime()
    {
        await using var plant = await TestPlant.OpenAsync();
        await plant.Get<MonthlyMail>().AddAsync(TestPlant.Admin, "boss@example.com", TestPlant.Id, TestPlant.Cancel);
        await Assert.ThrowsAsync<InputException>(() =>
            plant.Get<MonthlyMail>().AddAsync(TestPlant.Admin, "a@example.com, b@example.com", null, TestPlant.Cancel)
        );
        await using var db = plant.Database();

        await RunAsync();
        Assert.Empty(db.Set<OutboxMessage>());

        plant.Clock.Advance(TimeSpan.FromDays(60));
        await Task.WhenAll(Task.Run(RunAsync, TestPlant.Cancel), Task.Run(RunAsync, TestPlant.Cancel));
        await RunAsync();
        await RunAsync();

        var mails = db.Set<OutboxMessage>().Include(mail => mail.Attachments).OrderBy(mail => mail.Id).ToList();
        Assert.Equal(
            ["Usage history of crane, January 2026", "Usage history of crane, February 2026"],
            mails.Select(mail => mail.Subject)
        );
        await File.WriteAllBytesAsync(plant.Folder["january.pdf"], mails[0].Attachments[0].Content, TestPlant.Cancel);
        Assert.Contains("Hoist 15 30 ", FormatTests.PagesOf(plant.Folder["january.pdf"])[0], StringComparison.Ordinal);

        Task RunAsync() => plant.Get<ReportJobs>().SendMonthlyAsync(TestPlant.Cancel);
    }
}
