using CraneMonitor.Ingest.Messages;

namespace CraneMonitor.Ingest.Journal;

/// <summary>Shows a process the latest messages in the shared inbox, whoever works on them.</summary>
internal sealed class SharedTail(JournalChoice choice, SharedJournal journal, RecentMessages recent)
{
    private const int MostGroups = 5000;

    private long _seenThrough;

    public async Task CatchUpAsync(CancellationToken cancel)
    {
        var last = choice.IsShared ? await journal.LastIdAsync(ShareRule.All, cancel) : 0;
        for (var after = Math.Max(_seenThrough, last - MostGroups); after < last; _seenThrough = after)
        {
            var batch = await journal.ReadAsync(ShareRule.All, after, last, cancel);
            recent.Add(batch.Messages);
            after = batch.IsFull ? batch.LastId : last;
        }
    }
}
