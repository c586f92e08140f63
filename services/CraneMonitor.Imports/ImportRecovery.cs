using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace CraneMonitor.Imports;

internal sealed partial class ImportRecovery(ImportSteps steps, TimeProvider clock, ILogger<ImportRecovery> log)
    : BackgroundService
{
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(30), clock);
        do
        {
            try
            {
                await using var turn =
                    (await steps.UnfinishedAsync(null, stoppingToken)).Count > 0
                        ? await steps.TryTakeTurnAsync(stoppingToken)
                        : null;
                if (turn is not null)
                {
                    await steps.FinishAllAsync(null, turn.Bound(stoppingToken));
                }
            }
            catch (Exception error) when (!stoppingToken.IsCancellationRequested)
            {
                LogUnfinished(error.Message);
            }
        } while (await timer.WaitForNextTickAsync(stoppingToken));
    }

    [LoggerMessage(LogLevel.Warning, "An interrupted import or undo could not be finished yet: {Cause}")]
    private partial void LogUnfinished(string cause);
}
