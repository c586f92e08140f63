using CraneMonitor.Ingest;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace CraneMonitor.Alerts.Conditions;

/// <param name="looksAtMachines">This process keeps the ledger.</param>
/// <param name="ingest">Null if it takes no messages.</param>
internal sealed partial class ConditionService(ConditionMonitor monitor, bool looksAtMachines, IngestStatus? ingest, TimeProvider clock, ILogger<ConditionService> log) : BackgroundService
{
    private static readonly TimeSpan Period = TimeSpan.FromSeconds(3);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(Period, clock);
        do
        {
            var started = clock.GetTimestamp();
            try
            {
                await (ingest is null ? Task.CompletedTask : monitor.LookAtInboxAsync(ingest, stoppingToken));
                await (looksAtMachines ? monitor.LookAtMachinesAsync(stoppingToken) : Task.CompletedTask);
            }
            catch (Exception error) when (!stoppingToken.IsCancellationRequested)
            {
                LogFailure(error.GetBaseException().Message);
            }

            // In a large fleet, keep to a tenth of a core.
            await Task.Delay(TimeSpan.FromSeconds(Math.Min(30, 9 * clock.GetElapsedTime(started).TotalSeconds)), clock, stoppingToken);
        }
        while (await timer.WaitForNextTickAsync(stoppingToken));
    }

    [LoggerMessage(LogLevel.Warning, "Conditions could not be looked at, and will be again: {Cause}")]
    private partial void LogFailure(string cause);
}
