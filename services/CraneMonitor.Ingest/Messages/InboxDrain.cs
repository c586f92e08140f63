using CraneMonitor.Ingest.Journal;
using CraneMonitor.Ingest.Mappings;
using CraneMonitor.Storage.Cluster;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace CraneMonitor.Ingest.Messages;

/// <summary>Runs a lookout and a pump for the shares that this process has, and begins anew whenever those change.</summary>
internal sealed partial class InboxDrain(
    Inbox inbox,
    MessageRecorder recorder,
    Quarantine quarantine,
    MappingCatalog mappings,
    IngestStatus status,
    TimeProvider clock,
    ILogger<InboxDrain> log,
    PostgresTurns? turns = null,
    ArrivalWatcher? watcher = null
) : BackgroundService
{
    private (CancellationTokenSource Stop, Task Running)? _work;

    public override async Task StartAsync(CancellationToken cancellationToken)
    {
        await inbox.OpenAsync(cancellationToken);
        await base.StartAsync(cancellationToken);
    }

    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        inbox.IsShared
            ? Task.WhenAll(KeepSharesAsync(stoppingToken), MeasureAsync(stoppingToken))
            : DrainAsync(ShareRule.All, stoppingToken);

    private async Task DrainAsync(int[] shares, CancellationToken stop)
    {
        var lookout = new Lookout(inbox.Journal, shares, recorder, status, clock, watcher);
        var pump = new Pump(inbox, shares, lookout, recorder, quarantine, status);
        status.Shares = shares.Length;
        await Task.WhenAll(
            Task.Run(() => lookout.RunAsync(stop), CancellationToken.None),
            Task.Run(() => pump.RunAsync(stop), CancellationToken.None)
        );
        status.Shares = 0;
        Array.ForEach([status.Store, status.Alerts], outage => outage.Forget());
    }

    private async Task KeepSharesAsync(CancellationToken stop)
    {
        await using var keeper = new ShareKeeper(turns!);
        await status.Sharing.KeepTryingAsync(
            async () =>
            {
                await keeper.BalanceAsync(StopWorkAsync, stop);
                if (_work is null && keeper.Held is { Length: > 0 } shares)
                {
                    // The process before may have learnt names, and ended events.
                    await mappings.RefreshAsync(stop);
                    await (watcher?.ForgetAsync(stop) ?? Task.CompletedTask);
                    var working = CancellationTokenSource.CreateLinkedTokenSource(keeper.Lost, stop);
                    _work = (working, DrainAsync(shares, working.Token));
                    LogShares(shares.Length, ShareRule.Count);
                }

                status.Sharing.Clear();
                await Task.Delay(Turns.AskEvery, stop);
            },
            stop
        );
        await StopWorkAsync();
    }

    private async Task StopWorkAsync()
    {
        if (_work is var (stop, running))
        {
            await stop.CancelAsync();
            await running;
            stop.Dispose();
            _work = null;
        }
    }

    // A long queue takes long to measure, so this keeps to a tenth of the time.
    private async Task MeasureAsync(CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            var started = TimeProvider.System.GetTimestamp();
            await inbox.MeasureAsync(stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await Task.Delay(
                    TimeSpan.FromSeconds(
                        Math.Clamp(10 * TimeProvider.System.GetElapsedTime(started).TotalSeconds, 0.5, 10)
                    ),
                    stop
                )
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    [LoggerMessage(LogLevel.Information, "This process now works on {Shares} of the inbox's {All} shares.")]
    private partial void LogShares(int shares, int all);
}
