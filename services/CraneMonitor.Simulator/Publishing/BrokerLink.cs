using CraneMonitor.Life;
using MQTTnet;
using MQTTnet.Exceptions;
using MQTTnet.Protocol;

namespace CraneMonitor.Simulator.Publishing;

/// <summary>One gateway's connection.</summary>
internal sealed class BrokerLink(Broker broker) : IAsyncDisposable
{
    // Unique, so that two simulators do not push each other off the broker.
    private readonly MqttClientOptions _options = broker.ClientOptions($"cranemonitor-sim-{Guid.NewGuid():N}");
    private IMqttClient? _client;

    /// <summary>Gives null, or why it failed.</summary>
    public async Task<string?> TryConnectAsync(CancellationToken stop)
    {
        // A client whose connection broke may still think that it is connected.
        _client?.Dispose();
        _client = new MqttClientFactory().CreateMqttClient();
        using var limit = Limited(stop);
        try
        {
            return (await _client.ConnectAsync(_options, limit.Token)).ResultCode switch
            {
                MqttClientConnectResultCode.Success => null,
                MqttClientConnectResultCode.NotAuthorized or MqttClientConnectResultCode.BadUserNameOrPassword =>
                    "It refused the login. Check the user and the password.",
                var code => $"It refused the connection: {code}.",
            };
        }
        catch (Exception error) when (IsLinkFailure(error))
        {
            stop.ThrowIfCancellationRequested();
            var cause = limit.IsCancellationRequested
                ? "It did not answer"
                : error.GetBaseException().Message.TrimEnd('.');
            return $"{cause}. Check the address, that the broker runs, and whether and with which certificate it uses TLS.";
        }
    }

    /// <summary>True once the broker has acknowledged it, and false if the connection is lost.</summary>
    /// <exception cref="InputException">The broker refuses the message.</exception>
    public async Task<bool> TryPublishAsync(Message message, CancellationToken stop)
    {
        using var limit = Limited(stop);
        try
        {
            var result = await _client!.PublishStringAsync(
                message.Topic,
                message.Payload,
                MqttQualityOfServiceLevel.AtLeastOnce,
                retain: false,
                limit.Token
            );
            return result.IsSuccess
                || (
                    result.ReasonCode
                        is MqttClientPublishReasonCode.NotAuthorized
                            or MqttClientPublishReasonCode.TopicNameInvalid
                        ? throw new InputException(
                            $"The broker at {broker.Url} refused a message on {message.Topic}: {result.ReasonCode}. Let this login publish there."
                        )
                        : false
                );
        }
        catch (Exception error) when (IsLinkFailure(error))
        {
            stop.ThrowIfCancellationRequested();
            return false;
        }
    }

    public async ValueTask DisposeAsync()
    {
        using var client = _client;
        using var limit = Limited(CancellationToken.None);
        try
        {
            await (
                client is { IsConnected: true }
                    ? client.DisconnectAsync(new MqttClientDisconnectOptions(), limit.Token)
                    : Task.CompletedTask
            );
        }
        catch (Exception error) when (IsLinkFailure(error))
        {
            // The broker left first.
        }
    }

    private static bool IsLinkFailure(Exception error) =>
        error
            is MqttCommunicationException
                or MqttProtocolViolationException
                or OperationCanceledException
                or IOException
                or ObjectDisposedException;

    // MQTTnet applies its own timeout only to calls that cannot be cancelled.
    private CancellationTokenSource Limited(CancellationToken stop)
    {
        var limit = CancellationTokenSource.CreateLinkedTokenSource(stop);
        limit.CancelAfter(_options.Timeout);
        return limit;
    }
}
