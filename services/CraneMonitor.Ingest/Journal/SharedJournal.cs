using System.Buffers;
using CraneMonitor.Ingest.Mappings;
using CraneMonitor.Ingest.Messages;
using CraneMonitor.Storage.Cluster;
using CraneMonitor.Storage.Database;
using Microsoft.EntityFrameworkCore;
using Npgsql;

namespace CraneMonitor.Ingest.Journal;

/// <summary>The inbox in the database, where any process can take over a share with all that waits in it. Only PostgreSQL can be appended to.</summary>
internal sealed class SharedJournal(
    IDbContextFactory<MonitorDb> databases,
    MappingCatalog mappings,
    PostgresDatabase? postgres = null
) : IJournal
{
    private const int MostGroups = 5000;
    private const long SweepEveryMs = 2000;

    // The lock is held until the commit, so no reader sees an id before a lower one.
    private const string Insert = """
        WITH turn AS MATERIALIZED (SELECT pg_advisory_xact_lock(hashtextextended('cranemonitor inbox', 0)))
        INSERT INTO "InboxGroup" ("Share", "Messages", "Bytes", "ArrivedAt", "Packed", "IsStored") SELECT added.*, false FROM turn, unnest($1, $2, $3, $4, $5) AS added
        """;

    private readonly ArrayBufferWriter<byte> _packed = new();
    private ShareRule _rule = new([]);
    private long _sweptAt;

    public void Append(IReadOnlyList<Message> messages)
    {
        _rule = ReferenceEquals(_rule.Mappings, mappings.All) ? _rule : new ShareRule(mappings.All);
        var groups = messages.GroupBy(message => _rule.ShareOf(message.Topic)).ToArray();
        using var command = postgres!.Source.CreateCommand(Insert);
        command.Parameters.AddRange(
            new[]
            {
                Column(group => group.Key),
                Column(group => group.Count()),
                Column(group => group.Sum(message => message.Size)),
                Column(group => group.Last().ArrivedAt),
                Column(Pack),
            }
        );
        command.ExecuteNonQuery();

        NpgsqlParameter Column<T>(Converter<IGrouping<int, Message>, T> value) =>
            new NpgsqlParameter<T[]> { TypedValue = Array.ConvertAll(groups, value) };
    }

    public async Task<InboxBatch> ReadAsync(int[] shares, long after, long through, CancellationToken cancel)
    {
        await using var db = await databases.CreateDbContextAsync(cancel);

        // The sizes come first, since the server sends every row that is asked for.
        var sizes = await Between(db, shares, after, through)
            .Select(group => new
            {
                group.Id,
                group.Messages,
                group.Bytes,
            })
            .Take(MostGroups)
            .ToListAsync(cancel);
        var (count, bytes, lastId) = (0, 0L, after);
        foreach (var group in sizes.TakeWhile(_ => !Message.IsFullBatch(count, bytes)))
        {
            (count, bytes, lastId) = (count + group.Messages, bytes + group.Bytes, group.Id);
        }

        var messages = new List<Message>(count);
        foreach (
            var packed in count == 0
                ? []
                : await Between(db, shares, after, lastId).Select(group => group.Packed).ToListAsync(cancel)
        )
        {
            PackedMessages.Unpack(packed, messages);
        }

        return new InboxBatch(messages, after, lastId, sizes.Count == MostGroups || Message.IsFullBatch(count, bytes));
    }

    public async Task<Message?> NewestAsync(int[] shares, CancellationToken cancel) =>
        (
            await ReadAsync(shares, await LastIdAsync(shares, cancel) - 1, long.MaxValue, cancel)
        ).Messages.LastOrDefault();

    public async Task<long> LastIdAsync(int[] shares, CancellationToken cancel)
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        return await Of(db, shares).MaxAsync(group => (long?)group.Id, cancel) ?? 0;
    }

    public async Task<long> StoredThroughAsync(int[] shares, CancellationToken cancel)
    {
        // Read first, so that a group which comes meanwhile lies above it.
        var last = await LastIdAsync(shares, cancel);
        await using var db = await databases.CreateDbContextAsync(cancel);
        return await Of(db, shares).Where(group => !group.IsStored).MinAsync(group => (long?)group.Id, cancel) - 1
            ?? last;
    }

    public async Task MarkStoredAsync(int[] shares, InboxBatch batch, CancellationToken cancel)
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        var done = Of(db, shares).Where(group => group.Id <= batch.LastId);
        await done.Where(group => group.Id > batch.After && !group.IsStored)
            .ExecuteUpdateAsync(set => set.SetProperty(group => group.IsStored, true), cancel);
        if (batch.EndsAt is { } now && Math.Abs(now - _sweptAt) >= SweepEveryMs)
        {
            await done.Where(group => group.IsStored && Math.Abs(group.ArrivedAt - now) >= IJournal.LingerMs)
                .ExecuteDeleteAsync(cancel);
            _sweptAt = now;
        }
    }

    public async Task<(long Messages, long Bytes)> MeasureAsync(CancellationToken cancel)
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        var sums = await db.Set<InboxGroup>()
            .Where(group => !group.IsStored)
            .GroupBy(_ => 1)
            .Select(all => new
            {
                Messages = all.Sum(group => (long)group.Messages),
                Bytes = all.Sum(group => group.Bytes),
            })
            .SingleOrDefaultAsync(cancel);
        return (sums?.Messages ?? 0, sums?.Bytes ?? 0);
    }

    public void Dispose() { }

    private static IQueryable<InboxGroup> Of(MonitorDb db, int[] shares) =>
        db.Set<InboxGroup>().Where(group => EF.Parameter(shares).Contains(group.Share));

    private static IQueryable<InboxGroup> Between(MonitorDb db, int[] shares, long after, long through) =>
        Of(db, shares).Where(group => group.Id > after && group.Id <= through).OrderBy(group => group.Id);

    private byte[] Pack(IEnumerable<Message> messages)
    {
        PackedMessages.Pack(messages, _packed);
        return _packed.WrittenSpan.ToArray();
    }
}
