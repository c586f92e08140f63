using System.Net;
using System.Security.Cryptography.X509Certificates;
using MQTTnet.Adapter;
using MQTTnet.Diagnostics.Logger;
using MQTTnet.Formatter;
using MQTTnet.Packets;
using MQTTnet.Server;

namespace CraneMonitor.Ingest.Mqtt;

/// <summary>
/// Gives an id to an MQTT 3.1.1 client that connects without one, as mosquitto_pub does by default.
/// MQTTnet would turn it away: it can assign an id under MQTT 5 only.
/// It also puts the login before each id, so that no client can take over another login's session, and holds each connection to the limits on size and rate.
/// </summary>
internal sealed class ClientNamingListener(IMqttServerAdapter listener, IngestLimits limits, IngestStatus status)
    : IMqttServerAdapter
{
    private static readonly AsyncLocal<BatchingChannel?> Channel = new();

    /// <summary>The connection whose packet is being handled. MQTTnet's events do not name it.</summary>
    public static BatchingChannel? Current => Channel.Value;

    public Func<IMqttChannelAdapter, Task>? ClientHandler { get; set; }

    public static string NewId() => $"unnamed-{Guid.NewGuid():N}";

    public Task StartAsync(MqttServerOptions options, IMqttNetLogger logger)
    {
        listener.ClientHandler = async channel =>
        {
            Channel.Value = PacketLimit.Refusing(channel, () => status.NoteTooLarge(channel.RemoteEndPoint));
            await (
                ClientHandler?.Invoke(
                    new Connection(channel, new RateLimit(limits.MessagesPerSecond, TimeProvider.System))
                ) ?? Task.CompletedTask
            );
        };
        return listener.StartAsync(options, logger);
    }

    public Task StopAsync() => listener.StopAsync();

    public void Dispose() => listener.Dispose();

    private sealed class Connection(IMqttChannelAdapter channel, RateLimit rate) : IMqttChannelAdapter
    {
        private bool _hasConnected;

        public long BytesReceived => channel.BytesReceived;

        public long BytesSent => channel.BytesSent;

        public X509Certificate2 ClientCertificate => channel.ClientCertificate;

        public EndPoint RemoteEndPoint => channel.RemoteEndPoint;

        public EndPoint LocalEndPoint => channel.LocalEndPoint;

        public bool IsSecureConnection => channel.IsSecureConnection;

        public MqttPacketFormatterAdapter PacketFormatterAdapter => channel.PacketFormatterAdapter;

        public Task<MqttPacket> ReceivePacketAsync(CancellationToken cancellationToken) =>
            !_hasConnected ? ReceiveConnectAsync(cancellationToken)
            : rate.Next() is { Ticks: > 0 } wait ? ReceiveLaterAsync(wait, cancellationToken)
            : channel.ReceivePacketAsync(cancellationToken);

        public Task SendPacketAsync(MqttPacket packet, CancellationToken cancellationToken) =>
            channel.SendPacketAsync(packet, cancellationToken);

        public Task ConnectAsync(CancellationToken cancellationToken) => channel.ConnectAsync(cancellationToken);

        public Task DisconnectAsync(CancellationToken cancellationToken) => channel.DisconnectAsync(cancellationToken);

        public void ResetStatistics() => channel.ResetStatistics();

        public void Dispose() => channel.Dispose();

        private async Task<MqttPacket> ReceiveLaterAsync(TimeSpan wait, CancellationToken cancel)
        {
            await Task.Delay(wait, cancel);
            return await channel.ReceivePacketAsync(cancel);
        }

        private async Task<MqttPacket> ReceiveConnectAsync(CancellationToken cancel)
        {
            var packet = await channel.ReceivePacketAsync(cancel);
            _hasConnected = true;
            if (
                packet is MqttConnectPacket { ClientId: null or "", CleanSession: true } connect
                && PacketFormatterAdapter.ProtocolVersion != MqttProtocolVersion.V500
            )
            {
                connect.ClientId = NewId();
            }

            if (packet is MqttConnectPacket { ClientId.Length: > 0 } named)
            {
                named.ClientId = $"{named.Username}/{named.ClientId}";
            }

            return packet;
        }
    }
}
