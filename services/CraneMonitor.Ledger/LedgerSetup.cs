using CraneMonitor.Ledger.Jobs;
using CraneMonitor.Ledger.Maintenance;
using CraneMonitor.Ledger.Planning;
using CraneMonitor.Ledger.Reading;
using CraneMonitor.Ledger.Revisions;
using CraneMonitor.Storage;
using Hangfire;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;

namespace CraneMonitor.Ledger;

public static class LedgerSetup
{
    /// <summary>Reading and updating the ledger, with no background work.</summary>
    public static IServiceCollection AddLedger(this IServiceCollection services, IConfiguration configuration) =>
        services
            .AddSingleton(Settings.Read<RetentionSettings>(configuration, "Retention"))
            .AddSingleton<RawTelemetry>()
            .AddSingleton<HistoryReader>()
            .AddSingleton<WorkPlanner>()
            .AddSingleton<CalendarLinks>()
            .AddSingleton<MaintenanceBook>()
            .AddSingleton<MaintenanceReader>()
            .AddSingleton<RevisionPreview>()
            .AddSingleton<RevisionDesk>()
            .AddSingleton<LedgerReader>()
            .AddSingleton<DamageReader>()
            .AddSingleton<LedgerUpdater>();

    /// <summary>Hangfire with no workers, which is all that its dashboard needs.</summary>
    public static IServiceCollection AddJobStorage(this IServiceCollection services) =>
        services
            .AddSingleton(JobStorageSetup.Create)
            .AddHangfire(options =>
                options
                    .SetDataCompatibilityLevel(CompatibilityLevel.Version_180)
                    .UseSimpleAssemblyNameTypeSerializer()
                    .UseRecommendedSerializerSettings()
            );

    /// <summary>Hangfire's workers, and the dispatcher that keeps the ledger up to date through them. Needs <see cref="AddJobStorage"/>.</summary>
    public static IServiceCollection AddLedgerJobs(this IServiceCollection services)
    {
        // Workers of their own, so that a rebuild over years never holds up the live figures.
        foreach (var queue in new[] { LedgerJobs.LiveQueue, LedgerJobs.LongQueue })
        {
            services.AddHangfireServer(options =>
            {
                options.ServerName = $"{Environment.MachineName}-{queue}";
                options.Queues = [queue];
                options.WorkerCount =
                    queue == LedgerJobs.LiveQueue
                        ? Math.Clamp(Environment.ProcessorCount, 2, 8)
                        : Math.Clamp(Environment.ProcessorCount / 2, 2, 4);
            });
        }

        return services.AddSingleton<LedgerJobs>().AddHostedService<LedgerDispatcher>();
    }
}
