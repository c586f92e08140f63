using CraneMonitor.Life;
using CraneMonitor.Storage;
using Microsoft.Data.Sqlite;

namespace CraneMonitor.Ingest.Messages;

internal sealed record InboxBatch(List<Message> Messages, long LastId, bool IsFull);

/// <summary>The inbox's SQLite file. It has one owner at a time, in which any thread writes, one reads the oldest and one reads ahead.</summary>
internal sealed class InboxFile : IDisposable
{
    private const int Format = 1;
    private const string Schema = """
        CREATE TABLE messages (id INTEGER PRIMARY KEY AUTOINCREMENT, arrived_at INTEGER NOT NULL, topic TEXT NOT NULL,
                               sender TEXT NOT NULL, payload BLOB NOT NULL) STRICT;
        CREATE TABLE identity AS SELECT lower(hex(randomblob(5))) AS value
        """;

    private readonly Lock _writing = new();
    private readonly FileStream _ownership;
    private readonly SqliteConnection _writer, _reader, _lookout;
    private readonly SqliteStatement _insert, _delete, _oldest, _after;

    public InboxFile(string path)
    {
        _writer = SqliteFile.Open(path, Format, Schema);
        try
        {
            _ownership = new FileStream(path + ".lock", FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException error)
        {
            _writer.Dispose();
            throw new InputException($"Another CraneMonitor is running on {Path.GetDirectoryName(path)}. Stop it, or name another folder with --data.", error);
        }

        _reader = SqliteFile.Connect(path);
        _lookout = SqliteFile.Connect(path);
        _after = new SqliteStatement(_lookout, "SELECT id, arrived_at, topic, sender, payload FROM messages WHERE id > ? ORDER BY id");
        _insert = new SqliteStatement(_writer, "INSERT INTO messages (arrived_at, topic, sender, payload) VALUES (?, ?, ?, ?)");
        _delete = new SqliteStatement(_writer, "DELETE FROM messages WHERE id <= ?");
        _oldest = new SqliteStatement(_reader, "SELECT id, arrived_at, topic, sender, payload FROM messages ORDER BY id");
        using var identity = new SqliteStatement(_reader, "SELECT value FROM identity");
        identity.Step();
        Identity = identity.Text(0);
    }

    /// <summary>Ten random characters, fixed when the file was made.</summary>
    public string Identity { get; }

    public (long Messages, long Bytes) Measure()
    {
        using var count = new SqliteStatement(_reader, "SELECT count(*), coalesce(sum(length(payload) + length(CAST(topic AS BLOB))), 0) FROM messages");
        count.Step();
        return (count.Number(0), count.Number(1) + (count.Number(0) * Message.Overhead));
    }

    public void Append(IEnumerable<Message> messages)
    {
        lock (_writing)
        {
            using var transaction = _writer.BeginTransaction();
            foreach (var message in messages)
            {
                _insert.Bind(message.ArrivedAt).Bind(message.Topic).Bind(message.Sender).Bind(message.Payload).Run();
            }

            transaction.Commit();
        }
    }

    public InboxBatch ReadOldest() => ReadBatch(_oldest);

    public InboxBatch ReadAfter(long id) => ReadBatch(_after.Bind(id));

    public Message? ReadNewest()
    {
        using var newest = new SqliteStatement(_reader, "SELECT id, arrived_at, topic, sender, payload FROM messages ORDER BY id DESC LIMIT 1");
        return newest.Step() ? MessageAt(newest) : null;
    }

    public void RemoveThrough(long id)
    {
        lock (_writing)
        {
            _delete.Bind(id).Run();
        }
    }

    public void Dispose() => Array.ForEach<IDisposable>([_insert, _delete, _oldest, _after, _lookout, _reader, _writer, _ownership], each => each.Dispose());

    private static InboxBatch ReadBatch(SqliteStatement rows)
    {
        var messages = new List<Message>();
        var (lastId, bytes) = (0L, 0L);
        using (rows.Rows())
        {
            while (!Message.IsFullBatch(messages.Count, bytes) && rows.Step())
            {
                messages.Add(MessageAt(rows));
                (lastId, bytes) = (rows.Number(0), bytes + messages[^1].Payload.Length);
            }
        }

        return new InboxBatch(messages, lastId, Message.IsFullBatch(messages.Count, bytes));
    }

    private static Message MessageAt(SqliteStatement row) => new(row.Number(1), row.Text(2), row.Text(3), row.Blob(4).ToArray());
}
