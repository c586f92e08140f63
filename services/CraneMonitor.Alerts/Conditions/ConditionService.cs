using CraneMonitor.Ingest.Health;
using CraneMonitor.Storage.Cluster;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace CraneMonitor.Alerts.Conditions;

/// <summary>One process at a time looks at the conditions.</summary>
internal sealed partial class ConditionService(
    ConditionMonitor monitor,
    ProcessBoard board,
    Turns turns,
    TimeProvider clock,
    ILogger<ConditionService> log
) : BackgroundService
{
    private static readonly TimeSpan Period = TimeSpan.FromSeconds(3);

    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        turns.LeadAsync("conditions", LookAsync, stoppingToken);

    private async Task LookAsync(CancellationToken stoppingToken)
    {
        monitor.BeginAnew();
        using var timer = new PeriodicTimer(Period, clock);
        do
        {
            var started = clock.GetTimestamp();
            try
            {
                await monitor.LookAtInboxAsync(await board.ReadAsync(stoppingToken), stoppingToken);
                await monitor.LookAtMachinesAsync(stoppingToken);
            }
            catch (Exception error) when (!stoppingToken.IsCancellationRequested)
            {
                LogFailure(error.GetBaseException().Message);
            }

            // In a large fleet, keep to a tenth of a core.
            await Task.Delay(
                TimeSpan.FromSeconds(Math.Min(30, 9 * clock.GetElapsedTime(started).TotalSeconds)),
                clock,
                stoppingToken
            );
        } while (await timer.WaitForNextTickAsync(stoppingToken));
    }

    [LoggerMessage(LogLevel.Warning, "Conditions could not be looked at, and will be again: {Cause}")]
    private partial void LogFailure(string cause);
}
