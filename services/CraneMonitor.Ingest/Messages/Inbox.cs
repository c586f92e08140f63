using System.Collections.Concurrent;
using System.Threading.Channels;
using CraneMonitor.Storage;

namespace CraneMonitor.Ingest.Messages;

/// <summary>
/// Messages on disk between their acknowledgement and the telemetry store. One thread commits whatever queued up during the
/// commit before, so a lone message waits for no timer and a crowd shares one sync.
/// </summary>
internal sealed class Inbox : IDisposable
{
    private readonly BlockingCollection<(Message Message, TaskCompletionSource Committed)> _queue = [];
    private readonly Channel<bool> _filled = Channel.CreateBounded<bool>(new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropWrite });
    private readonly InboxFile _file;
    private readonly IngestStatus _status;
    private readonly Thread _committer;
    private readonly Lock _room = new();
    private readonly int _mostMiB;
    private bool _isFull;

    public Inbox(DataFolder folder, IngestStatus status, IngestLimits limits)
    {
        (_file, _status, _mostMiB) = (new InboxFile(folder.Inbox), status, limits.InboxMiB);
        var (messages, bytes) = _file.Measure();
        _status.AddWaiting(messages, bytes);
        _committer = new Thread(CommitGroups) { IsBackground = true, Name = "Inbox" };
        _committer.Start();
    }

    /// <inheritdoc cref="InboxFile.Identity"/>
    public string Identity => _file.Identity;

    /// <summary>Completes when the message is on disk. If it fails, do not acknowledge the message.</summary>
    public Task AppendAsync(Message message)
    {
        var committed = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        _queue.Add((message, committed));
        return committed.Task;
    }

    /// <summary>Waits for messages, and gives a batch of the oldest. They stay until <see cref="Remove"/>.</summary>
    public async Task<InboxBatch> PeekAsync(CancellationToken cancel)
    {
        InboxBatch batch;
        while ((batch = _file.ReadOldest()).Messages.Count == 0)
        {
            await _filled.Reader.ReadAsync(cancel);
        }

        return batch;
    }

    public InboxBatch ReadAfter(long id) => _file.ReadAfter(id);

    public Message? PeekNewest() => _file.ReadNewest();

    public void Remove(InboxBatch batch)
    {
        _file.RemoveThrough(batch.LastId);
        lock (_room)
        {
            _status.AddWaiting(-batch.Messages.Count, -batch.Messages.Sum(message => message.Size));

            // Some way below the limit, so that it does not open and close with every batch.
            if (_isFull && _status.WaitingBytes < 0.9 * ((long)_mostMiB << 20))
            {
                _isFull = false;
                _status.Inbox.Clear();
            }
        }
    }

    public void Dispose()
    {
        _queue.CompleteAdding();
        _committer.Join();
        _file.Dispose();
    }

    // Counted before the write, so that the count never says "none" while a message is on disk.
    private IOException? Reserve(int messages, long bytes)
    {
        lock (_room)
        {
            _isFull |= _status.WaitingBytes >= (long)_mostMiB << 20;
            if (!_isFull)
            {
                _status.AddWaiting(messages, bytes);
                return null;
            }

            var full = new IOException($"It is full, at {_mostMiB} MiB. Mend what keeps samples from being stored, or raise Limits:InboxMiB.");
            _status.Inbox.Report(full);
            return full;
        }
    }

    private void CommitGroups()
    {
        var group = new List<(Message Message, TaskCompletionSource Committed)>();
        foreach (var first in _queue.GetConsumingEnumerable())
        {
            group.Add(first);
            for (long bytes = first.Message.Payload.Length; !Message.IsFullBatch(group.Count, bytes) && _queue.TryTake(out var next); bytes += next.Message.Payload.Length)
            {
                group.Add(next);
            }

            var size = group.Sum(each => each.Message.Size);
            if (Reserve(group.Count, size) is { } full)
            {
                group.ForEach(each => each.Committed.SetException(full));
                group.Clear();
                continue;
            }

            try
            {
                _file.Append(group.Select(each => each.Message));
                _status.Inbox.Clear();
                _filled.Writer.TryWrite(true);
                group.ForEach(each => each.Committed.SetResult());
            }
            catch (Exception error)
            {
                _status.AddWaiting(-group.Count, -size);
                _status.Inbox.Report(error);
                group.ForEach(each => each.Committed.TrySetException(error));
            }

            group.Clear();
        }
    }
}
