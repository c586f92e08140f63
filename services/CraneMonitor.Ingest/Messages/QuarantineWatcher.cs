using CraneMonitor.Storage.Cluster;
using CraneMonitor.Storage.Machines;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace CraneMonitor.Ingest.Messages;

/// <summary>Replays what a machine file has mended. Once a minute it also looks without such a change, for what failed or came in during one.</summary>
internal sealed partial class QuarantineWatcher(Quarantine quarantine, MachineCatalog catalog, Turns turns, TimeProvider clock, ILogger<QuarantineWatcher> log) : BackgroundService
{
    private static readonly TimeSpan Period = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LongestRest = TimeSpan.FromMinutes(1);

    protected override Task ExecuteAsync(CancellationToken stoppingToken) => turns.LeadAsync("quarantine", WatchAsync, stoppingToken);

    private async Task WatchAsync(CancellationToken stoppingToken)
    {
        IReadOnlyList<CatalogEntry>? seen = null;
        var lastRun = clock.GetTimestamp();
        while (true)
        {
            await Task.Delay(Period, clock, stoppingToken);
            if (ReferenceEquals(seen, catalog.All) && clock.GetElapsedTime(lastRun) < LongestRest)
            {
                continue;
            }

            seen = catalog.All;
            await TryAsync(async () =>
            {
                foreach (var topic in (await quarantine.WaitingTopicsAsync(stoppingToken)).Where(IsDefined))
                {
                    await TryAsync(() => quarantine.ReplayWaitingAsync(topic, stoppingToken), stoppingToken);
                }
            }, stoppingToken);
            lastRun = clock.GetTimestamp();
        }
    }

    private bool IsDefined(string topic) => topic.Split('/') is [_, var machine, var motion] && catalog.Find(machine)?.Machine.Motions.Any(each => each.Id == motion) == true;

    private async Task TryAsync(Func<Task> step, CancellationToken stop)
    {
        try
        {
            await step();
        }
        catch (Exception error) when (!stop.IsCancellationRequested)
        {
            LogFailed(error.Message);
        }
    }

    [LoggerMessage(LogLevel.Warning, "Quarantined messages could not be replayed, and will be tried again in a minute. {Cause}")]
    private partial void LogFailed(string cause);
}
