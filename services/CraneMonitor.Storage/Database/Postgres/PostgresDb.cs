using CraneMonitor.Life;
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
        ConfigureAlike(
            options
                .UseNpgsql(database.Source, npgsql =>
                    npgsql.ExecutionStrategy(parts => new NonRetryingExecutionStrategy(parts))
                )
                .AddInterceptors(new StaleConnections())
        );

    public static PostgresDb On(PostgresDatabase database) =>
        new((DbContextOptions<PostgresDb>)Configure(new DbContextOptionsBuilder<PostgresDb>(), database).Options);

    /// <summary>Null where no installation has used the database, or there is none. Nothing is created.</summary>
    public async Task<DatabaseTie?> FindTieAsync(PostgresDatabase database, CancellationToken cancel)
    {
        try
        {
            return await database.ExistsAsync(cancel) && await HasTableAsync(nameof(DatabaseTie), cancel)
                ? await Set<DatabaseTie>().AsNoTracking().SingleOrDefaultAsync(cancel)
                : null;
        }
        catch (NpgsqlException error)
        {
            throw database.Unusable(error);
        }
    }

    /// <summary>Also creates the database, where it is missing.</summary>
    public async Task UpgradeAsync(PostgresDatabase database, CancellationToken cancel)
    {
        try
        {
            await (await database.ExistsAsync(cancel) ? Task.CompletedTask : database.CreateAsync(cancel));
            await (await IsCurrentAsync(database, cancel) ? Task.CompletedTask : MigrateAsync(database, cancel));
        }
        catch (NpgsqlException error)
        {
            throw database.Unusable(error);
        }
    }

    protected override void OnModelCreating(ModelBuilder builder)
    {
        base.OnModelCreating(builder);

        // Text sorts by code point, as in SQLite, whatever the server's locale is.
        foreach (
            var property in builder
                .Model.GetEntityTypes()
                .SelectMany(table => table.GetProperties())
                .Where(property => (property.GetProviderClrType() ?? property.ClrType) == typeof(string))
        )
        {
            property.SetCollation("C");
        }
    }

    private async Task MigrateAsync(PostgresDatabase database, CancellationToken cancel)
    {
        // EF Core locks its history table, which does not help while that table is still to be made.
        await using var holder = await database.Source.OpenConnectionAsync(cancel);
        await using var upgrading = await holder.BeginTransactionAsync(cancel);
        await using var wait = new NpgsqlCommand(
            "SELECT set_config('idle_in_transaction_session_timeout', '0', true), pg_advisory_xact_lock($1)",
            holder
        )
        {
            Parameters = { new() { Value = ExclusiveTransactions.Key("upgrade") } },
            CommandTimeout = 0,
        };
        await wait.ExecuteNonQueryAsync(cancel);
        if (!await IsCurrentAsync(database, cancel))
        {
            Database.SetCommandTimeout(0);
            await this.GetService<IHistoryRepository>().CreateIfNotExistsAsync(cancel);
            await Database.MigrateAsync(cancel);
            Database.SetCommandTimeout(null);
        }
    }

    private async Task<bool> IsCurrentAsync(PostgresDatabase database, CancellationToken cancel)
    {
        // Asked first, because EF Core logs a missing history table as an error.
        List<string> applied = await HasTableAsync(HistoryRepository.DefaultTableName, cancel)
            ? [.. await Database.GetAppliedMigrationsAsync(cancel)]
            : [];
        var known = Database.GetMigrations().ToList();
        return applied.Except(known).Any()
            ? throw new InputException(
                $"The tables in {database} were made by a newer version of CraneMonitor or by another program, and are left untouched. Upgrade CraneMonitor, or name another database."
            )
            : applied.Count == known.Count;
    }

    private Task<bool> HasTableAsync(string name, CancellationToken cancel) =>
        Database
            .SqlQuery<bool>($"SELECT to_regclass(quote_ident({name})) IS NOT NULL AS \"Value\"")
            .SingleAsync(cancel);
}
