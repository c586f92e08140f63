using System.Data;
using CraneMonitor.Life;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Telemetry;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Storage.Moving;

/// <summary>A whole database, from PostgreSQL into a SQLite file or back.</summary>
internal static class PostgresTransfer
{
    /// <summary>Writes a new file that has the database as of one instant. Nobody who writes to it meanwhile has to wait.</summary>
    public static async Task SnapshotAsync(PostgresDatabase postgres, string path, CancellationToken cancel)
    {
        await using var source = PostgresDb.On(postgres);
        await using var target = SqliteDb.At(path);
        await target.UpgradeAsync(path, cancel);
        await using var reading = await source.Database.BeginTransactionAsync(IsolationLevel.RepeatableRead, cancel);
        await source.AllowPausesAsync(cancel);
        await using var writing = await target.Database.BeginTransactionAsync(cancel);
        await TableCopier.CopyAsync(source, target, cancel);
        await writing.CommitAsync(cancel);
    }

    /// <summary>Makes sure that the database can be filled, before any long work.</summary>
    public static async Task PrepareAsync(PostgresDatabase postgres, CancellationToken cancel)
    {
        await using var db = PostgresDb.On(postgres);
        await db.UpgradeAsync(postgres, cancel);
        await using var reading = await db.Database.BeginTransactionAsync(cancel);
        await RefuseUsedAsync(db, postgres, cancel);
    }

    /// <summary>Copies the folder's database in one transaction, and ties the folder to the copy. Gives the number of rows.</summary>
    /// <param name="amend">Changes the copy before it is committed.</param>
    public static async Task<long> FillAsync(
        PostgresDatabase postgres,
        DataFolder folder,
        Func<MonitorDb, Task> amend,
        CancellationToken cancel
    )
    {
        await using var source = SqliteDb.At(folder.Database);
        await using var target = PostgresDb.On(postgres);
        await using var reading = await source.Database.BeginTransactionAsync(cancel);
        await using var writing = await target.Database.BeginTransactionAsync(cancel);
        await target.AllowPausesAsync(cancel);
        await TableCopier.NumberAsync(
            target,
            $"LOCK TABLE {string.Join(", ", TableCopier.TablesOf(target).Select(table => $"\"{table.Name}\""))}",
            cancel
        );
        await RefuseUsedAsync(target, postgres, cancel);
        await target.Set<DatabaseTie>().ExecuteDeleteAsync(cancel);
        var rows = await TableCopier.CopyAsync(source, target, cancel);
        await amend(target);

        var tie = FolderTie.To(Guid.NewGuid());
        var hasSamples = await target
            .Set<TelemetryHome>()
            .AnyAsync(home => home.Kind == TelemetryHome.Embedded, cancel);
        await target.Set<DatabaseTie>().ExecuteDeleteAsync(cancel);
        target.Add(new DatabaseTie { Database = tie.Database, SamplesFolder = hasSamples ? tie.Folder : null });
        await target.SaveChangesAsync(cancel);

        // Before the commit, so that there is no moment at which both databases can be used.
        tie.Write(folder);
        await writing.CommitAsync(CancellationToken.None);
        return rows;
    }

    private static async Task RefuseUsedAsync(MonitorDb db, PostgresDatabase postgres, CancellationToken cancel)
    {
        foreach (var table in TableCopier.TablesOf(db).Where(table => table.Name != nameof(DatabaseTie)))
        {
            if (await TableCopier.NumberAsync(db, $"SELECT 1::bigint FROM \"{table.Name}\" LIMIT 1", cancel) > 0)
            {
                throw new InputException(
                    $"There is data in {postgres} already, and nothing is overwritten. Name a new database with CRANEMONITOR_POSTGRES."
                );
            }
        }
    }
}
