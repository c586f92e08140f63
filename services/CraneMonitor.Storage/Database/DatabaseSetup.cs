using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;

namespace CraneMonitor.Storage.Database;

/// <summary>Chooses between SQLite and PostgreSQL.</summary>
internal static class DatabaseSetup
{
    public static void AddDatabase(this IServiceCollection services, DataFolder folder, IConfiguration configuration)
    {
        if (PostgresSetting.Read(configuration) is { } postgres)
        {
            services.AddSingleton(_ => new PostgresDatabase(postgres));
            services.Add<PostgresDb>(
                (provider, options) => PostgresDb.Configure(options, provider.GetRequiredService<PostgresDatabase>())
            );
        }
        else
        {
            services.Add<SqliteDb>((_, options) => SqliteDb.Configure(options, folder.Database));
        }
    }

    /// <summary>Creates or upgrades the database, provided that it is the folder's own.</summary>
    public static async Task OpenAsync(
        this MonitorDb db,
        DataFolder folder,
        PostgresDatabase? postgres,
        CancellationToken cancel
    )
    {
        if (db is PostgresDb server)
        {
            await FolderTie.CheckDatabaseAsync(folder, server, postgres!, cancel);
            await server.UpgradeAsync(postgres!, cancel);
            await FolderTie.EnsureAsync(folder, server, cancel);
        }
        else
        {
            await ((SqliteDb)db).UpgradeAsync(folder.Database, cancel);
        }
    }

    private static void Add<TDb>(
        this IServiceCollection services,
        Action<IServiceProvider, DbContextOptionsBuilder> configure
    )
        where TDb : MonitorDb =>
        services
            .AddPooledDbContextFactory<TDb>(configure)
            .AddSingleton<IDbContextFactory<MonitorDb>, Factory<TDb>>()
            .AddScoped(provider => provider.GetRequiredService<IDbContextFactory<MonitorDb>>().CreateDbContext());

    private sealed class Factory<TDb>(IDbContextFactory<TDb> pool) : IDbContextFactory<MonitorDb>
        where TDb : MonitorDb
    {
        public MonitorDb CreateDbContext() => pool.CreateDbContext();
    }
}
