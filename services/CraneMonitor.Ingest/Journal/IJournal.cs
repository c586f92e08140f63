using CraneMonitor.Ingest.Messages;

namespace CraneMonitor.Ingest.Journal;

/// <summary>The messages of the groups with ids above <paramref name="After"/>, up to <paramref name="LastId"/>.</summary>
/// <param name="IsFull">More may follow.</param>
internal sealed record InboxBatch(List<Message> Messages, long After, long LastId, bool IsFull)
{
    public long? EndsAt => Messages is [.., var last] ? last.ArrivedAt : null;
}

/// <summary>Where the inbox keeps its messages, in groups whose ids rise in the order of their commits. Each reader names the shares that it wants.</summary>
internal interface IJournal : IDisposable
{
    /// <summary>
    /// Stored groups stay until this much later ones are stored. An overload takes a few seconds of samples to confirm, and after a restart or
    /// a take-over the rules must see those that led up to it.
    /// </summary>
    const long LingerMs = 10_000;

    /// <summary>On disk when it returns. One thread calls it.</summary>
    void Append(IReadOnlyList<Message> messages);

    Task<InboxBatch> ReadAsync(int[] shares, long after, long through, CancellationToken cancel);

    Task<Message?> NewestAsync(int[] shares, CancellationToken cancel);

    /// <summary>An id up to which every group of these shares is stored.</summary>
    Task<long> StoredThroughAsync(int[] shares, CancellationToken cancel);

    /// <summary>Also drops the stored groups that came <see cref="LingerMs"/> before the batch's end.</summary>
    Task MarkStoredAsync(int[] shares, InboxBatch batch, CancellationToken cancel);

    /// <summary>What is not stored yet, in all shares.</summary>
    Task<(long Messages, long Bytes)> MeasureAsync(CancellationToken cancel);
}
