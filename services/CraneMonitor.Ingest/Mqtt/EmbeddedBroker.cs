using System.Buffers;
using System.Net;
using System.Net.Sockets;
using System.Security.Authentication;
using CraneMonitor.Ingest.Messages;
using CraneMonitor.Ingest.Sparkplug;
using CraneMonitor.Life;
using Microsoft.Extensions.Hosting;
using MQTTnet;
using MQTTnet.Protocol;
using MQTTnet.Server;

namespace CraneMonitor.Ingest.Mqtt;

/// <summary>The broker in the process. Every admitted message goes to the inbox, so that a mistyped topic shows in quarantine.</summary>
internal sealed class EmbeddedBroker(
    MqttSettings settings,
    BrokerGate gate,
    Inbox inbox,
    IngestLimits limits,
    IngestStatus status,
    LampOutlet lamps,
    SparkplugHost sparkplug,
    TimeProvider clock
) : BackgroundService
{
    /// <summary>A whole plant reconnects at once after a restart.</summary>
    private const int ConnectionBacklog = 2048;

    /// <summary>For edge nodes to hear that we are going, and to send what they have under way.</summary>
    private static readonly TimeSpan Farewell = TimeSpan.FromMilliseconds(300);

    // Tells our own messages from any client's.
    private readonly Dictionary<object, object> _ownSession = [];
    private MqttServer? _server;

    public override async Task StartAsync(CancellationToken cancellationToken)
    {
        var options = Options();
        var factory = new MqttServerFactory();
        _server = factory.CreateMqttServer(
            options,
            [
                .. factory.DefaultServerAdapters.Select(create => new ClientNamingListener(
                    create(factory),
                    limits,
                    status
                )),
            ]
        );
        await gate.AttachAsync(_server, cancellationToken);
        _server.ValidatingConnectionAsync += NameClient;
        _server.InterceptingPublishAsync += CommitAsync;
        _server.ClientDisconnectedAsync += NoteDisconnected;
        sparkplug.Reset(isOpen: true);
        try
        {
            await _server.StartAsync();
        }
        catch (SocketException error)
        {
            throw new InputException(
                error.SocketErrorCode == SocketError.AddressAlreadyInUse
                    ? $"The MQTT port {settings.Port} is in use. Choose another with --mqtt-port; or, if a broker runs there, subscribe to it with CRANEMONITOR_MQTT__URL=mqtt://localhost:{settings.Port}."
                    : $"MQTT cannot listen on {settings.Bind}, port {settings.Port}: {error.Message}. Check the setting Mqtt:Bind and --mqtt-port.",
                error
            );
        }

        (status.MqttPort, status.IsReceiving) = (
            options.TlsEndpointOptions.IsEnabled
                ? options.TlsEndpointOptions.Port
                : options.DefaultEndpointOptions.Port,
            true
        );
        lamps.Publisher = PublishAsync;
        sparkplug.Publisher = PublishAsync;
        await AnnounceAsync(isOnline: true, cancellationToken);
        await base.StartAsync(cancellationToken);
    }

    public override async Task StopAsync(CancellationToken cancellationToken)
    {
        (status.IsReceiving, lamps.Publisher) = (false, null);
        if (sparkplug.Publisher is not null)
        {
            sparkplug.Publisher = null;
            await AnnounceAsync(isOnline: false, CancellationToken.None);
            await Task.Delay(sparkplug.LiveTopics.Count > 0 ? Farewell : TimeSpan.Zero, CancellationToken.None);
        }

        sparkplug.Reset(isOpen: false);
        await base.StopAsync(cancellationToken);
        await (_server?.StopAsync() ?? Task.CompletedTask);
    }

    public override void Dispose()
    {
        base.Dispose();
        _server?.Dispose();
    }

    protected override Task ExecuteAsync(CancellationToken stoppingToken) => gate.WatchAsync(_server!, stoppingToken);

    // An MQTT 5 client that leaves its id to the broker must be told which it got.
    private static Task NameClient(ValidatingConnectionEventArgs connection)
    {
        if (string.IsNullOrEmpty(connection.ClientId))
        {
            connection.AssignedClientIdentifier = ClientNamingListener.NewId();
        }

        return Task.CompletedTask;
    }

    private Task PublishAsync(MqttApplicationMessage message, CancellationToken cancel) =>
        _server!.InjectApplicationMessage(
            new(message) { SenderClientId = LampOutlet.Root, CustomSessionItems = _ownSession },
            cancel
        );

    private Task AnnounceAsync(bool isOnline, CancellationToken cancel) =>
        PublishAsync(
            HostMessages.State(sparkplug.StateTopic, isOnline, clock.GetUtcNow().ToUnixTimeMilliseconds()),
            cancel
        );

    private Task NoteDisconnected(ClientDisconnectedEventArgs ended)
    {
        sparkplug.Disconnected(ended.SessionItems);
        return Task.CompletedTask;
    }

    private MqttServerOptions Options()
    {
        if (!IPAddress.TryParse(settings.Bind == "localhost" ? "127.0.0.1" : settings.Bind, out var address))
        {
            throw new InputException(
                $"The setting Mqtt:Bind is '{settings.Bind}', which is not an IP address. Use 127.0.0.1 for this computer alone, or 0.0.0.0 for the network."
            );
        }

        if (settings.Port is < 0 or > IPEndPoint.MaxPort)
        {
            throw new InputException(
                FormattableString.Invariant($"The MQTT port must be from 0 to 65535, but is {settings.Port}.")
            );
        }

        // MQTTnet listens on every address of a family that is not set to None.
        var isV6 = address.AddressFamily == AddressFamily.InterNetworkV6;
        var builder = new MqttServerOptionsBuilder().WithConnectionBacklog(ConnectionBacklog);
        var options = settings.LoadCertificate("Mqtt") is { } certificate
            ? builder
                .WithoutDefaultEndpoint()
                .WithEncryptedEndpoint()
                .WithEncryptionCertificate(certificate.Own)
                .WithEncryptionSslProtocol(SslProtocols.None)
                .Build()
            : builder.WithDefaultEndpoint().Build();
        foreach (
            var endpoint in new MqttServerTcpEndpointBaseOptions[]
            {
                options.DefaultEndpointOptions,
                options.TlsEndpointOptions,
            }
        )
        {
            (endpoint.Port, endpoint.BoundInterNetworkAddress, endpoint.BoundInterNetworkV6Address) = (
                settings.Port,
                isV6 ? IPAddress.None : address,
                isV6 ? address : IPAddress.None
            );
        }

        return options;
    }

    // MQTTnet acknowledges when this returns, and the connection holds that back until the commit. Closing the connection instead makes the gateway send the message again.
    private async Task CommitAsync(InterceptingPublishEventArgs publish)
    {
        if (ReferenceEquals(publish.SessionItems, _ownSession) || gate.Admit(publish) is not { } gateway)
        {
            return;
        }

        try
        {
            var message = new Message(
                clock.GetUtcNow().ToUnixTimeMilliseconds(),
                publish.ApplicationMessage.Topic ?? "",
                gateway.Name,
                publish.ApplicationMessage.Payload.ToArray()
            );
            sparkplug.Observe(message, publish.SessionItems);
            var commit = inbox.AppendAsync(message);
            await (
                publish.ApplicationMessage.QualityOfServiceLevel == MqttQualityOfServiceLevel.AtLeastOnce
                && ClientNamingListener.Current is { } connection
                    ? connection.SendNothingBefore(commit, message.Size)
                    : commit
            );
        }
        catch (Exception)
        {
            // The inbox has reported it.
            (publish.ProcessPublish, publish.CloseConnection) = (false, true);
        }
    }
}
