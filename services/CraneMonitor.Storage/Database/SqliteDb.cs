using System.Data.Common;
using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Diagnostics;

namespace CraneMonitor.Storage.Database;

/// <summary><see cref="MonitorDb"/> in a file.</summary>
internal sealed class SqliteDb(DbContextOptions<SqliteDb> options) : MonitorDb(options)
{
    private static readonly TimeSpan UpgradeWait = TimeSpan.FromMinutes(1);
    private static readonly PragmaInterceptor Pragmas = new();

    public static DbContextOptionsBuilder Configure(
        DbContextOptionsBuilder options,
        string path,
        bool pooling = true
    ) =>
        ConfigureAlike(
            options
                .UseSqlite(new SqliteConnectionStringBuilder { DataSource = path, Pooling = pooling }.ToString())
                .AddInterceptors(Pragmas)
        );

    /// <summary>Leaves the file closed once it is disposed.</summary>
    public static SqliteDb At(string path) =>
        new(
            (DbContextOptions<SqliteDb>)Configure(new DbContextOptionsBuilder<SqliteDb>(), path, pooling: false).Options
        );

    public async Task UpgradeAsync(string path, CancellationToken cancel)
    {
        try
        {
            var known = Database.GetMigrations().ToList();
            var applied = (await Database.GetAppliedMigrationsAsync(cancel)).ToList();
            if (applied.Except(known).Any())
            {
                throw SqliteFile.FromNewerVersion(path);
            }

            if (applied.Count == known.Count)
            {
                return;
            }

            // EF Core's own lock is a row, which a killed process leaves behind to block every later start. A file lock dies with its process.
            await using var upgrading = await FileLock.TakeAsync(path + ".lock", UpgradeWait, cancel);
            await Database.ExecuteSqlRawAsync(
                "PRAGMA journal_mode = WAL; DROP TABLE IF EXISTS __EFMigrationsLock;",
                cancel
            );
            await Database.MigrateAsync(cancel);
        }
        catch (Exception error) when (error is SqliteException or IOException or UnauthorizedAccessException)
        {
            throw SqliteFile.Unusable(path, error);
        }
    }

    private sealed class PragmaInterceptor : DbConnectionInterceptor
    {
        public override void ConnectionOpened(DbConnection connection, ConnectionEndEventData eventData)
        {
            using var command = connection.CreateCommand();
            command.CommandText = SqliteFile.ConnectionPragmas;
            command.ExecuteNonQuery();
        }

        public override Task ConnectionOpenedAsync(
            DbConnection connection,
            ConnectionEndEventData eventData,
            CancellationToken cancellationToken = default
        )
        {
            ConnectionOpened(connection, eventData);
            return Task.CompletedTask;
        }
    }
}
