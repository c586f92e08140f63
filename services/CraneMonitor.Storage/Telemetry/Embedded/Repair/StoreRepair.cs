using CraneMonitor.Life;
using Microsoft.Data.Sqlite;
using Microsoft.Win32.SafeHandles;

namespace CraneMonitor.Storage.Telemetry.Embedded.Repair;

/// <summary>
/// Builds a damaged store anew from what can be saved. The result goes into the same file in one transaction, so other
/// processes can keep it open. The caller keeps all writers out.
/// </summary>
internal sealed class StoreRepair(string path, DamageLog log) : IDisposable
{
    private const int PageCountAt = 28;

    private readonly string _folder = new DataFolder(Path.GetDirectoryName(path)!).Damaged;

    // Closing any handle of a file ends all the POSIX locks that the process has on it, SQLite's too. So it stays open.
    private SafeFileHandle? _live;

    private string Copy => Path.Combine(_folder, "telemetry.db");

    private string Rebuilt => Path.Combine(_folder, "rebuilt.db");

    public async Task RunAsync(CancellationToken cancel)
    {
        try
        {
            Directory.CreateDirectory(_folder);
            Delete(Rebuilt);
            SqliteFile.Open(Rebuilt, EmbeddedStore.Format, ChunkTable.Schema).Dispose();
            if (!StoreCheck.Opens(path))
            {
                ReplaceFirstPage();
            }

            Delete(Copy);
            CopyPages(path, Copy);
            var losses = SalvageCopy(await log.KnownSeriesAsync(cancel), cancel);

            // The notes come first, so that no crash can leave a hole that nobody knows of.
            await log.NoteAsync(losses, cancel);
            CopyPages(Rebuilt, path);
        }
        catch (Exception error) when (error is SqliteException or IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                $"{path} is damaged, and cannot be repaired: {error.Message} "
                    + "A repair needs free space of three times the file's size. Or restore it from a backup.",
                error
            );
        }
        finally
        {
            Delete(Rebuilt);
        }
    }

    public void Dispose() => _live?.Dispose();

    private static void CopyPages(string from, string to)
    {
        using var source = SqliteFile.Connect(from);
        using var target = new SqliteConnection(
            new SqliteConnectionStringBuilder { DataSource = to, Pooling = false }.ToString()
        );
        target.Open();
        SQLitePCL.raw.sqlite3_busy_timeout(target.Handle, 30_000);
        source.BackupDatabase(target);
    }

    private static void Delete(string database)
    {
        foreach (var file in new[] { database + "-wal", database + "-shm", database }.Where(File.Exists))
        {
            File.Delete(file);
        }
    }

    private List<LostSpan> SalvageCopy(List<SeriesName> known, CancellationToken cancel)
    {
        using var copy = File.OpenHandle(Copy);
        using var target = new ChunkTable(SqliteFile.Connect(Rebuilt));
        using var transaction = target.BeginTransaction();
        var losses = new Salvage(new SqlitePages(copy), known, target).Run(cancel);
        transaction.Commit();
        return losses;
    }

    // It holds only the header and the schema, which are the same in an empty store.
    private void ReplaceFirstPage()
    {
        _live ??= File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite);
        if (!Salvage.Recognises(new SqlitePages(_live)))
        {
            throw SqliteFile.Unusable(path, new InvalidDataException("It holds nothing of a telemetry store."));
        }

        var page = File.ReadAllBytes(Rebuilt).AsSpan(0, SqlitePages.PageSize);

        // SQLite then goes by the length of the file.
        page.Slice(PageCountAt, sizeof(uint)).Clear();
        RandomAccess.Write(_live, page, 0);
        RandomAccess.FlushToDisk(_live);
    }
}
