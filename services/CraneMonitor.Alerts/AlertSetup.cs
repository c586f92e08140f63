using CraneMonitor.Alerts.Conditions;
using CraneMonitor.Alerts.Events;
using CraneMonitor.Alerts.LifeCycle;
using CraneMonitor.Alerts.Reading;
using CraneMonitor.Ingest;
using CraneMonitor.Ingest.Messages;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace CraneMonitor.Alerts;

public static class AlertSetup
{
    /// <summary>Reading and handling alerts, and finding events in the samples that this process takes. No background work.</summary>
    public static IServiceCollection AddAlerts(this IServiceCollection services) => services
        .AddSingleton<AlertReader>().AddSingleton<TraceReader>()
        .AddSingleton<AlertActions>().AddSingleton<SafetyActions>().AddSingleton<EventWatcher>().AddSingleton<ConditionMonitor>()
        .AddSingleton<ArrivalWatcher>(provider => provider.GetRequiredService<EventWatcher>().WatchAsync);

    /// <param name="keepsLedger">Wear and silence are watched where the jobs run, and each inbox where it is.</param>
    public static IServiceCollection AddConditionWatch(this IServiceCollection services, bool keepsLedger) => services.AddHostedService(provider => new ConditionService(
        provider.GetRequiredService<ConditionMonitor>(), keepsLedger, provider.GetService<IngestStatus>(), provider.GetRequiredService<TimeProvider>(), provider.GetRequiredService<ILogger<ConditionService>>()));
}
