using CraneMonitor.Storage.Cluster;
using CraneMonitor.Storage.Machines;
using CraneMonitor.Storage.Telemetry;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace CraneMonitor.Ingest.Messages;

/// <summary>Replays what a machine file has mended. Once a minute it also looks without such a change, for what failed or came in during one.</summary>
internal sealed partial class QuarantineWatcher(
    Quarantine quarantine,
    MachineCatalog catalog,
    Turns turns,
    TimeProvider clock,
    ILogger<QuarantineWatcher> log
) : BackgroundService
{
    private static readonly TimeSpan Period = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LongestRest = TimeSpan.FromMinutes(1);

    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        turns.LeadAsync("quarantine", WatchAsync, stoppingToken);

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

            var hasChanged = !ReferenceEquals(seen, catalog.All);
            seen = catalog.All;
            await TryAsync(
                async () =>
                {
                    foreach (
                        var topic in (await quarantine.WaitingTopicsAsync(stoppingToken)).Where(topic =>
                            MayMend(topic, hasChanged)
                        )
                    )
                    {
                        await TryAsync(() => quarantine.ReplayWaitingAsync(topic, stoppingToken), stoppingToken);
                    }
                },
                stoppingToken
            );
            lastRun = clock.GetTimestamp();
        }
    }

    // A mapped topic does not tell what it lacks, so it is tried only when the machines have changed.
    private bool MayMend(WaitingTopic waiting, bool hasChanged) =>
        waiting.Cause == QuarantineCause.Failed
        || (
            waiting.Topic.Split('/') is ["cranes", var machine, var motion]
                ? catalog.Find(machine)?.Machine.FindMotion(motion) is not null
                : hasChanged && catalog.Find(waiting.Machine ?? "") is not null
        );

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

    [LoggerMessage(
        LogLevel.Warning,
        "Quarantined messages could not be replayed, and will be tried again in a minute. {Cause}"
    )]
    private partial void LogFailed(string cause);
}
