using System.Globalization;
using CraneMonitor.Alerts.Delivery;
using CraneMonitor.Life.Pass;
using CraneMonitor.Storage;
using CraneMonitor.Storage.Alerts;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Machines;
using CraneMonitor.Storage.Reports;
using Hangfire;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Logging;

namespace CraneMonitor.Reports.Issuing;

/// <summary>What Hangfire runs. The database says what is left to do, so a job that runs twice does it once.</summary>
[AutomaticRetry(Attempts = 0, OnAttemptsExceeded = AttemptsExceededAction.Delete)]
internal sealed partial class ReportJobs(
    IDbContextFactory<MonitorDb> databases,
    ReportShelf shelf,
    DataFolder folder,
    Plant plant,
    TimeProvider clock,
    ILogger<ReportJobs> log
)
{
    public const string Queue = "reports";

    // Gateways that were offline at midnight have this long to catch up.
    private const long GraceMs = 6 * 3_600_000;

    private long Now => clock.GetUtcNow().ToUnixTimeMilliseconds();

    [Queue(Queue)]
    [JobDisplayName("Make report {0}")]
    public async Task MakeAsync(long id, CancellationToken cancel)
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        var now = Now;
        if (
            await db.Set<IssuedReport>()
                .Where(row => row.Id == id && row.State == ReportState.Waiting)
                .ExecuteUpdateAsync(
                    set =>
                        set.SetProperty(row => row.State, ReportState.Running).SetProperty(row => row.TouchedAt, now),
                    cancel
                ) == 1
        )
        {
            await using var file = new FileStream(
                Path.Combine(folder.Root, $"report-{id}.partial"),
                FileMode.Create,
                FileAccess.ReadWrite,
                FileShare.None,
                1 << 16,
                FileOptions.DeleteOnClose
            );
            await shelf.MakeAsync(id, file, isDelivered: false, null, cancel);
        }
    }

    /// <summary>Months that ended while CraneMonitor was down follow, one at each run.</summary>
    [Queue(Queue)]
    [JobDisplayName("Send the monthly reports that are due")]
    public async Task SendMonthlyAsync(CancellationToken cancel)
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        var lastEnded = PlantDays.DayOf(Now - GraceMs, plant.Zone).AddMonths(-1);
        foreach (
            var due in await db.Set<MonthlyRecipient>()
                .Where(row => row.NextMonth <= lastEnded)
                .Select(row => new { row.Machine, row.NextMonth })
                .Distinct()
                .ToListAsync(cancel)
        )
        {
            try
            {
                await SendAsync(due.Machine, due.NextMonth, cancel);
            }
            catch (DbUpdateConcurrencyException)
            {
                // Another worker has sent it.
            }
            catch (Exception error) when (!cancel.IsCancellationRequested)
            {
                LogNotSent(due.Machine ?? "the fleet", error.Message);
            }
        }
    }

    private async Task SendAsync(string? machine, DateOnly month, CancellationToken cancel)
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        var start = PlantDays.StartOf(month, plant.Zone);
        var end = PlantDays.StartOf(month.AddMonths(1), plant.Zone);
        if (machine is not null && (await db.RetiredThroughoutAsync(start, end, cancel)).Contains(machine))
        {
            await db.Set<MonthlyRecipient>()
                .Where(row => row.Machine == machine && row.NextMonth == month)
                .ExecuteUpdateAsync(set => set.SetProperty(row => row.NextMonth, month.AddMonths(1)), cancel);
            return;
        }

        var order = new IssuedReport
        {
            Machine = machine,
            Format = "pdf",
            Lifts = false,
            From = month,
            To = month.AddMonths(1).AddDays(-1),
            By = "monthly mail",
            At = Now,
            TouchedAt = Now,
            State = ReportState.Running,
        };
        db.Add(order);
        await db.SaveChangesAsync(cancel);
        using var file = new MemoryStream();
        var report = await shelf.MakeAsync(order.Id, file, isDelivered: false, null, cancel);
        OutboxAttachment[] attached =
            file.Length > Outbox.MostAttachedBytes
                ? []
                :
                [
                    new()
                    {
                        FileName = report.FileName,
                        ContentType = report.ContentType,
                        Content = file.ToArray(),
                    },
                ];
        var subject =
            $"{(plant.IsSimulated ? "SIMULATED: " : "")}Usage history of {machine ?? "the fleet"}, {month.ToString("MMMM yyyy", CultureInfo.InvariantCulture)}";
        var text =
            $"The dossier for {report.Period}, is {(attached.Length == 0 ? "too large for a mail" : "attached")}. CraneMonitor keeps it under Reports, where you can also end these mails.\n\nSHA-256: {report.Sha256}\n{report.Note}";
        foreach (
            var recipient in await db.Set<MonthlyRecipient>()
                .Where(row => row.Machine == machine && row.NextMonth == month)
                .ToListAsync(cancel)
        )
        {
            recipient.NextMonth = month.AddMonths(1);
            db.QueueMail(clock, recipient.Address, subject, text, attached);
        }

        await db.SaveChangesAsync(cancel);
    }

    [LoggerMessage(
        LogLevel.Warning,
        "The monthly report of {Machine} could not be made, and will be tried again in an hour: {Cause}"
    )]
    private partial void LogNotSent(string machine, string cause);
}
