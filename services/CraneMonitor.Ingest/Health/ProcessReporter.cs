using Microsoft.Extensions.Hosting;

namespace CraneMonitor.Ingest.Health;

/// <summary>Keeps this process on the board. If a post fails, the others soon take it for gone, which is the truth for their purposes.</summary>
internal sealed class ProcessReporter(ProcessBoard board) : BackgroundService
{
    private static readonly TimeSpan Farewell = TimeSpan.FromSeconds(2);

    public override async Task StartAsync(CancellationToken cancellationToken)
    {
        await board.RefuseOtherZoneAsync(cancellationToken);
        await base.StartAsync(cancellationToken);
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (!stoppingToken.IsCancellationRequested)
        {
            await board.PostAsync(stoppingToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await Task.Delay(ProcessBoard.PostEvery, stoppingToken)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        using var patience = new CancellationTokenSource(Farewell);
        await board.LeaveAsync(patience.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }
}
