using CraneMonitor.Storage.Telemetry;
using Microsoft.Extensions.Hosting;

namespace CraneMonitor.Ingest.Messages;

/// <summary>The good samples of one message, in time order.</summary>
/// <param name="IsReplay">They come from quarantine or from a log, and say nothing about the present.</param>
public sealed record Arrival(MotionSeries Series, long ArrivedAt, bool IsReplay = false);

/// <summary>Sees every sample at least once, in the order of arrival, and is also called with none as time passes. If it throws, it is shown the same again.</summary>
/// <param name="isCaughtUp">No more messages are waiting.</param>
public delegate Task ArrivalWatcher(IReadOnlyList<Arrival> arrivals, bool isCaughtUp, CancellationToken cancel);

/// <summary>Reads the inbox ahead of the pump, for what cannot wait for the telemetry store. No message leaves the inbox before it has been here.</summary>
internal sealed class Lookout(Inbox inbox, MessageDecoder decoder, IngestStatus status, TimeProvider clock, ArrivalWatcher? watcher = null) : BackgroundService
{
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan IdleCallEvery = TimeSpan.FromMilliseconds(500);

    private long _seenThrough;
    private long _idleCallAt;

    public async Task PassedAsync(long id, CancellationToken cancel)
    {
        while (watcher is not null && Interlocked.Read(ref _seenThrough) < id)
        {
            await Task.Delay(Pause / 5, cancel);
        }
    }

    protected override Task ExecuteAsync(CancellationToken stoppingToken) => watcher is null ? Task.CompletedTask : status.Alerts.KeepTryingAsync(async () =>
    {
        var batch = inbox.ReadAfter(_seenThrough);
        if (batch.Messages.Count > 0)
        {
            await watcher([.. batch.Messages.SelectMany(message => MessageRecorder.Decode(decoder, message).Arrivals(isReplay: false))], !batch.IsFull, stoppingToken);
            Interlocked.Exchange(ref _seenThrough, batch.LastId);
        }

        if (!batch.IsFull && clock.GetElapsedTime(_idleCallAt) >= IdleCallEvery)
        {
            await watcher([], true, stoppingToken);
            _idleCallAt = clock.GetTimestamp();
        }

        status.Alerts.Clear();
        await Task.Delay(batch.IsFull ? TimeSpan.Zero : Pause, stoppingToken);
    }, stoppingToken);
}
