using CraneMonitor.Access;
using CraneMonitor.Ingest.Clocks;
using CraneMonitor.Ingest.Health;
using CraneMonitor.Ingest.Journal;
using CraneMonitor.Ingest.Mappings;
using CraneMonitor.Ingest.Messages;
using CraneMonitor.Ingest.Mosquitto;
using CraneMonitor.Ingest.Mqtt;
using CraneMonitor.Ingest.Sparkplug;
using CraneMonitor.Storage;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Machines;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Logging;

namespace CraneMonitor.Ingest;

/// <summary>Each method needs <see cref="StorageSetup.AddStorage"/>.</summary>
public static class IngestSetup
{
    /// <summary>MQTT, the inbox and the pump. It needs <c>AddAccess</c> too. Open the storage and load the machine files before the host starts.</summary>
    public static IServiceCollection AddIngest(this IServiceCollection services, IConfiguration configuration)
    {
        services
            .AddQuarantine(configuration)
            .AddMetrics()
            .AddSingleton<LampOutlet>()
            .AddSingleton<IngestStatus>()
            .AddSingleton<Inbox>()
            .AddHostedService<InboxDrain>()
            .AddHostedService<QuarantineWatcher>();
        services
            .AddSingleton<SparkplugHost>()
            .AddHostedService(provider => provider.GetRequiredService<SparkplugHost>());

        // Services stop in the reverse order, so nodes hear that we are offline while we still take their messages.
        return string.IsNullOrWhiteSpace(Settings.Read<MqttSettings>(configuration, "Mqtt").Url)
            ? services.AddSingleton<BrokerGate>().AddHostedService<EmbeddedBroker>()
            : services
                .AddSingleton<BrokerSession>()
                .AddHostedService<BrokerSubscription>()
                .AddHostedService<StateAnnouncer>();
    }

    /// <summary>Opens the inbox now, and not as the ingest starts. It may be called again.</summary>
    /// <exception cref="Life.InputException">Another server on this data folder has it.</exception>
    public static void ClaimInbox(this IServiceProvider services) => services.GetRequiredService<Inbox>();

    /// <summary>Keeps Mosquitto's files up to date if <c>Mqtt:LoginFolder</c> is set. For any process; add it before the ingest, which signs in by them.</summary>
    public static IServiceCollection AddMosquittoLogins(this IServiceCollection services, IConfiguration configuration)
    {
        if (string.IsNullOrWhiteSpace(configuration["Mqtt:LoginFolder"]))
        {
            return services;
        }

        var mqtt = Settings.Read<MqttSettings>(configuration, "Mqtt");
        services.TryAddSingleton(mqtt);
        services.TryAddSingleton<MappingCatalog>();
        return services
            .AddSingleton(new BrokerAccount(MosquittoFiles.OwnLogin(mqtt).Name))
            .AddSingleton<MosquittoFiles>()
            .AddHostedService<MosquittoWatcher>();
    }

    /// <summary>Tells the other processes of this one. Add it before anything that changes data, since it may refuse the start.</summary>
    public static IServiceCollection AddProcessReport(
        this IServiceCollection services,
        IConfiguration configuration,
        ThisProcess self
    ) => services.AddQuarantine(configuration).AddSingleton(self).AddHostedService<ProcessReporter>();

    /// <summary>The quarantine, the mappings and the state of the ingest, which a process that takes no messages needs too.</summary>
    public static IServiceCollection AddQuarantine(this IServiceCollection services, IConfiguration configuration)
    {
        services.TryAddSingleton(Settings.Read<IngestLimits>(configuration, "Limits"));
        services.TryAddSingleton(Settings.Read<MqttSettings>(configuration, "Mqtt"));
        services.TryAddSingleton<SharedJournal>();
        services.TryAddSingleton<JournalChoice>();
        services.TryAddSingleton<SharedTail>();
        services.TryAddSingleton(provider =>
        {
            var board = ActivatorUtilities.CreateInstance<ProcessBoard>(provider);
            board.Machines = provider.GetRequiredService<MachineCatalog>();
            return board;
        });
        services.AddHostedService<MappingWatcher>().TryAddSingleton<MappingCatalog>();
        services.TryAddSingleton<GatewayNotes>();
        services.TryAddSingleton<MessageDecoder>();
        services.TryAddSingleton<ClockScreen>();
        services.TryAddSingleton<MessageRecorder>();
        services.TryAddSingleton<RecentMessages>();
        services.TryAddSingleton(provider => new TopicSurvey(
            provider.GetRequiredService<RecentMessages>(),
            provider.GetRequiredService<SharedTail>(),
            provider.GetRequiredService<Quarantine>(),
            provider.GetRequiredService<MappingCatalog>()
        ));
        services.TryAddSingleton(provider => new Quarantine(
            provider.GetRequiredService<IDbContextFactory<MonitorDb>>(),
            provider.GetRequiredService<MessageRecorder>(),
            provider.GetRequiredService<IngestLimits>(),
            provider.GetRequiredService<TimeProvider>(),
            provider.GetRequiredService<ILogger<Quarantine>>()
        ));
        return services;
    }
}
