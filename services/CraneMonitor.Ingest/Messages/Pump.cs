using CraneMonitor.Ingest.Clocks;

namespace CraneMonitor.Ingest.Messages;

/// <summary>
/// Moves some shares' messages from the inbox to the telemetry store and to quarantine, in the order of their arrival. A batch leaves the inbox
/// last, and every step before can be repeated, so a crash or an outage at any point loses nothing.
/// </summary>
internal sealed class Pump(
    Inbox inbox,
    int[] shares,
    Lookout lookout,
    MessageRecorder recorder,
    Quarantine quarantine,
    IngestStatus status
)
{
    /// <summary>When the pump has caught up it lets messages gather, which costs far less than storing each alone.</summary>
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(200);
    private static readonly TimeSpan IdlePause = TimeSpan.FromMilliseconds(50);

    private readonly MotionClocks _clocks = new();
    private long? _storedThrough;

    public Task RunAsync(CancellationToken stop) =>
        status.Store.KeepTryingAsync(
            async () =>
            {
                _storedThrough ??= await inbox.Journal.StoredThroughAsync(shares, stop);
                if (await lookout.TakeAsync(_storedThrough.Value, stop) is not var (batch, outcomes))
                {
                    status.Store.Clear();
                    await Task.Delay(IdlePause, stop);
                    return;
                }

                // If one machine fills a failing batch, only another's message can show that the store works. It is stored again in its turn.
                if (
                    batch.IsFull
                    && status.Store.Problem is not null
                    && await inbox.Journal.NewestAsync(shares, stop) is { } witness
                )
                {
                    outcomes = [.. outcomes, .. await recorder.DecodeAsync([witness], stop)];
                }

                await recorder.RecordAsync(outcomes, _clocks, stop);
                List<Decoded> recalled = [.. outcomes.SelectMany(each => each.Recalled)];
                await quarantine.AddAsync(recalled.Concat(outcomes), stop);
                await inbox.MarkStoredAsync(shares, batch, stop);
                _storedThrough = batch.LastId;
                status.Stored.Add(
                    outcomes.Sum(each =>
                        each.Problem?.IsOfStore == true ? 0 : each.Series.Sum(series => series.Samples.Count)
                    )
                );
                status.Quarantined.Add(recalled.Count + outcomes.Count(each => each.Problem is not null));
                status.Store.Clear();
                await Task.Delay(batch.IsFull ? TimeSpan.Zero : Pause, stop);
            },
            stop
        );
}
