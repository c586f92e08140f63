using System.Buffers;
using System.Threading.Channels;
using CraneMonitor.Ingest.Mappings;
using CraneMonitor.Ingest.Messages;
using CraneMonitor.Ingest.Sparkplug;
using CraneMonitor.Storage.Cluster;
using Microsoft.Extensions.Hosting;
using MQTTnet;
using MQTTnet.Adapter;
using MQTTnet.Diagnostics.Logger;
using MQTTnet.Implementations;
using MQTTnet.Protocol;
using Delivery = (MQTTnet.MqttApplicationMessageReceivedEventArgs Message, System.Threading.Tasks.Task Committed);

namespace CraneMonitor.Ingest.Mqtt;

/// <summary>
/// A persistent session on an outside broker. Whatever fails, it drops the connection and makes a new one,
/// and the broker sends again all that was not acknowledged. Processes that share an inbox hold the session one at a time, which keeps the messages in order.
/// </summary>
internal sealed class BrokerSubscription(
    MqttSettings settings,
    BrokerSession session,
    Turns turns,
    Inbox inbox,
    IngestStatus status,
    LampOutlet lamps,
    MappingCatalog mappings,
    SparkplugHost sparkplug,
    TimeProvider clock
) : BackgroundService
{
    private static readonly TimeSpan PingInterval = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan MappingsPause = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan AnswerTimeout = TimeSpan.FromSeconds(30);

    private readonly string[] _topics = BrokerOptions.Topics(settings);
    private readonly HashSet<string> _subscribed = [];
    private volatile SubscriptionPlan? _plan;

    public static void RequireAccepted(MqttClientConnectResult answer)
    {
        if (answer.ResultCode != MqttClientConnectResultCode.Success)
        {
            throw new IOException(
                $"It answered {answer.ResultCode}. Check Mqtt:Username, Mqtt:Password and Mqtt:Version."
            );
        }
    }

    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        status.Broker.KeepTryingAsync(
            async () =>
            {
                status.IsStandingBy &= status.Broker.Problem is null;
                var options = await session.OptionsAsync(stoppingToken);

                // The turn is given up at each failure, since another process may reach the broker where this one cannot.
                await using var turn = inbox.IsShared
                    ? await turns.TryTakeAsync($"session {options.ClientId}", stoppingToken)
                    : null;
                status.IsStandingBy = inbox.IsShared && turn is null;
                if (status.IsStandingBy)
                {
                    Array.ForEach([status.Broker, status.MappedTopics, status.Inbox], outage => outage.Forget());
                    await Task.Delay(Turns.AskEvery, stoppingToken);
                }
                else
                {
                    await ReceiveAsync(options, turn?.Bound(stoppingToken) ?? stoppingToken);
                }
            },
            stoppingToken
        );

    private async Task ReceiveAsync(MqttClientOptions options, CancellationToken stop)
    {
        using var client = new MqttClientFactory().CreateMqttClient(new LimitedAdapters());
        using var connected = CancellationTokenSource.CreateLinkedTokenSource(stop);
        var deliveries = Channel.CreateUnbounded<Delivery>(new() { SingleReader = true });
        var watching = Task.CompletedTask;

        // Attached first: queued messages come as soon as the connection stands.
        client.ApplicationMessageReceivedAsync += message =>
        {
            message.AutoAcknowledge = false;
            deliveries.Writer.TryWrite((message, CommitAsync(message.ApplicationMessage)));
            return Task.CompletedTask;
        };
        client.DisconnectedAsync += ended =>
            Task.FromResult(deliveries.Writer.TryComplete(new IOException($"The connection ended: {ended.Reason}.")));

        try
        {
            _plan = new SubscriptionPlan(_topics, mappings.All);
            sparkplug.Reset(isOpen: true);
            RequireAccepted(await WithTimeoutAsync(cancel => client.ConnectAsync(options, cancel), stop));
            lamps.Publisher = (message, cancel) => PublishAsync(client, message, cancel);
            watching = SubscribeAndWatchAsync(client, connected.Token);
            await await Task.WhenAny(AcknowledgeAsync(deliveries.Reader, connected.Token), watching);
        }
        finally
        {
            (status.IsReceiving, lamps.Publisher) = (false, null);
            sparkplug.Reset(isOpen: false);
            await connected.CancelAsync();
            await watching.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private Task CommitAsync(MqttApplicationMessage received)
    {
        // The retain flag marks an old message, repeated because we subscribed. With no ts it would pass for a sign of life.
        if (received.Retain || TopicRule.IsOutbound(received.Topic))
        {
            return Task.CompletedTask;
        }

        var message = new Message(
            clock.GetUtcNow().ToUnixTimeMilliseconds(),
            received.Topic,
            "",
            received.Payload.ToArray()
        );
        sparkplug.Observe(message);
        return _plan!.IsSurplus(message.Topic) ? Task.CompletedTask : inbox.AppendAsync(message);
    }

    private static async Task PublishAsync(IMqttClient client, MqttApplicationMessage message, CancellationToken cancel)
    {
        if (
            await WithTimeoutAsync(token => client.PublishAsync(message, token), cancel) is { IsSuccess: false } refusal
        )
        {
            throw new IOException(
                $"The broker answered {refusal.ReasonCode}. Let this account write to {LampOutlet.Root}/#, or set Mqtt:Lamps to false."
            );
        }
    }

    // MQTT wants acknowledgements in the order of the messages.
    private static async Task AcknowledgeAsync(ChannelReader<Delivery> deliveries, CancellationToken cancel)
    {
        await foreach (var (message, committed) in deliveries.ReadAllAsync(cancel))
        {
            await committed;
            await message.AcknowledgeAsync(cancel);
        }
    }

    // MQTTnet does not always report a dead connection, so we ask.
    private async Task SubscribeAndWatchAsync(IMqttClient client, CancellationToken cancel)
    {
        await SubscribeAsync(client, cancel);
        status.Broker.Clear();
        status.IsReceiving = !cancel.IsCancellationRequested;
        do
        {
            for (var waited = TimeSpan.Zero; waited < PingInterval; waited += MappingsPause)
            {
                await Task.Delay(MappingsPause, cancel);
                await (
                    ReferenceEquals(_plan!.Mappings, mappings.All) ? Task.CompletedTask : SubscribeAsync(client, cancel)
                );
            }
        } while (await WithTimeoutAsync(client.TryPingAsync, cancel));
        throw new IOException("It no longer answers.");
    }

    // The new filters come before the old ones go, so that nothing falls between them.
    private async Task SubscribeAsync(IMqttClient client, CancellationToken cancel)
    {
        var plan = _plan = new SubscriptionPlan(_topics, mappings.All);
        _subscribed.UnionWith(plan.Filters);
        IOException? refusal = null;

        // Some brokers take no more than eight in a request.
        foreach (var filters in plan.Filters.Chunk(8))
        {
            var request = filters
                .Aggregate(new MqttClientSubscribeOptionsBuilder(), (builder, filter) =>
                    builder.WithTopicFilter(filter, MqttQualityOfServiceLevel.AtLeastOnce)
                )
                .Build();
            var granted = await WithTimeoutAsync(token => client.SubscribeAsync(request, token), cancel);
            foreach (
                var refused in granted.Items.Where(item => item.ResultCode > MqttClientSubscribeResultCode.GrantedQoS2)
            )
            {
                // One mapping's topic must not stop all the others.
                refusal = new IOException(
                    $"It refused the subscription to {refused.TopicFilter.Topic}: {refused.ResultCode}. Let this account read that topic."
                );
                if (
                    _topics.Any(topic =>
                        SubscriptionPlan.Overlap(topic.Split('/'), refused.TopicFilter.Topic.Split('/'))
                    )
                )
                {
                    throw refusal;
                }
            }
        }

        foreach (var filter in _subscribed.Except(plan.Filters).ToList())
        {
            await WithTimeoutAsync(token => client.UnsubscribeAsync(filter, token), cancel);
            _subscribed.Remove(filter);
        }

        sparkplug.Subscribe(plan.Nodes);
        if (refusal is null)
        {
            status.MappedTopics.Clear();
        }
        else
        {
            status.MappedTopics.Report(refusal);
        }
    }

    public static async Task<T> WithTimeoutAsync<T>(Func<CancellationToken, Task<T>> request, CancellationToken cancel)
    {
        using var timeout = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        timeout.CancelAfter(AnswerTimeout);
        return await request(timeout.Token).WaitAsync(2 * AnswerTimeout, cancel);
    }

    internal sealed class LimitedAdapters : IMqttClientAdapterFactory
    {
        public IMqttChannelAdapter CreateClientAdapter(
            MqttClientOptions options,
            MqttPacketInspector packetInspector,
            IMqttNetLogger logger
        ) => PacketLimit.Cutting(new MqttClientAdapterFactory().CreateClientAdapter(options, packetInspector, logger));
    }
}
