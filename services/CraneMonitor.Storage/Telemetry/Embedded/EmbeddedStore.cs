using System.Collections.Concurrent;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Storage.Telemetry.Embedded.Repair;

namespace CraneMonitor.Storage.Telemetry.Embedded;

/// <summary>
/// Telemetry in a SQLite file of compressed chunks. One connection writes; readers have their own and never wait for
/// it. Whoever meets damage has the file repaired, and then goes on.
/// </summary>
internal sealed class EmbeddedStore : ITelemetryStore, IDisposable
{
    public const int Format = 1;

    // Another process may be repairing a large file.
    private static readonly TimeSpan LongestWait = TimeSpan.FromHours(1);

    private readonly string _path;
    private readonly StoreRepair? _repair;
    private readonly SemaphoreSlim _writing = new(1);
    private readonly ConcurrentStack<ChunkTable> _idleReaders = [];
    private ChunkTable? _table;
    private ChunkWriter? _writer;

    /// <param name="log">Without one to take note of a loss, damage is an error and nothing is repaired.</param>
    public EmbeddedStore(string path, DamageLog? log = null)
    {
        _path = path;
        _repair = log is null ? null : new StoreRepair(path, log);
        try
        {
            OpenWriter();
        }
        catch (Exception error) when (CanRepair(error))
        {
            // Its first use repairs it.
        }
    }

    /// <summary>How often this object has repaired the file.</summary>
    public int Repairs { get; private set; }

    /// <summary>A damaged file passes, since it is repaired once the database is open.</summary>
    public static void RefuseNewer(string path)
    {
        try
        {
            SqliteFile.RefuseNewer(path, Format);
        }
        catch (Exception error) when (SqliteDamage.IsCauseOf(error))
        {
            // Its format cannot be read.
        }
    }

    /// <summary>Repairs a file that could not even be opened.</summary>
    public Task OpenAsync(CancellationToken cancel) =>
        _table is null ? CommitAsync((_, _) => { }, cancel) : Task.CompletedTask;

    public Task WriteAsync(IReadOnlyList<MotionSeries> batch, CancellationToken cancel = default) =>
        CommitAsync(
            (table, writer) =>
            {
                foreach (var series in batch)
                {
                    var name = new SeriesName(series.Machine, series.Motion);
                    writer.Write(table.FindSeries(name) ?? table.AddSeries(name), series.InOrder());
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
            (motion, start, end, page, _) => ReadPageAsync(new(machine, motions[motion]), start, end, page, cancel),
            cancel
        );

    public Task DeleteAsync(string machine, long from, long to, CancellationToken cancel = default) =>
        from >= to
            ? Task.CompletedTask
            : CommitAsync(
                (table, writer) => table.SeriesOf(machine).ForEach(series => writer.Delete(series, from, to)),
                cancel
            );

    /// <summary>Checks the whole file, and repairs it if it is damaged. Writers wait only for a repair.</summary>
    /// <param name="pause">Between two batches of chunks.</param>
    public async Task ScrubAsync(TimeSpan pause, CancellationToken cancel)
    {
        if (!await StoreCheck.IsSoundAsync(_path, pause, cancel))
        {
            await RepairAsync(cancel);
        }
    }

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
        CloseConnections();
        _repair?.Dispose();
        _writing.Dispose();
    }

    private bool CanRepair(Exception error) => _repair is not null && SqliteDamage.IsCauseOf(error);

    private void OpenWriter()
    {
        _table ??= new ChunkTable(SqliteFile.Open(_path, Format, ChunkTable.Schema));
        _writer ??= new ChunkWriter(_table);
    }

    private void CloseConnections()
    {
        while (_idleReaders.TryPop(out var reader))
        {
            reader.Dispose();
        }

        _table?.Dispose();
        _table = null;
        _writer = null;
    }

    private async ValueTask<long> ReadPageAsync(
        SeriesName name,
        long from,
        long to,
        List<Sample> page,
        CancellationToken cancel
    )
    {
        try
        {
            return ReadPage(name, from, to, page);
        }
        catch (Exception error) when (CanRepair(error))
        {
            await RepairAsync(cancel);
            page.Clear();
            return ReadPage(name, from, to, page);
        }
    }

    private long ReadPage(SeriesName name, long from, long to, List<Sample> page)
    {
        var reader = _idleReaders.TryPop(out var idle) ? idle : new ChunkTable(SqliteFile.Connect(_path));
        try
        {
            return reader.ReadPage(name, from, to, page);
        }
        finally
        {
            _idleReaders.Push(reader);
        }
    }

    private async Task CommitAsync(Action<ChunkTable, ChunkWriter> change, CancellationToken cancel)
    {
        try
        {
            await AloneAsync(Commit, cancel);
        }
        catch (Exception error) when (CanRepair(error))
        {
            await RepairAsync(cancel);
            await AloneAsync(Commit, cancel);
        }

        Task Commit()
        {
            OpenWriter();
            using var transaction = _table!.BeginTransaction();
            change(_table, _writer!);
            transaction.Commit();
            return Task.CompletedTask;
        }
    }

    private Task RepairAsync(CancellationToken cancel) =>
        AloneAsync(
            async () =>
            {
                // Their caches may hold the bad page.
                CloseConnections();

                // Another thread or process may have been first.
                if (!await StoreCheck.IsSoundAsync(_path, TimeSpan.Zero, cancel))
                {
                    await (_repair ?? throw new InvalidDataException($"{_path} is damaged.")).RunAsync(cancel);
                    Repairs++;
                }
            },
            cancel
        );

    // SQLite's own lock cannot be held from a repair's first copy to its last, so every writer takes this one too.
    private async Task AloneAsync(Func<Task> work, CancellationToken cancel)
    {
        await _writing.WaitAsync(cancel);
        try
        {
            await using var turn = await FileLock.TakeAsync(_path + ".lock", LongestWait, cancel);
            await work();
        }
        finally
        {
            _writing.Release();
        }
    }
}
