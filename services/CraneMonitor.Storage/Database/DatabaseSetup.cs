using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Npgsql;

namespace CraneMonitor.Storage.Database;

/// <summary>Chooses between SQLite and PostgreSQL.</summary>
internal static class DatabaseSetup
{
    public static void AddDatabase(this IServiceCollection services, DataFolder folder, IConfiguration configuration)
    {
        if (PostgresSetting.Read(configuration) is { } postgres)
        {
            services.AddSingleton(_ => new PostgresDatabase(postgres));
            services.Add<PostgresDb>((provider, options) => PostgresDb.Configure(options, provider.GetRequiredService<PostgresDatabase>()));
        }
        else
        {
            services.Add<SqliteDb>((_, options) => SqliteDb.Configure(options, folder.Database));
        }
    }

    /// <summary>Creates or upgrades the database.</summary>
    public static async Task OpenDatabaseAsync(this IServiceProvider services, CancellationToken cancel)
    {
        await using var db = await services.GetRequiredService<IDbContextFactory<MonitorDb>>().CreateDbContextAsync(cancel);
        if (services.GetService<PostgresDatabase>() is not { } postgres)
        {
            await ((SqliteDb)db).UpgradeAsync(services.GetRequiredService<DataFolder>().Database, cancel);
            return;
        }

        try
        {
            if (!await postgres.ExistsAsync(cancel))
            {
                await postgres.CreateAsync(cancel);
            }

            await ((PostgresDb)db).UpgradeAsync(postgres, cancel);
        }
        catch (NpgsqlException error)
        {
            throw postgres.Unusable(error);
        }
    }

    private static void Add<TDb>(this IServiceCollection services, Action<IServiceProvider, DbContextOptionsBuilder> configure)
        where TDb : MonitorDb => services
        .AddPooledDbContextFactory<TDb>(configure)
        .AddSingleton<IDbContextFactory<MonitorDb>, Factory<TDb>>()
        .AddScoped(provider => provider.GetRequiredService<IDbContextFactory<MonitorDb>>().CreateDbContext());

    private sealed class Factory<TDb>(IDbContextFactory<TDb> pool) : IDbContextFactory<MonitorDb>
        where TDb : MonitorDb
    {
        public MonitorDb CreateDbContext() => pool.CreateDbContext();
    }
}
