using System.Buffers;
using CraneMonitor.Ingest.Messages;
using CraneMonitor.Life;
using CraneMonitor.Storage;
using Microsoft.Data.Sqlite;

namespace CraneMonitor.Ingest.Journal;

/// <summary>The inbox in a SQLite file. It has one owner at a time, who has every share.</summary>
internal sealed class InboxFile : IJournal
{
    private const int Format = 1;
    private const string Schema = """
        CREATE TABLE messages (id INTEGER PRIMARY KEY AUTOINCREMENT, count INTEGER NOT NULL, bytes INTEGER NOT NULL, arrived_at INTEGER NOT NULL, packed BLOB NOT NULL) STRICT;
        CREATE TABLE progress AS SELECT 0 AS stored_through
        """;

    private readonly Lock _writing = new(),
        _reading = new();
    private readonly ArrayBufferWriter<byte> _packed = new();
    private readonly FileStream _ownership;
    private readonly SqliteConnection _writer,
        _reader;
    private readonly SqliteStatement _insert,
        _progress,
        _delete,
        _range;

    public InboxFile(string path)
    {
        _writer = SqliteFile.Open(path, Format, Schema);
        try
        {
            _ownership = FileLock.Take(path + ".lock");
        }
        catch (IOException error)
        {
            _writer.Dispose();
            throw new InputException(
                $"Another CraneMonitor is running on {Path.GetDirectoryName(path)}. Stop it, or name another folder with --data.",
                error
            );
        }

        _reader = SqliteFile.Connect(path);
        _insert = new SqliteStatement(
            _writer,
            "INSERT INTO messages (count, bytes, arrived_at, packed) VALUES (?, ?, ?, ?)"
        );
        _progress = new SqliteStatement(_writer, "UPDATE progress SET stored_through = ?");
        _delete = new SqliteStatement(
            _writer,
            """
            DELETE FROM messages WHERE id < coalesce((SELECT id FROM messages WHERE id <= ?1 AND abs(arrived_at - ?2) < ?3 ORDER BY id LIMIT 1), ?1 + 1)
            """
        );
        _range = new SqliteStatement(
            _reader,
            "SELECT id, count, bytes, packed FROM messages WHERE id > ? AND id <= ? ORDER BY id"
        );
    }

    public void Append(IReadOnlyList<Message> messages)
    {
        PackedMessages.Pack(messages, _packed);
        lock (_writing)
        {
            _insert
                .Bind(messages.Count)
                .Bind(messages.Sum(message => message.Size))
                .Bind(messages[^1].ArrivedAt)
                .Bind(_packed.WrittenSpan)
                .Run();
        }
    }

    public Task<InboxBatch> ReadAsync(int[] shares, long after, long through, CancellationToken cancel)
    {
        var (messages, lastId, bytes) = (new List<Message>(), after, 0L);
        lock (_reading)
        {
            using var rows = _range.Bind(after).Bind(through).Rows();
            while (!Message.IsFullBatch(messages.Count, bytes) && _range.Step())
            {
                PackedMessages.Unpack(_range.Blob(3), messages);
                (lastId, bytes) = (_range.Number(0), bytes + _range.Number(2));
            }
        }

        return Task.FromResult(new InboxBatch(messages, after, lastId, Message.IsFullBatch(messages.Count, bytes)));
    }

    public async Task<Message?> NewestAsync(int[] shares, CancellationToken cancel) =>
        (
            await ReadAsync(
                shares,
                Query("SELECT max(id) FROM messages", row => row.Number(0)) - 1,
                long.MaxValue,
                cancel
            )
        ).Messages.LastOrDefault();

    public Task<long> StoredThroughAsync(int[] shares, CancellationToken cancel) =>
        Task.FromResult(Query("SELECT stored_through FROM progress", row => row.Number(0)));

    public Task MarkStoredAsync(int[] shares, InboxBatch batch, CancellationToken cancel)
    {
        lock (_writing)
        {
            using var transaction = _writer.BeginTransaction();
            _progress.Bind(batch.LastId).Run();
            _delete.Bind(batch.LastId).Bind(batch.EndsAt ?? 0).Bind(IJournal.LingerMs).Run();
            transaction.Commit();
        }

        return Task.CompletedTask;
    }

    public Task<(long Messages, long Bytes)> MeasureAsync(CancellationToken cancel) =>
        Task.FromResult(
            Query("SELECT sum(count), sum(bytes) FROM messages WHERE id > (SELECT stored_through FROM progress)", row =>
                (row.Number(0), row.Number(1))
            )
        );

    public void Dispose() =>
        Array.ForEach<IDisposable>([_insert, _progress, _delete, _range, _reader, _writer, _ownership], each =>
            each.Dispose()
        );

    private T Query<T>(string sql, Func<SqliteStatement, T> read)
    {
        lock (_reading)
        {
            using var query = new SqliteStatement(_reader, sql);
            query.Step();
            return read(query);
        }
    }
}
