using CraneMonitor.Life.Pass;
using CraneMonitor.Storage;
using CraneMonitor.Storage.Cluster;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Ledger;
using CraneMonitor.Storage.Machines;
using CraneMonitor.Storage.Telemetry;
using Hangfire;
using Hangfire.States;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace CraneMonitor.Ledger.Jobs;

/// <summary>Queues a Hangfire job for each machine whose ledger is behind. Hangfire's own schedule polls too slowly for that. One process at a time does this.</summary>
internal sealed partial class LedgerDispatcher(
    IDbContextFactory<MonitorDb> databases,
    MachineCatalog catalog,
    Plant plant,
    IBackgroundJobClient jobs,
    IRecurringJobManager schedule,
    JobStorage storage,
    Turns turns,
    TimeProvider clock,
    ILogger<LedgerDispatcher> log
) : BackgroundService
{
    private const int MachinesInAJob = 20;
    private const long RetryMs = 5_000;
    private const long LongReplayMs = 3_600_000;
    private static readonly TimeSpan Period = TimeSpan.FromSeconds(2);

    // Only saves double work: a job that runs twice is harmless.
    private readonly Dictionary<string, string[]> _queued = [];

    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        turns.LeadAsync("dispatcher", LeadAsync, stoppingToken);

    private async Task LeadAsync(CancellationToken stoppingToken)
    {
        var isScheduled = false;
        using var timer = new PeriodicTimer(Period, clock);
        do
        {
            try
            {
                await DispatchAsync(stoppingToken);
                if (!isScheduled)
                {
                    schedule.AddOrUpdate<LedgerJobs>(
                        "retention",
                        LedgerJobs.LongQueue,
                        job => job.ExpireAsync(CancellationToken.None),
                        Cron.Hourly()
                    );
                    isScheduled = true;
                }
            }
            catch (Exception error) when (!stoppingToken.IsCancellationRequested)
            {
                LogFailure(error.Message);
            }
        } while (await timer.WaitForNextTickAsync(stoppingToken));
    }

    private async Task DispatchAsync(CancellationToken cancel)
    {
        var busy = MachinesWithAJob();
        await using var db = await databases.CreateDbContextAsync(cancel);
        var marked = await db.Set<TelemetryMark>()
            .GroupBy(mark => mark.Machine)
            .Select(marks => new
            {
                marks.Key,
                From = marks.Min(mark => mark.From),
                To = marks.Max(mark => mark.To),
            })
            .ToDictionaryAsync(range => range.Key, cancel);
        var heads = await db.Set<LedgerHead>()
            .Select(head => new
            {
                head.Machine,
                head.Revision,
                head.Method,
                head.Zone,
                head.LastSample,
                head.FailedAt,
                head.RebuildBy,
            })
            .ToDictionaryAsync(head => head.Machine, cancel);
        var now = clock.GetUtcNow().ToUnixTimeMilliseconds();
        List<string> live = [];
        foreach (var entry in catalog.All.Where(entry => !busy.Contains(entry.Machine.Id)))
        {
            var id = entry.Machine.Id;
            var (head, range) = (heads.GetValueOrDefault(id), marked.GetValueOrDefault(id));
            if (head?.FailedAt is { } failedAt && Math.Abs(now - failedAt) < RetryMs)
            {
                continue;
            }

            var rebuilds =
                head is not null
                && (
                    head.Revision < entry.Revision.Number
                    || head.Method < LifeMethod.Method
                    || head.Zone != plant.Zone.Id
                    || head.FailedAt is not null
                    || head.RebuildBy is not null
                );
            if (
                rebuilds || (range is not null && Math.Max(range.To, head?.LastSample ?? 0) - range.From > LongReplayMs)
            )
            {
                _queued[jobs.Enqueue<LedgerJobs>(job => job.CatchUpAsync(id, CancellationToken.None))] = [id];
            }
            else if (head is null || range is not null)
            {
                live.Add(id);
            }
        }

        foreach (var machines in live.Chunk(MachinesInAJob))
        {
            _queued[jobs.Enqueue<LedgerJobs>(job => job.UpdateAsync(machines, CancellationToken.None))] = machines;
        }
    }

    private HashSet<string> MachinesWithAJob()
    {
        using var connection = storage.GetConnection();
        foreach (
            var job in _queued
                .Keys.Where(job =>
                    connection.GetStateData(job)?.Name is var state
                    && state != EnqueuedState.StateName
                    && state != ProcessingState.StateName
                )
                .ToList()
        )
        {
            _queued.Remove(job);
        }

        return [.. _queued.Values.SelectMany(machines => machines)];
    }

    [LoggerMessage(LogLevel.Warning, "Ledger jobs could not be queued, and will be tried again: {Cause}")]
    private partial void LogFailure(string cause);
}
