using System.Buffers;
using CraneMonitor.Ingest.Mqtt;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Mappings;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Hosting;
using MQTTnet;
using MQTTnet.Protocol;

namespace CraneMonitor.Ingest.Sparkplug;

/// <summary>
/// The host's own connection to an outside broker, for STATE and commands. Sparkplug wants a clean session under the will, and
/// a broker that refuses these topics must not end the subscription. It stands only while nodes' messages reach us.
/// </summary>
internal sealed class StateAnnouncer(
    BrokerSession session,
    SparkplugHost host,
    IDbContextFactory<MonitorDb> databases,
    IngestStatus status,
    TimeProvider clock
) : BackgroundService
{
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(200);
    private static readonly TimeSpan Farewell = TimeSpan.FromSeconds(5);

    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        status.Sparkplug.KeepTryingAsync(
            () =>
            {
                if (host.Subscribed.Count > 0)
                {
                    return AnnounceAsync(stoppingToken);
                }

                status.Sparkplug.Clear();
                return Task.Delay(Pause, stoppingToken);
            },
            stoppingToken
        );

    private static async Task PublishAsync(IMqttClient client, MqttApplicationMessage message, CancellationToken cancel)
    {
        if (
            await BrokerSubscription.WithTimeoutAsync(token => client.PublishAsync(message, token), cancel) is
            { IsSuccess: false } refusal
        )
        {
            throw new IOException(
                $"The broker answered {refusal.ReasonCode}. Let this account write to {message.Topic}."
            );
        }
    }

    private async Task AnnounceAsync(CancellationToken stop)
    {
        // A node tells a stale will from the present one by this time.
        var since = clock.GetUtcNow().ToUnixTimeMilliseconds();
        var (online, offline) = (
            HostMessages.State(host.StateTopic, true, since),
            HostMessages.State(host.StateTopic, false, since)
        );
        using var client = new MqttClientFactory().CreateMqttClient(new BrokerSubscription.LimitedAdapters());
        var mustAnnounce = 1;

        // The will of our last connection can come after we have announced this one.
        client.ApplicationMessageReceivedAsync += received =>
            Task.FromResult(
                Interlocked.Or(
                    ref mustAnnounce,
                    !received.ApplicationMessage.Retain
                    && received.ApplicationMessage.Payload.ToArray().AsSpan().IndexOf("false"u8) >= 0
                        ? 1
                        : 0
                )
            );
        var options = await OptionsAsync(offline, stop);
        BrokerSubscription.RequireAccepted(
            await BrokerSubscription.WithTimeoutAsync(cancel => client.ConnectAsync(options, cancel), stop)
        );
        try
        {
            await BrokerSubscription.WithTimeoutAsync(
                cancel => client.SubscribeAsync(host.StateTopic, MqttQualityOfServiceLevel.AtLeastOnce, cancel),
                stop
            );
            for (
                IReadOnlyList<NodeFilter>? expected = null;
                host.Subscribed is { Count: > 0 } subscribed;
                await Task.Delay(Pause, stop)
            )
            {
                if (!client.IsConnected)
                {
                    throw new IOException(
                        $"The connection ended. Let this account write to {host.StateTopic} and to the nodes' NCMD topics."
                    );
                }

                await (
                    Interlocked.Exchange(ref mustAnnounce, 0) == 1
                        ? PublishAsync(client, online, stop)
                        : Task.CompletedTask
                );
                if (!ReferenceEquals(subscribed, expected))
                {
                    await ExpectAsync(expected = subscribed, stop);
                    host.Publisher = (message, cancel) => PublishAsync(client, message, cancel);
                    status.Sparkplug.Clear();
                }
            }
        }
        finally
        {
            host.Publisher = null;
            await LeaveAsync(client, offline).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    // If this fails, the broker sends the will.
    private static async Task LeaveAsync(IMqttClient client, MqttApplicationMessage offline)
    {
        using var timeout = new CancellationTokenSource(Farewell);
        await PublishAsync(client, offline, timeout.Token);
        await client.DisconnectAsync(new MqttClientDisconnectOptions(), timeout.Token);
    }

    // A quiet node that stayed connected while we were away has no reason to speak. So those that a mapping names, or whose births are on record, are asked.
    private async Task ExpectAsync(IReadOnlyList<NodeFilter> filters, CancellationToken cancel)
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        var scopes = await db.Set<TagDirectory>().Select(directory => directory.Scope).Distinct().ToListAsync(cancel);
        var recorded = scopes.Select(scope =>
            scope.Split(' ', 3) is ["sparkplug", "", var path] && path.Split('/') is [var group, var name, _]
                ? new NodeId("", group, name)
                : null
        );
        var named = filters
            .Where(filter => filter is { Group: not "+", Node: not "+" })
            .Select(filter => new NodeId("", filter.Group, filter.Node));
        recorded
            .OfType<NodeId>()
            .Where(node => filters.Any(filter => filter.Matches(node)))
            .Concat(named)
            .ToList()
            .ForEach(host.Expect);
    }

    private async Task<MqttClientOptions> OptionsAsync(MqttApplicationMessage will, CancellationToken cancel)
    {
        var options = await session.OptionsAsync(cancel);
        (options.ClientId, options.CleanSession, options.SessionExpiryInterval, options.KeepAlivePeriod) = (
            options.ClientId + "state",
            true,
            0,
            TimeSpan.FromSeconds(30)
        );
        (options.WillTopic, options.WillPayload, options.WillRetain, options.WillQualityOfServiceLevel) = (
            will.Topic,
            will.Payload.ToArray(),
            true,
            will.QualityOfServiceLevel
        );
        return options;
    }
}
