using Microsoft.Extensions.Hosting;

namespace CraneMonitor.Ingest.Messages;

/// <summary>
/// Moves messages from the inbox to the telemetry store and to quarantine, in the order of their arrival. A batch leaves the inbox
/// last, and every step before can be repeated, so a crash or an outage at any point loses nothing.
/// </summary>
internal sealed class Pump(Inbox inbox, Lookout lookout, MessageRecorder recorder, Quarantine quarantine, IngestStatus status) : BackgroundService
{
    /// <summary>When the pump has caught up it lets messages gather, which costs far less than storing each alone.</summary>
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(200);

    protected override Task ExecuteAsync(CancellationToken stoppingToken) => status.Store.KeepTryingAsync(async () =>
    {
        var batch = await inbox.PeekAsync(stoppingToken);

        // If one machine fills a failing batch, only another's message can show that the store works. It is stored again in its turn.
        var messages = batch.IsFull && status.Store.Problem is not null && inbox.PeekNewest() is { } witness ? [.. batch.Messages, witness] : batch.Messages;
        await quarantine.AddAsync(await recorder.RecordAsync(messages, stoppingToken), stoppingToken);
        await lookout.PassedAsync(batch.LastId, stoppingToken);
        inbox.Remove(batch);
        status.Store.Clear();
        await Task.Delay(batch.IsFull ? TimeSpan.Zero : Pause, stoppingToken);
    }, stoppingToken);
}
