using System.Collections.Concurrent;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Storage.Telemetry.Embedded;

/// <summary>Telemetry in a SQLite file of compressed chunks. One connection writes; readers have their own and never wait for it.</summary>
internal sealed class EmbeddedStore : ITelemetryStore, IDisposable
{
    public const int Format = 1;

    private readonly string _path;
    private readonly ChunkTable _table;
    private readonly ChunkWriter _writer;
    private readonly SemaphoreSlim _writing = new(1);
    private readonly ConcurrentStack<ChunkTable> _idleReaders = [];

    public EmbeddedStore(string path)
    {
        _path = path;
        _table = new ChunkTable(SqliteFile.Open(path, Format, ChunkTable.Schema));
        _writer = new ChunkWriter(_table);
    }

    public Task WriteAsync(IReadOnlyList<MotionSeries> batch, CancellationToken cancel = default) =>
        CommitAsync(
            () =>
            {
                foreach (var series in batch)
                {
                    _writer.Write(
                        _table.FindSeries(series.Machine, series.Motion)
                            ?? _table.AddSeries(series.Machine, series.Motion),
                        series.InOrder()
                    );
                }
            },
            cancel
        );

    public IAsyncEnumerable<MotionSample[]> ReadAsync(
        string machine,
        IReadOnlyList<string> motions,
        long from,
        long to,
        CancellationToken cancel = default
    ) =>
        TimeOrderMerge.ReadAsync(
            motions.Count,
            from,
            to,
            (motion, start, end, page, _) => new(ReadPage(machine, motions[motion], start, end, page)),
            cancel
        );

    public Task DeleteAsync(string machine, long from, long to, CancellationToken cancel = default) =>
        from >= to
            ? Task.CompletedTask
            : CommitAsync(() => _table.SeriesOf(machine).ForEach(series => _writer.Delete(series, from, to)), cancel);

    public List<(string Machine, string Motion)> ListSeries()
    {
        using var connection = SqliteFile.Connect(_path);
        using var query = new SqliteStatement(
            connection,
            "SELECT machine, motion FROM series ORDER BY machine, motion"
        );
        var series = new List<(string, string)>();
        while (query.Step())
        {
            series.Add((query.Text(0), query.Text(1)));
        }

        return series;
    }

    public void Dispose()
    {
        while (_idleReaders.TryPop(out var reader))
        {
            reader.Dispose();
        }

        _table.Dispose();
        _writing.Dispose();
    }

    private long ReadPage(string machine, string motion, long from, long to, List<Sample> page)
    {
        var reader = _idleReaders.TryPop(out var idle) ? idle : new ChunkTable(SqliteFile.Connect(_path));
        try
        {
            return reader.FindSeries(machine, motion) is { } series ? reader.ReadPage(series, from, to, page) : to;
        }
        finally
        {
            _idleReaders.Push(reader);
        }
    }

    private async Task CommitAsync(Action change, CancellationToken cancel)
    {
        await _writing.WaitAsync(cancel);
        try
        {
            using var transaction = _table.BeginTransaction();
            change();
            transaction.Commit();
        }
        finally
        {
            _writing.Release();
        }
    }
}
