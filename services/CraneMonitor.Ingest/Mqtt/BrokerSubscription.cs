using System.Buffers;
using System.Threading.Channels;
using CraneMonitor.Ingest.Messages;
using Microsoft.Extensions.Hosting;
using MQTTnet;
using MQTTnet.Adapter;
using MQTTnet.Diagnostics.Logger;
using MQTTnet.Implementations;
using Delivery = (MQTTnet.MqttApplicationMessageReceivedEventArgs Message, System.Threading.Tasks.Task Committed);

namespace CraneMonitor.Ingest.Mqtt;

/// <summary>
/// A persistent session on an outside broker. Whatever fails, it drops the connection and makes a new one,
/// and the broker sends again all that was not acknowledged.
/// </summary>
internal sealed class BrokerSubscription(MqttSettings settings, Inbox inbox, IngestStatus status, LampOutlet lamps, TimeProvider clock) : BackgroundService
{
    private static readonly TimeSpan PingInterval = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan AnswerTimeout = TimeSpan.FromSeconds(30);

    private readonly MqttClientOptions _connect = BrokerOptions.ToConnect(settings, "cranemonitor" + inbox.Identity);
    private readonly MqttClientSubscribeOptions _subscribe = BrokerOptions.ToSubscribe(settings);

    protected override Task ExecuteAsync(CancellationToken stoppingToken) => status.Broker.KeepTryingAsync(() => ReceiveAsync(stoppingToken), stoppingToken);

    private async Task ReceiveAsync(CancellationToken stop)
    {
        using var client = new MqttClientFactory().CreateMqttClient(new LimitedAdapters());
        using var connected = CancellationTokenSource.CreateLinkedTokenSource(stop);
        var deliveries = Channel.CreateUnbounded<Delivery>(new() { SingleReader = true });

        // Attached first: queued messages come as soon as the connection stands.
        client.ApplicationMessageReceivedAsync += message =>
        {
            message.AutoAcknowledge = false;
            deliveries.Writer.TryWrite((message, CommitAsync(message.ApplicationMessage)));
            return Task.CompletedTask;
        };
        client.DisconnectedAsync += ended => Task.FromResult(deliveries.Writer.TryComplete(new IOException($"The connection ended: {ended.Reason}.")));

        try
        {
            var answer = await WithTimeoutAsync(cancel => client.ConnectAsync(_connect, cancel), stop);
            if (answer.ResultCode != MqttClientConnectResultCode.Success)
            {
                throw new IOException($"It answered {answer.ResultCode}. Check Mqtt:Username, Mqtt:Password and Mqtt:Version.");
            }

            lamps.Publisher = (message, cancel) => PublishAsync(client, message, cancel);
            await await Task.WhenAny(AcknowledgeAsync(deliveries.Reader, connected.Token), SubscribeAndWatchAsync(client, connected.Token));
        }
        finally
        {
            (status.IsReady, lamps.Publisher) = (false, null);
            await connected.CancelAsync();
        }
    }

    // The retain flag marks an old message, repeated because we subscribed. With no ts it would pass for a sign of life.
    private Task CommitAsync(MqttApplicationMessage message) => message.Retain || LampOutlet.MachineOf(message.Topic) is not null
        ? Task.CompletedTask
        : inbox.AppendAsync(new Message(clock.GetUtcNow().ToUnixTimeMilliseconds(), message.Topic, "", message.Payload.ToArray()));

    private static async Task PublishAsync(IMqttClient client, MqttApplicationMessage message, CancellationToken cancel)
    {
        if (await WithTimeoutAsync(token => client.PublishAsync(message, token), cancel) is { IsSuccess: false } refusal)
        {
            throw new IOException($"The broker answered {refusal.ReasonCode}. Let this account write to {LampOutlet.Root}/#, or set Mqtt:Lamps to false.");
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
        var granted = await WithTimeoutAsync(token => client.SubscribeAsync(_subscribe, token), cancel);
        if (granted.Items.FirstOrDefault(item => item.ResultCode > MqttClientSubscribeResultCode.GrantedQoS2) is { } refused)
        {
            throw new IOException($"It refused the subscription to {refused.TopicFilter.Topic}: {refused.ResultCode}. Let this account read that topic.");
        }

        status.Broker.Clear();
        status.IsReady = !cancel.IsCancellationRequested;
        do
        {
            await Task.Delay(PingInterval, cancel);
        }
        while (await WithTimeoutAsync(client.TryPingAsync, cancel));
        throw new IOException("It no longer answers.");
    }

    private static async Task<T> WithTimeoutAsync<T>(Func<CancellationToken, Task<T>> request, CancellationToken cancel)
    {
        using var timeout = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        timeout.CancelAfter(AnswerTimeout);
        return await request(timeout.Token).WaitAsync(2 * AnswerTimeout, cancel);
    }

    private sealed class LimitedAdapters : IMqttClientAdapterFactory
    {
        public IMqttChannelAdapter CreateClientAdapter(MqttClientOptions options, MqttPacketInspector packetInspector, IMqttNetLogger logger) =>
            PacketLimit.Cutting(new MqttClientAdapterFactory().CreateClientAdapter(options, packetInspector, logger));
    }
}
