using CraneMonitor.Ingest.Journal;

namespace CraneMonitor.Ingest.Messages;

internal sealed record DecodedBatch(InboxBatch Batch, Decoded[] Outcomes);

/// <summary>
/// Reads some shares of the inbox ahead of the pump, for what cannot wait for the telemetry store. The pump gets no message before it has been here.
/// What is decoded is kept for the pump, unless that has fallen far behind.
/// </summary>
internal sealed class Lookout(
    IJournal journal,
    int[] shares,
    MessageRecorder recorder,
    IngestStatus status,
    TimeProvider clock,
    ArrivalWatcher? watcher
)
{
    private const long MostKeptBytes = 32 << 20;
    private const int MostUnreadTopics = 10_000;
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan IdleCallEvery = TimeSpan.FromMilliseconds(500);

    private readonly Queue<(DecodedBatch Decoded, long Bytes)> _kept = [];
    private readonly HashSet<string> _unreadTopics = [];
    private long _keptBytes,
        _seenThrough,
        _idleCallAt;

    public Task RunAsync(CancellationToken stop) =>
        status.Alerts.KeepTryingAsync(
            async () =>
            {
                var batch = await journal.ReadAsync(shares, _seenThrough, long.MaxValue, stop);
                if (batch.Messages.Count > 0)
                {
                    var outcomes = await recorder.DecodeAsync(batch.Messages, stop);
                    await WatchAsync(outcomes, isReplay: false, !batch.IsFull, stop);
                    Keep(new(batch, outcomes));
                }

                if (!batch.IsFull && clock.GetElapsedTime(_idleCallAt) >= IdleCallEvery)
                {
                    await WatchAsync([], isReplay: false, isCaughtUp: true, stop);
                    _idleCallAt = clock.GetTimestamp();
                }

                status.Alerts.Clear();
                await Task.Delay(batch.IsFull ? TimeSpan.Zero : Pause, stop);
            },
            stop
        );

    /// <summary>The next messages that have been here, or null.</summary>
    public async Task<DecodedBatch?> TakeAsync(long after, CancellationToken cancel)
    {
        long through;
        lock (_kept)
        {
            while (_kept.TryPeek(out var passed) && passed.Decoded.Batch.LastId <= after)
            {
                _keptBytes -= _kept.Dequeue().Bytes;
            }

            var next = _kept.TryPeek(out var head) ? head.Decoded.Batch : null;
            if (next?.After == after)
            {
                return TakeKept(after);
            }

            // After a failure the batch must grow beyond the messages that failed.
            through =
                next is null || status.Store.Problem is not null ? _seenThrough
                : next.After > after ? next.After
                : next.LastId;
        }

        if (through <= after)
        {
            return null;
        }

        var batch = await journal.ReadAsync(shares, after, through, cancel);
        return new(
            batch.IsFull ? batch : batch with { LastId = through },
            await DecodeAgainAsync(batch.Messages, cancel)
        );
    }

    private DecodedBatch TakeKept(long after)
    {
        var (outcomes, lastId, bytes) = (new List<Decoded>(), after, 0L);
        while (
            !Message.IsFullBatch(outcomes.Count, bytes)
            && _kept.TryPeek(out var next)
            && next.Decoded.Batch.After == lastId
        )
        {
            outcomes.AddRange(next.Decoded.Outcomes);
            (lastId, bytes) = (next.Decoded.Batch.LastId, bytes + _kept.Dequeue().Bytes);
        }

        _keptBytes -= bytes;
        return new(new(outcomes.ConvertAll(each => each.Message), after, lastId, lastId < _seenThrough), [.. outcomes]);
    }

    // A machine or a mapping may have been defined since they were here, and then nobody has seen their samples.
    private async Task<Decoded[]> DecodeAgainAsync(List<Message> messages, CancellationToken cancel)
    {
        var outcomes = await recorder.DecodeAsync(messages, cancel);
        Decoded[] unseen;
        lock (_kept)
        {
            unseen = Array.FindAll(outcomes, each =>
                each.Series.Count > 0
                && (_unreadTopics.Count == MostUnreadTopics || _unreadTopics.Contains(each.Message.Topic))
            );
        }

        await (unseen.Length > 0 ? WatchAsync(unseen, isReplay: true, isCaughtUp: false, cancel) : Task.CompletedTask);
        return outcomes;
    }

    private Task WatchAsync(Decoded[] outcomes, bool isReplay, bool isCaughtUp, CancellationToken cancel) =>
        watcher?.WatchAsync([.. outcomes.SelectMany(each => each.Arrivals(isReplay))], isCaughtUp, cancel)
        ?? Task.CompletedTask;

    private void Keep(DecodedBatch decoded)
    {
        var bytes = decoded.Batch.Messages.Sum(message => message.Size);
        lock (_kept)
        {
            _unreadTopics.UnionWith(
                decoded
                    .Outcomes.Where(each => each.Problem is { NamesSomethingUnknown: true })
                    .Select(each => each.Message.Topic)
                    .TakeWhile(_ => _unreadTopics.Count < MostUnreadTopics)
            );
            if (_keptBytes < MostKeptBytes)
            {
                _kept.Enqueue((decoded, bytes));
                _keptBytes += bytes;
            }

            _seenThrough = decoded.Batch.LastId;
        }
    }
}
