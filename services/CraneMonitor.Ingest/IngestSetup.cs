using CraneMonitor.Ingest.Mappings;
using CraneMonitor.Ingest.Messages;
using CraneMonitor.Ingest.Mqtt;
using CraneMonitor.Ingest.Sparkplug;
using CraneMonitor.Storage;
using CraneMonitor.Storage.Database;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Logging;

namespace CraneMonitor.Ingest;

/// <summary>Both methods need <see cref="StorageSetup.AddStorage"/>.</summary>
public static class IngestSetup
{
    /// <summary>MQTT, the inbox and the pump. It needs <c>AddAccess</c> too. Open the storage and load the machine files before the host starts.</summary>
    public static IServiceCollection AddIngest(this IServiceCollection services, IConfiguration configuration)
    {
        var mqtt = Settings.Read<MqttSettings>(configuration, "Mqtt");
        services.AddQuarantine(configuration).AddSingleton(mqtt).AddSingleton<LampOutlet>().AddSingleton<IngestStatus>().AddSingleton<Inbox>().AddHostedService<Pump>()
            .AddSingleton<Lookout>().AddHostedService(provider => provider.GetRequiredService<Lookout>()).AddHostedService<QuarantineWatcher>();
        services.AddSingleton<SparkplugHost>().AddHostedService(provider => provider.GetRequiredService<SparkplugHost>());

        // Services stop in the reverse order, so nodes hear that we are offline while we still take their messages.
        return string.IsNullOrWhiteSpace(mqtt.Url)
            ? services.AddSingleton<BrokerGate>().AddHostedService<EmbeddedBroker>()
            : services.AddHostedService<BrokerSubscription>().AddHostedService<StateAnnouncer>();
    }

    /// <summary>The quarantine and the mappings alone, for a process that takes no messages.</summary>
    public static IServiceCollection AddQuarantine(this IServiceCollection services, IConfiguration configuration)
    {
        services.TryAddSingleton(Settings.Read<IngestLimits>(configuration, "Limits"));
        services.AddHostedService<MappingWatcher>().TryAddSingleton<MappingCatalog>();
        services.TryAddSingleton<GatewayNotes>();
        services.TryAddSingleton<MessageDecoder>();
        services.TryAddSingleton<MessageRecorder>();
        services.TryAddSingleton<RecentMessages>();
        services.TryAddSingleton<TopicSurvey>();
        services.TryAddSingleton(provider => new Quarantine(
            provider.GetRequiredService<IDbContextFactory<MonitorDb>>(), provider.GetRequiredService<MessageRecorder>(),
            provider.GetRequiredService<IngestLimits>(), provider.GetRequiredService<TimeProvider>(), provider.GetRequiredService<ILogger<Quarantine>>()));
        return services;
    }
}
