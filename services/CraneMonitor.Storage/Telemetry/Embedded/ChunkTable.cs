using CraneMonitor.Life.Telemetry;
using Microsoft.Data.Sqlite;

namespace CraneMonitor.Storage.Telemetry.Embedded;

/// <summary>Where a chunk lies. Both times are those of samples in it.</summary>
internal readonly record struct ChunkSpan(long Id, long First, long Last, int Count);

/// <summary>One connection's statements on the telemetry file. A series is a machine's motion, and its chunks never overlap in time.</summary>
internal sealed class ChunkTable : IDisposable
{
    public const string Schema = """
        CREATE TABLE series (id INTEGER PRIMARY KEY, machine TEXT NOT NULL, motion TEXT NOT NULL, UNIQUE (machine, motion)) STRICT;
        CREATE TABLE chunks (id INTEGER PRIMARY KEY, series INTEGER NOT NULL, first INTEGER NOT NULL, last INTEGER NOT NULL,
                             count INTEGER NOT NULL, data BLOB NOT NULL) STRICT;
        CREATE INDEX chunks_by_time ON chunks (series, first, last, count)
        """;

    private readonly ChunkCodec _codec = new();
    private readonly SqliteConnection _connection;
    private readonly List<SqliteStatement> _statements = [];
    private readonly SqliteStatement _findSeries,
        _addSeries,
        _seriesOfMachine,
        _before,
        _after,
        _range,
        _take,
        _insert,
        _deleteInside;

    public ChunkTable(SqliteConnection connection)
    {
        _connection = connection;
        _findSeries = Prepare("SELECT id FROM series WHERE machine = ? AND motion = ?");
        _addSeries = Prepare("INSERT INTO series (machine, motion) VALUES (?, ?)");
        _seriesOfMachine = Prepare("SELECT id FROM series WHERE machine = ?");
        _before = Prepare(
            "SELECT id, first, last, count FROM chunks WHERE series = ? AND first <= ? ORDER BY first DESC"
        );
        _after = Prepare("SELECT id, first, last, count FROM chunks WHERE series = ? AND first > ? ORDER BY first");
        _range = Prepare(
            """
            SELECT last, data FROM chunks WHERE series = ?1 AND last >= ?2 AND first < ?3
            AND first >= coalesce((SELECT max(first) FROM chunks WHERE series = ?1 AND first <= ?2), 0) ORDER BY first
            """
        );
        _take = Prepare("SELECT data FROM chunks WHERE id = ?");
        _insert = Prepare("INSERT INTO chunks (series, first, last, count, data) VALUES (?, ?, ?, ?, ?)");
        _deleteInside = Prepare("DELETE FROM chunks WHERE series = ?1 AND first >= ?2 AND first < ?3 AND last < ?3");
    }

    public SqliteTransaction BeginTransaction() => _connection.BeginTransaction();

    public long? FindSeries(string machine, string motion)
    {
        using (_findSeries.Bind(machine).Bind(motion).Rows())
        {
            return _findSeries.Step() ? _findSeries.Number(0) : null;
        }
    }

    public long AddSeries(string machine, string motion)
    {
        _addSeries.Bind(machine).Bind(motion).Run();
        return FindSeries(machine, motion)!.Value;
    }

    public List<long> SeriesOf(string machine)
    {
        var ids = new List<long>();
        using (_seriesOfMachine.Bind(machine).Rows())
        {
            while (_seriesOfMachine.Step())
            {
                ids.Add(_seriesOfMachine.Number(0));
            }
        }

        return ids;
    }

    /// <summary>The chunks that start at or before the time, nearest first.</summary>
    public IEnumerable<ChunkSpan> Before(long series, long time) => Spans(_before, series, time);

    /// <summary>The chunks that start after the time, nearest first.</summary>
    public IEnumerable<ChunkSpan> After(long series, long time) => Spans(_after, series, time);

    /// <summary>Reads whole chunks until the page is full, and gives the time at which to go on.</summary>
    public long ReadPage(long series, long from, long to, List<Sample> page)
    {
        using (_range.Bind(series).Bind(from).Bind(to).Rows())
        {
            while (_range.Step())
            {
                _codec.Decode(_range.Blob(1), page, from, to);
                if (page.Count >= ChunkCodec.MostSamples)
                {
                    return _range.Number(0) + 1;
                }
            }
        }

        return to;
    }

    /// <summary>Moves a chunk's samples out of the file and on to the list.</summary>
    public void Take(long series, ChunkSpan chunk, List<Sample> samples)
    {
        using (_take.Bind(chunk.Id).Rows())
        {
            _take.Step();
            _codec.Decode(_take.Blob(0), samples);
        }

        DeleteInside(series, chunk.First, chunk.Last + 1);
    }

    /// <summary>Stores samples that are in order and overlap no chunk, in as few chunks of even size as will hold them.</summary>
    public void Insert(long series, ReadOnlySpan<Sample> samples)
    {
        for (var chunks = (samples.Length + ChunkCodec.MostSamples - 1) / ChunkCodec.MostSamples; chunks > 0; chunks--)
        {
            var chunk = samples[..(samples.Length / chunks)];
            var data = _codec.Encode(chunk);
            _insert.Bind(series).Bind(chunk[0].Time).Bind(chunk[^1].Time).Bind(chunk.Length).Bind(data).Run();
            samples = samples[chunk.Length..];
        }
    }

    /// <summary>Deletes the chunks that lie wholly in the range.</summary>
    public void DeleteInside(long series, long from, long to) => _deleteInside.Bind(series).Bind(from).Bind(to).Run();

    public void Dispose()
    {
        _statements.ForEach(statement => statement.Dispose());
        _connection.Dispose();
    }

    private static IEnumerable<ChunkSpan> Spans(SqliteStatement query, long series, long time)
    {
        using (query.Bind(series).Bind(time).Rows())
        {
            while (query.Step())
            {
                yield return new ChunkSpan(query.Number(0), query.Number(1), query.Number(2), (int)query.Number(3));
            }
        }
    }

    private SqliteStatement Prepare(string sql)
    {
        _statements.Add(new SqliteStatement(_connection, sql));
        return _statements[^1];
    }
}
