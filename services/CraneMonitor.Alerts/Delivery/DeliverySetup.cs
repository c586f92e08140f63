using CraneMonitor.Storage;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;

namespace CraneMonitor.Alerts.Delivery;

public static class DeliverySetup
{
    /// <summary>Subscriptions, the outbox, the lamps and the watchdog. It needs <see cref="AlertSetup.AddAlerts"/>, and may run in any number of processes.</summary>
    /// <param name="dashboard">Where the links in messages lead.</param>
    public static IServiceCollection AddDelivery(
        this IServiceCollection services,
        IConfiguration configuration,
        Uri dashboard
    ) =>
        services
            .AddSingleton(Settings.Read<MailSettings>(configuration, "Mail").Checked())
            .AddSingleton(Settings.Read<WatchdogSettings>(configuration, "Watchdog"))
            .AddSingleton(new SiteAddress(dashboard))
            .AddSingleton<Composer>()
            .AddSingleton<Router>()
            .AddSingleton<FollowUps>()
            .AddSingleton<MailChannel>()
            .AddSingleton<WebChannel>()
            .AddMetrics()
            .AddSingleton<DeliveryMeter>()
            .AddSingleton<Sender>()
            .AddSingleton<Lamps>()
            .AddSingleton<Watchdog>()
            .AddSingleton<Subscriptions>()
            .AddSingleton<Deliveries>()
            .AddHostedService<DeliveryService>();
}
