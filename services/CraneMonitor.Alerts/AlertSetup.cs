using CraneMonitor.Alerts.Conditions;
using CraneMonitor.Alerts.Events;
using CraneMonitor.Alerts.LifeCycle;
using CraneMonitor.Alerts.Reading;
using CraneMonitor.Ingest.Messages;
using Microsoft.Extensions.DependencyInjection;

namespace CraneMonitor.Alerts;

public static class AlertSetup
{
    /// <summary>
    /// Reading and handling alerts, and finding events in the samples that this process takes. No background work.
    /// </summary>
    public static IServiceCollection AddAlerts(this IServiceCollection services) =>
        services
            .AddSingleton<AlertReader>()
            .AddSingleton<AlertActions>()
            .AddSingleton<SafetyActions>()
            .AddSingleton<Retirements>()
            .AddSingleton<EventWatcher>()
            .AddSingleton<ConditionMonitor>()
            .AddSingleton(provider => new ArrivalWatcher(
                provider.GetRequiredService<EventWatcher>().WatchAsync,
                provider.GetRequiredService<EventWatcher>().ForgetAsync
            ));

    /// <summary>
    /// Watches wear, silence and CraneMonitor itself. Every process offers to, so that it is noticed when all those of
    /// one role are gone.
    /// </summary>
    public static IServiceCollection AddConditionWatch(this IServiceCollection services) =>
        services.AddHostedService<ConditionService>();

    /// <summary>
    /// Searches the loads that a calibration corrects for overloads. It reads the telemetry store, as the jobs do.
    /// </summary>
    internal static IServiceCollection AddCalibrationReview(this IServiceCollection services) =>
        services.AddSingleton<CalibrationReview>().AddHostedService<CalibrationReviewService>();
}
