using System.Collections.Concurrent;
using CraneMonitor.Ingest.Journal;

namespace CraneMonitor.Ingest.Messages;

/// <summary>
/// Messages on disk between their acknowledgement and the telemetry store. One thread commits whatever queued up during the
/// commit before, so a lone message waits for no timer and a crowd shares one sync.
/// </summary>
internal sealed class Inbox : IDisposable
{
    private const int FewMessages = 10;
    private static readonly TimeSpan Gathering = TimeSpan.FromMilliseconds(10);

    private readonly BlockingCollection<Group> _queue = [];
    private readonly JournalChoice _choice;
    private readonly IngestStatus _status;
    private readonly Thread _committer;
    private readonly Lock _gathering = new(),
        _room = new();
    private readonly int _mostMiB;
    private Group? _open;
    private bool _isFull;

    public Inbox(JournalChoice choice, IngestStatus status, IngestLimits limits)
    {
        (_choice, Journal, _status, _mostMiB) = (choice, choice.Open(), status, limits.InboxMiB);
        status.IsInboxShared = choice.IsShared;
        _committer = new Thread(CommitGroups) { IsBackground = true, Name = "Inbox" };
        _committer.Start();
    }

    public IJournal Journal { get; }

    public bool IsShared => _choice.IsShared;

    /// <summary>Before the first message is appended.</summary>
    public async Task OpenAsync(CancellationToken cancel)
    {
        await _choice.TakeLeftoversAsync(Journal, cancel);
        await MeasureAsync(cancel);
    }

    /// <summary>Completes when the message is on disk. If it fails, do not acknowledge the message.</summary>
    public Task AppendAsync(Message message)
    {
        lock (_gathering)
        {
            if (_open is null || Message.IsFullBatch(_open.Messages.Count, _open.Bytes))
            {
                var group = new Group();
                _queue.Add(group);
                _open = group;
            }

            _open.Messages.Add(message);
            _open.Bytes += message.Size;
            return _open.Committed.Task;
        }
    }

    public async Task MarkStoredAsync(int[] shares, InboxBatch batch, CancellationToken cancel)
    {
        await Journal.MarkStoredAsync(shares, batch, cancel);
        Count(-batch.Messages.Count, -batch.Messages.Sum(message => message.Size));
        OpenIfRoom();
    }

    /// <summary>A shared inbox is filled and emptied by other processes too, so its depth is measured and not counted.</summary>
    public async Task MeasureAsync(CancellationToken cancel)
    {
        var (messages, bytes) = await Journal.MeasureAsync(cancel);
        _status.AddWaiting(messages - _status.Waiting, bytes - _status.WaitingBytes);
        OpenIfRoom();
    }

    public void Dispose()
    {
        _queue.CompleteAdding();
        _committer.Join();
        Journal.Dispose();
    }

    private void Count(long messages, long bytes)
    {
        if (!IsShared)
        {
            _status.AddWaiting(messages, bytes);
        }
    }

    // Some way below the limit, so that it does not open and close with every batch.
    private void OpenIfRoom()
    {
        lock (_room)
        {
            if (_isFull && _status.WaitingBytes < 0.9 * ((long)_mostMiB << 20))
            {
                _isFull = false;
                _status.Inbox.Clear();
            }
        }
    }

    // Counted before the write, so that the count never says "none" while a message is on disk.
    private IOException? Reserve(Group group)
    {
        lock (_room)
        {
            _isFull |= _status.WaitingBytes >= (long)_mostMiB << 20;
            if (!_isFull)
            {
                Count(group.Messages.Count, group.Bytes);
                return null;
            }

            var full = new IOException(
                $"It is full, at {_mostMiB} MiB. Mend what keeps samples from being stored, or raise Limits:InboxMiB."
            );
            _status.Inbox.Report(full);
            return full;
        }
    }

    private void CommitGroups()
    {
        foreach (var group in _queue.GetConsumingEnumerable())
        {
            // No gateway waits for a shared inbox, and a trip to the database for every message would cost more than storing it.
            if (IsShared && group.Messages.Count < FewMessages)
            {
                Thread.Sleep(Gathering);
            }

            lock (_gathering)
            {
                _open = _open == group ? null : _open;
            }

            if (Reserve(group) is { } full)
            {
                group.Committed.SetException(full);
                continue;
            }

            try
            {
                Journal.Append(group.Messages);
            }
            catch (Exception error)
            {
                Count(-group.Messages.Count, -group.Bytes);
                _status.Inbox.Report(error);
                group.Committed.SetException(error);
                continue;
            }

            _status.Inbox.Clear();
            _status.Received.Add(group.Messages.Count);
            group.Committed.SetResult();
        }
    }

    private sealed class Group
    {
        public List<Message> Messages { get; } = [];

        public long Bytes { get; set; }

        public TaskCompletionSource Committed { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
    }
}
