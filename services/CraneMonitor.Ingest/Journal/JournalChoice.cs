using CraneMonitor.Ingest.Mqtt;
using CraneMonitor.Storage;
using CraneMonitor.Storage.Cluster;

namespace CraneMonitor.Ingest.Journal;

/// <summary>
/// The inbox is in PostgreSQL only behind an outside broker, which queues while the database is away.
/// Gateways that speak to this process must be answered through any outage, so then it is a file.
/// </summary>
internal sealed class JournalChoice(
    DataFolder folder,
    MqttSettings mqtt,
    SharedJournal shared,
    PostgresTurns? postgres = null
)
{
    public bool IsShared { get; } = postgres is not null && !string.IsNullOrWhiteSpace(mqtt.Url);

    public IJournal Open() => IsShared ? shared : new InboxFile(folder.Inbox);

    /// <summary>Brings over what waits in the other journal, as after a move, a restore or a change of broker.</summary>
    public async Task TakeLeftoversAsync(IJournal own, CancellationToken cancel)
    {
        if (!IsShared)
        {
            // While others work on the shared inbox, its messages are no leftovers.
            await (
                postgres is not null && await postgres.CountAsync(ShareKeeper.Group, cancel) > 0
                    ? Task.CompletedTask
                    : PourAsync(shared, own, cancel)
            );
        }
        else if (File.Exists(folder.Inbox))
        {
            using (var file = new InboxFile(folder.Inbox))
            {
                await PourAsync(file, own, cancel);
            }

            File.Delete(folder.Inbox);
        }
    }

    private static async Task PourAsync(IJournal from, IJournal to, CancellationToken cancel)
    {
        var after = await from.StoredThroughAsync(ShareRule.All, cancel);
        while (await from.ReadAsync(ShareRule.All, after, long.MaxValue, cancel) is { Messages.Count: > 0 } batch)
        {
            to.Append(batch.Messages);
            await from.MarkStoredAsync(ShareRule.All, batch, cancel);
            after = batch.LastId;
        }
    }
}
