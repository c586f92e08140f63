using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Migrations;
using Microsoft.EntityFrameworkCore.Storage;
using Npgsql;

namespace CraneMonitor.Storage.Database;

/// <summary><see cref="MonitorDb"/> on PostgreSQL.</summary>
internal sealed class PostgresDb(DbContextOptions<PostgresDb> options) : MonitorDb(options)
{
    // Npgsql's own strategy would wrap an outage in an InvalidOperationException, where callers look for a DbException.
    public static DbContextOptionsBuilder Configure(DbContextOptionsBuilder options, PostgresDatabase database) =>
        ConfigureAlike(options.UseNpgsql(database.Source, npgsql => npgsql.ExecutionStrategy(parts => new NonRetryingExecutionStrategy(parts))).AddInterceptors(new StaleConnections()));

    /// <summary>Whether CraneMonitor has ever made its tables here.</summary>
    public async Task<bool> HasTablesAsync(CancellationToken cancel) => (await AppliedAsync(cancel)).Count > 0;

    public async Task UpgradeAsync(PostgresDatabase database, CancellationToken cancel)
    {
        if (await IsCurrentAsync(database, cancel))
        {
            return;
        }

        // EF Core locks its history table, which does not help while that table is still to be made.
        await using var holder = await database.Source.OpenConnectionAsync(cancel);
        await using var upgrading = await holder.BeginTransactionAsync(cancel);
        await using var wait = new NpgsqlCommand("SELECT pg_advisory_xact_lock($1)", holder) { Parameters = { new() { Value = ExclusiveTransactions.Key("upgrade") } }, CommandTimeout = 0 };
        await wait.ExecuteNonQueryAsync(cancel);
        if (!await IsCurrentAsync(database, cancel))
        {
            Database.SetCommandTimeout(0);
            await this.GetService<IHistoryRepository>().CreateIfNotExistsAsync(cancel);
            await Database.MigrateAsync(cancel);
            Database.SetCommandTimeout(null);
        }
    }

    protected override void OnModelCreating(ModelBuilder builder)
    {
        base.OnModelCreating(builder);

        // Text sorts by code point, as in SQLite, whatever the server's locale is.
        foreach (var property in builder.Model.GetEntityTypes().SelectMany(table => table.GetProperties()).Where(property => (property.GetProviderClrType() ?? property.ClrType) == typeof(string)))
        {
            property.SetCollation("C");
        }
    }

    private async Task<bool> IsCurrentAsync(PostgresDatabase database, CancellationToken cancel)
    {
        var (known, applied) = (Database.GetMigrations().ToList(), await AppliedAsync(cancel));
        return applied.Except(known).Any()
            ? throw new Life.InputException($"The tables in {database} were made by a newer version of CraneMonitor or by another program, and are left untouched. Upgrade CraneMonitor, or name another database.")
            : applied.Count == known.Count;
    }

    // Asked first, because EF Core logs a missing history table as an error.
    private async Task<List<string>> AppliedAsync(CancellationToken cancel) =>
        await Database.SqlQueryRaw<bool>("""SELECT to_regclass('"__EFMigrationsHistory"') IS NOT NULL AS "Value" """).SingleAsync(cancel)
            ? [.. await Database.GetAppliedMigrationsAsync(cancel)]
            : [];
}
