using CraneMonitor.Storage.Database;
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
    public static IServiceCollection AddStorage(this IServiceCollection services, DataFolder folder, IConfiguration configuration)
    {
        var influx = Settings.Read<InfluxSettings>(configuration, "Influx");
        services.AddLogging();
        services.TryAddSingleton(TimeProvider.System);
        services.AddSingleton(folder);
        services.AddSingleton(influx);
        services.AddSingleton(Plant.Of(Settings.Read<PlantSettings>(configuration, "Plant"), folder));
        services.AddPooledDbContextFactory<MonitorDb>(options => DatabaseFile.Configure(options, folder.Database));
        services.AddSingleton<GuardedStore>().AddSingleton<ITelemetryStore>(provider => provider.GetRequiredService<GuardedStore>());
        services.AddSingleton<TelemetryRecorder>();
        services.AddSingleton<MachineCatalog>();
        return services;
    }

    /// <summary>Creates or upgrades the data folder, and loads the machines. Safe beside a running server, and needs no answer from InfluxDB.</summary>
    public static async Task OpenStorageAsync(this IServiceProvider services, CancellationToken cancel = default)
    {
        var folder = services.GetRequiredService<DataFolder>();
        SqliteFile.CreateFolder(folder.Root);
        SqliteFile.RefuseNewer(folder.Telemetry, EmbeddedStore.Format);
        await using var db = await services.GetRequiredService<IDbContextFactory<MonitorDb>>().CreateDbContextAsync(cancel);
        await DatabaseFile.UpgradeAsync(db, folder.Database, cancel);
        await services.GetRequiredService<GuardedStore>().OpenAsync(cancel);
        await services.GetRequiredService<MachineCatalog>().RefreshAsync(cancel);
    }
}
