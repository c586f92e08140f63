using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Reports;
using Hangfire;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace CraneMonitor.Reports.Issuing;

/// <summary>Queues a job for each waiting report, also for those that another process ordered or a restart dropped.</summary>
internal sealed partial class ReportDispatcher(
    IDbContextFactory<MonitorDb> databases,
    ReportShelf shelf,
    IBackgroundJobClient jobs,
    IRecurringJobManager recurring,
    TimeProvider clock,
    ILogger<ReportDispatcher> log
) : BackgroundService
{
    private const int RoundsBetweenTidying = 60;

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(1), clock);
        var (queued, isScheduled, isFailing) = (new List<long>(), false, false);
        for (var round = 1L; await timer.WaitForNextTickAsync(stoppingToken); round++)
        {
            try
            {
                if (!isScheduled)
                {
                    recurring.AddOrUpdate<ReportJobs>(
                        "monthly-reports",
                        job => job.SendMonthlyAsync(CancellationToken.None),
                        Cron.Hourly(5)
                    );
                    isScheduled = true;
                }

                await using var db = await databases.CreateDbContextAsync(stoppingToken);
                var waiting = await db.Set<IssuedReport>()
                    .Where(row => row.State == ReportState.Waiting)
                    .OrderBy(row => row.Id)
                    .Select(row => row.Id)
                    .ToListAsync(stoppingToken);
                waiting
                    .Except(queued)
                    .ToList()
                    .ForEach(id => jobs.Enqueue<ReportJobs>(job => job.MakeAsync(id, CancellationToken.None)));
                (queued, isFailing) = (waiting, false);
                await (round % RoundsBetweenTidying == 0 ? shelf.TidyAsync(stoppingToken) : Task.CompletedTask);
            }
            catch (Exception error) when (!stoppingToken.IsCancellationRequested)
            {
                if (!isFailing)
                {
                    LogFailure(error.Message);
                }

                isFailing = true;
            }
        }
    }

    [LoggerMessage(LogLevel.Warning, "Reports cannot be queued just now: {Cause}")]
    private partial void LogFailure(string cause);
}
