using CraneMonitor.Life;
using CraneMonitor.Storage.Cluster;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Encryption;
using CraneMonitor.Storage.Machines;
using CraneMonitor.Storage.Telemetry;
using CraneMonitor.Storage.Telemetry.Embedded;
using CraneMonitor.Storage.Telemetry.Influx;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;

namespace CraneMonitor.Storage;

public static class StorageSetup
{
    /// <summary>Needs no host. Call <see cref="OpenStorageAsync"/> before anything else uses these services.</summary>
    public static IServiceCollection AddStorage(
        this IServiceCollection services,
        DataFolder folder,
        IConfiguration configuration
    )
    {
        var influx = Settings.Read<InfluxSettings>(configuration, "Influx");
        services.AddLogging();
        services.TryAddSingleton(TimeProvider.System);
        services.AddSingleton(folder).AddSingleton<FolderUse>();
        services.AddSingleton(influx);
        services.AddSingleton(Plant.Of(Settings.Read<PlantSettings>(configuration, "Plant"), folder));
        services.AddDatabase(folder, configuration);
        if (services.HasPostgres())
        {
            services
                .AddSingleton<PostgresTurns>()
                .AddSingleton<Turns>(provider => provider.GetRequiredService<PostgresTurns>());
        }

        services.TryAddSingleton<Turns, FileTurns>();
        services
            .AddSingleton<DamageLog>()
            .AddSingleton(provider => new GuardedStore(
                folder,
                influx,
                provider.GetRequiredService<IDbContextFactory<MonitorDb>>()
            )
            {
                Damage = provider.GetRequiredService<DamageLog>(),
            })
            .AddSingleton<ITelemetryStore>(provider => provider.GetRequiredService<GuardedStore>());
        services.AddSingleton<TelemetryRecorder>();
        services.AddSingleton(new WebhookCipher(folder, configuration));
        services.AddSingleton(provider => new MachineCatalog(
            provider.GetRequiredService<IDbContextFactory<MonitorDb>>(),
            provider.GetRequiredService<TimeProvider>()
        )
        {
            Zone = provider.GetRequiredService<Plant>().Zone,
        });
        return services;
    }

    /// <summary>After <see cref="AddStorage"/>.</summary>
    public static bool HasPostgres(this IServiceCollection services) =>
        services.Any(service => service.ServiceType == typeof(PostgresDatabase));

    /// <summary>For a command that would mislead if it ran on a mistyped folder or database. Creates nothing.</summary>
    public static async Task RefuseEmptyAsync(this IServiceProvider services, CancellationToken cancel = default)
    {
        var folder = services.GetRequiredService<DataFolder>();
        var postgres = services.GetService<PostgresDatabase>();
        FolderTie.CheckKind(folder, postgres);
        if (postgres is not null)
        {
            await using var db = await services
                .GetRequiredService<IDbContextFactory<PostgresDb>>()
                .CreateDbContextAsync(cancel);
            if (await db.FindTieAsync(postgres, cancel) is null)
            {
                throw new InputException(
                    $"There is no CraneMonitor data in {postgres}. Check the setting {PostgresSetting.Name}."
                );
            }
        }
        else if (!File.Exists(folder.Database))
        {
            throw new InputException($"{folder.Root} holds no CraneMonitor data. Name the data folder with --data.");
        }
    }

    /// <summary>Creates or upgrades the data folder and the database, and loads the machines. Safe beside a running server, and needs no answer from InfluxDB.</summary>
    public static async Task OpenStorageAsync(this IServiceProvider services, CancellationToken cancel = default)
    {
        var folder = services.GetRequiredService<DataFolder>();
        SqliteFile.CreateFolder(folder.Root);
        services.GetRequiredService<FolderUse>().Share();
        FolderTie.CheckKind(folder, services.GetService<PostgresDatabase>());
        EmbeddedStore.RefuseNewer(folder.Telemetry);
        await using var db = await services
            .GetRequiredService<IDbContextFactory<MonitorDb>>()
            .CreateDbContextAsync(cancel);
        await db.OpenAsync(folder, services.GetService<PostgresDatabase>(), cancel);
        await db.OpenWebhooksAsync(services.GetRequiredService<WebhookCipher>(), cancel);
        await services.GetRequiredService<GuardedStore>().OpenAsync(cancel);
        await services.GetRequiredService<MachineCatalog>().RefreshAsync(cancel);
    }
}
