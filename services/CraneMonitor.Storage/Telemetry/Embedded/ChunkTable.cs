using System.Runtime.InteropServices;
using CraneMonitor.Life.Telemetry;
using Microsoft.Data.Sqlite;

namespace CraneMonitor.Storage.Telemetry.Embedded;

/// <summary>Where a chunk lies. Both times are those of samples in it.</summary>
internal readonly record struct ChunkSpan(long Id, long First, long Last, long Count)
{
    public static ChunkSpan Of(long id, ReadOnlySpan<Sample> samples) =>
        new(id, samples[0].Time, samples[^1].Time, samples.Length);
}

/// <summary>A machine's motion in one file. Its chunks never overlap in time.</summary>
internal sealed record Series(long Id, SeriesName Name);

/// <summary>
/// One connection's statements on the telemetry file. A damaged chunk is an <see cref="InvalidDataException"/>.
/// </summary>
internal sealed class ChunkTable : IDisposable
{
    public const string Schema = """
        CREATE TABLE series (id INTEGER PRIMARY KEY, machine TEXT NOT NULL, motion TEXT NOT NULL, UNIQUE (machine, motion)) STRICT;
        CREATE TABLE chunks (id INTEGER PRIMARY KEY, series INTEGER NOT NULL, first INTEGER NOT NULL, last INTEGER NOT NULL,
                             count INTEGER NOT NULL, data BLOB NOT NULL) STRICT;
        CREATE INDEX chunks_by_time ON chunks (series, first, last, count)
        """;

    private readonly SealedChunk _chunk = new();
    private readonly SqliteConnection _connection;
    private readonly List<SqliteStatement> _statements = [];
    private readonly SqliteStatement _findSeries,
        _addSeries,
        _seriesOfMachine,
        _before,
        _after,
        _range,
        _batch,
        _take,
        _insert,
        _deleteInside;

    /// <summary>Owns the connection.</summary>
    public ChunkTable(SqliteConnection connection)
    {
        _connection = connection;
        _findSeries = Prepare("SELECT id FROM series WHERE machine = ? AND motion = ?");
        _addSeries = Prepare("INSERT INTO series (machine, motion) VALUES (?, ?)");
        _seriesOfMachine = Prepare("SELECT id, motion FROM series WHERE machine = ?");
        _before = Prepare(
            "SELECT id, first, last, count FROM chunks WHERE series = ? AND first <= ? ORDER BY first DESC"
        );
        _after = Prepare("SELECT id, first, last, count FROM chunks WHERE series = ? AND first > ? ORDER BY first");

        // The name is looked up in the same statement, since a repair in between gives the series new ids.
        _range = Prepare(
            """
            WITH own AS (SELECT id FROM series WHERE machine = ?1 AND motion = ?2)
            SELECT id, first, last, count, data FROM chunks
            WHERE series = (SELECT id FROM own) AND last >= ?3 AND first < ?4 AND first >= coalesce(
                (SELECT max(first) FROM chunks WHERE series = (SELECT id FROM own) AND first <= ?3), 0)
            ORDER BY first
            """
        );
        _batch = Prepare(
            """
            SELECT chunks.id, first, last, count, data, coalesce(machine, ''), coalesce(motion, '')
            FROM chunks LEFT JOIN series ON series.id = chunks.series WHERE chunks.id > ? ORDER BY chunks.id LIMIT 256
            """
        );
        _take = Prepare("SELECT data FROM chunks WHERE id = ?");
        _insert = Prepare("INSERT INTO chunks (series, first, last, count, data) VALUES (?, ?, ?, ?, ?)");
        _deleteInside = Prepare("DELETE FROM chunks WHERE series = ?1 AND first >= ?2 AND first < ?3 AND last < ?3");
    }

    public SqliteTransaction BeginTransaction() => _connection.BeginTransaction();

    public Series? FindSeries(SeriesName name)
    {
        using (_findSeries.Bind(name.Machine).Bind(name.Motion).Rows())
        {
            return _findSeries.Step() ? new(_findSeries.Number(0), name) : null;
        }
    }

    public Series AddSeries(SeriesName name)
    {
        _addSeries.Bind(name.Machine).Bind(name.Motion).Run();
        return FindSeries(name) ?? throw new InvalidDataException("The index of the series is damaged.");
    }

    public List<Series> SeriesOf(string machine)
    {
        List<Series> all = [];
        using (_seriesOfMachine.Bind(machine).Rows())
        {
            while (_seriesOfMachine.Step())
            {
                all.Add(new(_seriesOfMachine.Number(0), new(machine, _seriesOfMachine.Text(1))));
            }
        }

        return all;
    }

    /// <summary>The chunks that start at or before the time, nearest first.</summary>
    public IEnumerable<ChunkSpan> Before(Series series, long time) => Spans(_before, series, time);

    /// <summary>The chunks that start after the time, nearest first.</summary>
    public IEnumerable<ChunkSpan> After(Series series, long time) => Spans(_after, series, time);

    /// <summary>Reads whole chunks until the page is full, and gives the time at which to go on.</summary>
    public long ReadPage(SeriesName name, long from, long to, List<Sample> page)
    {
        using (_range.Bind(name.Machine).Bind(name.Motion).Bind(from).Bind(to).Rows())
        {
            while (_range.Step())
            {
                var span = SpanOf(_range);
                _chunk.Open(_range.Blob(4), name, span, page);
                if (span.First < from || span.Last >= to)
                {
                    page.RemoveAll(sample => sample.Time < from || sample.Time >= to);
                }

                if (page.Count >= ChunkCodec.MostSamples)
                {
                    return span.Last + 1;
                }
            }
        }

        return to;
    }

    /// <summary>Checks some of the chunks after that id, and gives the last one's. Null if there are no more.</summary>
    public long? VerifyBatch(long after)
    {
        long? last = null;
        List<Sample> samples = [];
        using (_batch.Bind(after).Rows())
        {
            while (_batch.Step())
            {
                var span = SpanOf(_batch);
                var name = new SeriesName(_batch.Text(5), _batch.Text(6));
                var data = _batch.Blob(4);
                if (name.Machine == "" || span.Id <= (last ?? after))
                {
                    throw new InvalidDataException("A chunk of telemetry is out of place.");
                }

                // One that matches its checksum need not be decoded.
                if (!SealedChunk.HasChecksum(data) || !SealedChunk.Matches(data, name, span))
                {
                    samples.Clear();
                    _chunk.Open(data, name, span, samples);
                }

                last = span.Id;
            }
        }

        return last;
    }

    /// <summary>Moves a chunk's samples out of the file and on to the list.</summary>
    public void Take(Series series, ChunkSpan chunk, List<Sample> samples)
    {
        using (_take.Bind(chunk.Id).Rows())
        {
            _chunk.Open(_take.Step() ? _take.Blob(0) : [], series.Name, chunk, samples);
        }

        DeleteInside(series, chunk.First, chunk.Last + 1);
    }

    /// <summary>Stores samples that are in order and overlap no chunk, in as few even chunks as hold them.</summary>
    public void Insert(Series series, List<Sample> all)
    {
        var samples = CollectionsMarshal.AsSpan(all);
        for (var chunks = (samples.Length + ChunkCodec.MostSamples - 1) / ChunkCodec.MostSamples; chunks > 0; chunks--)
        {
            var chunk = samples[..(samples.Length / chunks)];
            var data = _chunk.Seal(series.Name, chunk);
            _insert.Bind(series.Id).Bind(chunk[0].Time).Bind(chunk[^1].Time).Bind(chunk.Length).Bind(data).Run();
            samples = samples[chunk.Length..];
        }
    }

    /// <summary>Deletes the chunks that lie wholly in the range.</summary>
    public void DeleteInside(Series series, long from, long to) =>
        _deleteInside.Bind(series.Id).Bind(from).Bind(to).Run();

    public void Dispose()
    {
        _statements.ForEach(statement => statement.Dispose());
        _connection.Dispose();
    }

    private static ChunkSpan SpanOf(SqliteStatement row) =>
        new(row.Number(0), row.Number(1), row.Number(2), row.Number(3));

    private static IEnumerable<ChunkSpan> Spans(SqliteStatement query, Series series, long time)
    {
        using (query.Bind(series.Id).Bind(time).Rows())
        {
            while (query.Step())
            {
                yield return SpanOf(query);
            }
        }
    }

    private SqliteStatement Prepare(string sql)
    {
        try
        {
            _statements.Add(new SqliteStatement(_connection, sql));
            return _statements[^1];
        }
        catch (SqliteException)
        {
            Dispose();
            throw;
        }
    }
}
