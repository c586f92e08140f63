using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace CraneMonitor.Alerts.Delivery;

/// <summary>Runs each part of delivery in a loop of its own, so that one that fails or hangs stops no other.</summary>
internal sealed partial class DeliveryService(
    Router router,
    FollowUps followUps,
    Sender sender,
    Lamps lamps,
    Watchdog watchdog,
    TimeProvider clock,
    ILogger<DeliveryService> log
) : BackgroundService
{
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        await Task.WhenAll(
            RepeatAsync("Routing alerts", 0.4, router.RouteAsync, stoppingToken),
            RepeatAsync("Sending messages", 0.3, sender.StartDueAsync, stoppingToken),
            RepeatAsync("Reminding and escalating", 10, followUps.LookAsync, stoppingToken),
            RepeatAsync("Publishing the lamps", 1, lamps.ShowAsync, stoppingToken),
            RepeatAsync("Calling the watchdog", 1, watchdog.BeatAsync, stoppingToken),
            RepeatAsync("Trimming the outbox", 3600, sender.TrimAsync, stoppingToken)
        );
        await sender.Idle;
    }

    private async Task RepeatAsync(
        string what,
        double seconds,
        Func<CancellationToken, Task> step,
        CancellationToken stop
    )
    {
        string? lastCause = null;
        while (!stop.IsCancellationRequested)
        {
            try
            {
                await step(stop);
                lastCause = null;
            }
            catch (Exception error)
            {
                var cause = error.GetBaseException().Message;
                if (cause != lastCause && !stop.IsCancellationRequested)
                {
                    LogFailure(what, cause);
                }

                lastCause = cause;
            }

            await Task.Delay(TimeSpan.FromSeconds(seconds), clock, stop)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    [LoggerMessage(LogLevel.Warning, "{What} failed, and will be tried again: {Cause}")]
    private partial void LogFailure(string what, string cause);
}
