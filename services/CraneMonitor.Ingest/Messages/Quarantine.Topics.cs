using CraneMonitor.Ingest.Mappings;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Telemetry;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Ingest.Messages;

// The quarantine by topic, for those who write mappings.
public sealed partial class Quarantine
{
    /// <summary>Replays the messages on the mapping's topics, in their order of arrival.</summary>
    public async Task<ReplayResult> ReplayMappedAsync(string who, Mapping mapping, CancellationToken cancel = default)
    {
        await using var db = await _databases.CreateDbContextAsync(cancel);
        var topics = (await Mappable(db).Select(row => row.Topic).Distinct().ToListAsync(cancel)).FindAll(topic =>
            mapping.FilterFor(topic) is not null
        );
        return await ReplayAsync(
            each => Of(each, null).Where(row => EF.Parameter(topics).Contains(row.Topic)),
            who,
            mapping.Name,
            cancel
        );
    }

    internal async Task<List<HeardTopic>> MappableTopicsAsync(CancellationToken cancel)
    {
        await using var db = await _databases.CreateDbContextAsync(cancel);
        var topics = Mappable(db)
            .GroupBy(row => row.Topic)
            .Select(rows => new
            {
                Topic = rows.Key,
                Count = rows.Count(),
                Newest = rows.Max(row => row.Id),
            });
        return await topics
            .Join(
                Of(db, null),
                topic => topic.Newest,
                row => row.Id,
                (topic, row) =>
                    new
                    {
                        row.Id,
                        row.Topic,
                        row.ArrivedAt,
                        row.Sender,
                        topic.Count,
                        row.Cause,
                        row.Reason,
                    }
            )
            .OrderByDescending(row => row.Id)
            .Take(RecentMessages.MostTopics)
            .Select(row => new HeardTopic(
                row.Topic,
                row.ArrivedAt,
                row.Sender,
                row.Count,
                row.Cause == QuarantineCause.UnknownTopic ? null : row.Reason
            ))
            .ToListAsync(cancel);
    }

    /// <summary>Oldest first.</summary>
    internal async Task<List<Message>> LatestAsync(string topic, CancellationToken cancel)
    {
        await using var db = await _databases.CreateDbContextAsync(cancel);
        long bytes = 0;
        var latest = await Of(db, null)
            .Where(row => row.Topic == topic && row.Cause != QuarantineCause.TooLarge)
            .OrderByDescending(row => row.Id)
            .Take(RecentMessages.MostPerTopic)
            .Select(row => new Message(row.ArrivedAt, row.Topic, row.Sender, row.Payload))
            .AsAsyncEnumerable()
            .TakeWhile(message =>
                (bytes += message.Payload.Length) - message.Payload.Length < RecentMessages.BytesPerTopic
            )
            .ToListAsync(cancel);
        latest.Reverse();
        return latest;
    }

    // SQLite's LIKE, which StartsWith becomes, ignores case, and topics do not.
    private static IQueryable<QuarantinedMessage> Mappable(MonitorDb db) =>
        Of(db, null).Where(row => row.Topic.Substring(0, 7) != "cranes/");
}
