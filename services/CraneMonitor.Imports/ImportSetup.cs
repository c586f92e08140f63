using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Imports;
using CraneMonitor.Storage.Telemetry;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;

namespace CraneMonitor.Imports;

public static class ImportSetup
{
    /// <summary>After the storage, the ledger and alerts. Every process that takes telemetry needs it, so that an undo spares what gateways send.</summary>
    public static IServiceCollection AddImports(this IServiceCollection services) =>
        services
            .AddSingleton<ImportWriter>()
            .AddSingleton<ImportEraser>()
            .AddSingleton<ImportSteps>()
            .AddSingleton<LogImports>()
            .AddSingleton<LogMappings>()
            .Replace(
                ServiceDescriptor.Singleton(provider =>
                {
                    var databases = provider.GetRequiredService<IDbContextFactory<MonitorDb>>();
                    return new TelemetryRecorder(
                        new ArrivalKeepingStore(provider.GetRequiredService<ITelemetryStore>(), databases),
                        databases,
                        provider.GetRequiredService<TimeProvider>()
                    );
                })
            );

    /// <summary>Finishes imports and undos whose process died.</summary>
    public static IServiceCollection AddImportRecovery(this IServiceCollection services) =>
        services.AddHostedService<ImportRecovery>();
}
