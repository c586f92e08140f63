using System.Collections;
using System.Collections.Concurrent;
using CraneMonitor.Access;
using CraneMonitor.Ingest.Payloads;
using Microsoft.Extensions.Logging;
using MQTTnet.Formatter;
using MQTTnet.Protocol;
using MQTTnet.Server;

namespace CraneMonitor.Ingest.Mqtt;

/// <summary>Logins and topic rules for the broker in the process.</summary>
internal sealed partial class BrokerGate(GatewayDirectory directory, TimeProvider clock, ILogger<BrokerGate> log)
{
    public static readonly TimeSpan WatchPeriod = TimeSpan.FromSeconds(1);

    private readonly ConcurrentDictionary<string, DateTimeOffset> _lastWarned = [];

    public async Task AttachAsync(MqttServer server, CancellationToken cancel)
    {
        await directory.RefreshAsync(cancel);
        server.ValidatingConnectionAsync += SignInAsync;
        server.InterceptingSubscriptionAsync += CheckSubscription;

        // Not noted at the sign-in: a connection that resumes a session keeps that session's items.
        server.ClientConnectedAsync += connected =>
            Task.FromResult(connected.SessionItems[typeof(MqttProtocolVersion)] = connected.ProtocolVersion);
    }

    /// <summary>Gives the sender, or refuses the message and gives null.</summary>
    public Gateway? Admit(InterceptingPublishEventArgs publish)
    {
        var (gateway, message) = (GatewayOf(publish.SessionItems), publish.ApplicationMessage);
        if (gateway is { IsRemoved: false } && TopicRule.MayPublish(gateway, message.Topic ?? ""))
        {
            return gateway;
        }

        // Before MQTT 5 an acknowledgement cannot say no, so the connection must end without one.
        var canSayNo =
            publish.SessionItems[typeof(MqttProtocolVersion)] is MqttProtocolVersion.V500
            && message.QualityOfServiceLevel == MqttQualityOfServiceLevel.AtLeastOnce;
        (publish.ProcessPublish, publish.CloseConnection, publish.Response.ReasonCode) = (
            false,
            !canSayNo,
            MqttPubAckReasonCode.NotAuthorized
        );
        if (gateway is { IsRemoved: false } && IsTimeToWarn(gateway.Name))
        {
            LogRefusedTopic(gateway.Name, Problem.Quote(message.Topic ?? ""), gateway.Machines);
        }

        return null;
    }

    /// <summary>Ends the connections of removed gateways, until stopped.</summary>
    public async Task WatchAsync(MqttServer server, CancellationToken stop)
    {
        using var timer = new PeriodicTimer(WatchPeriod, clock);
        while (await timer.WaitForNextTickAsync(stop))
        {
            try
            {
                await directory.RefreshAsync(stop);
                var removed = (await server.GetClientsAsync()).Where(client =>
                    GatewayOf(client.Session.Items)?.IsRemoved == true
                );
                await Task.WhenAll(
                    removed.Select(client =>
                        client.DisconnectAsync(
                            new MqttServerClientDisconnectOptions
                            {
                                ReasonCode = MqttDisconnectReasonCode.NotAuthorized,
                            }
                        )
                    )
                );
            }
            catch (Exception error) when (!stop.IsCancellationRequested)
            {
                WarnUnreadable(error);
            }
        }
    }

    private static Gateway? GatewayOf(IDictionary session) => session[typeof(Gateway)] as Gateway;

    private static Task CheckSubscription(InterceptingSubscriptionEventArgs subscription)
    {
        if (
            GatewayOf(subscription.SessionItems) is not { } gateway
            || !TopicRule.MaySubscribe(gateway, subscription.TopicFilter.Topic)
        )
        {
            (subscription.ProcessSubscription, subscription.Response.ReasonCode) = (
                false,
                MqttSubscribeReasonCode.NotAuthorized
            );
        }

        return Task.CompletedTask;
    }

    private async Task SignInAsync(ValidatingConnectionEventArgs connection)
    {
        try
        {
            var gateway = await directory.SignInAsync(connection.UserName, connection.Password);
            connection.SessionItems[typeof(Gateway)] = gateway;
            connection.ReasonCode = gateway is null
                ? MqttConnectReasonCode.NotAuthorized
                : MqttConnectReasonCode.Success;

            // The name is left out: it may be a password in the wrong field.
            if (gateway is null && IsTimeToWarn(":login"))
            {
                LogRefusedLogin(connection.RemoteEndPoint);
            }
        }
        catch (Exception error)
        {
            connection.ReasonCode = MqttConnectReasonCode.ServerUnavailable;
            WarnUnreadable(error);
        }
    }

    private void WarnUnreadable(Exception error)
    {
        if (IsTimeToWarn(":database"))
        {
            LogUnreadable(error.Message);
        }
    }

    // A refused gateway tries again at once, and would flood the log.
    private bool IsTimeToWarn(string about)
    {
        var now = clock.GetUtcNow();
        var isTime = now - _lastWarned.GetValueOrDefault(about) >= TimeSpan.FromMinutes(1);
        if (isTime)
        {
            _lastWarned[about] = now;
        }

        return isTime;
    }

    [LoggerMessage(
        LogLevel.Warning,
        "An MQTT client at {Address} was refused: its login is missing or wrong. Make one with 'cranemonitor gateway add'."
    )]
    private partial void LogRefusedLogin(System.Net.EndPoint address);

    [LoggerMessage(
        LogLevel.Warning,
        "The gateway '{Gateway}' may not publish on {Topic}. Its machines are {Machines}."
    )]
    private partial void LogRefusedTopic(string gateway, string topic, MachinePattern machines);

    [LoggerMessage(LogLevel.Warning, "The gateways' logins cannot be read, so the known ones stay in force: {Cause}")]
    private partial void LogUnreadable(string cause);
}
