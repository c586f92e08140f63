using CraneMonitor.Storage.Cluster;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace CraneMonitor.Alerts.Events;

/// <summary>One process at a time reviews new calibrations.</summary>
internal sealed partial class CalibrationReviewService(
    CalibrationReview review,
    Turns turns,
    TimeProvider clock,
    ILogger<CalibrationReviewService> log
) : BackgroundService
{
    private static readonly TimeSpan Period = TimeSpan.FromSeconds(5);

    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        turns.LeadAsync("calibration-review", LeadAsync, stoppingToken);

    private async Task LeadAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(Period, clock);
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            try
            {
                await review.ReviewAsync(stoppingToken);
            }
            catch (Exception error) when (!stoppingToken.IsCancellationRequested)
            {
                LogFailure(error.GetBaseException().Message);
            }
        }
    }

    [LoggerMessage(LogLevel.Warning, "A calibration could not be reviewed for overloads, and will be again: {Cause}")]
    private partial void LogFailure(string cause);
}
