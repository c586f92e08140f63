using System.Buffers;
using System.Net;
using System.Runtime.CompilerServices;
using System.Security.Cryptography.X509Certificates;
using CraneMonitor.Ingest.Payloads;
using MQTTnet.Adapter;
using MQTTnet.Channel;

namespace CraneMonitor.Ingest.Mqtt;

/// <summary>Looks at each packet's length before MQTTnet does, which would set aside up to 256 MiB for it.</summary>
internal sealed class PacketLimit : IMqttChannel
{
    /// <summary>The largest payload, with room for the longest topic and for properties.</summary>
    private const int LongestPacket = PayloadLimits.Bytes + (128 << 10);

    private readonly IMqttChannel _channel;
    private readonly Action? _refused;
    private readonly byte[] _header = new byte[5];
    private int _headerLength,
        _headerGiven,
        _bodyLeft,
        _excess;

    private PacketLimit(IMqttChannel channel, Action? refused) => (_channel, _refused) = (channel, refused);

    public X509Certificate2 ClientCertificate => _channel.ClientCertificate;

    public EndPoint RemoteEndPoint => _channel.RemoteEndPoint;

    public EndPoint LocalEndPoint => _channel.LocalEndPoint;

    public bool IsSecureConnection => _channel.IsSecureConnection;

    /// <summary>A longer packet ends the connection, unread and unacknowledged.</summary>
    public static BatchingChannel Refusing(IMqttChannelAdapter adapter, Action refused) => Insert(adapter, refused);

    /// <summary>A longer packet is cut short. An outside broker would send a refused one for ever, ahead of every other machine's.</summary>
    public static IMqttChannelAdapter Cutting(IMqttChannelAdapter adapter)
    {
        Insert(adapter, null);
        return adapter;
    }

    public async Task<int> ReadAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken)
    {
        if (
            _headerGiven == _headerLength
            && _bodyLeft == 0
            && !(await SkipExcessAsync(cancellationToken) && await ReadHeaderAsync(cancellationToken))
        )
        {
            return 0;
        }

        if (_headerGiven < _headerLength)
        {
            var given = Math.Min(count, _headerLength - _headerGiven);
            Array.Copy(_header, _headerGiven, buffer, offset, given);
            _headerGiven += given;
            return given;
        }

        var read = await _channel.ReadAsync(buffer, offset, Math.Min(count, _bodyLeft), cancellationToken);
        _bodyLeft -= read;
        return read;
    }

    public Task WriteAsync(ReadOnlySequence<byte> buffer, bool isEndOfPacket, CancellationToken cancellationToken) =>
        _channel.WriteAsync(buffer, isEndOfPacket, cancellationToken);

    public Task ConnectAsync(CancellationToken cancellationToken) => _channel.ConnectAsync(cancellationToken);

    public Task DisconnectAsync(CancellationToken cancellationToken) => _channel.DisconnectAsync(cancellationToken);

    public void Dispose() => _channel.Dispose();

    private static BatchingChannel Insert(IMqttChannelAdapter adapter, Action? refused)
    {
        ref var channel = ref ChannelOf((MqttChannelAdapter)adapter);
        var batching = new BatchingChannel(channel);
        channel = new PacketLimit(batching, refused);
        return batching;
    }

    // MQTTnet has no hook between the socket and its reader. If this field is renamed, every test that connects fails.
    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "_channel")]
    private static extern ref IMqttChannel ChannelOf(MqttChannelAdapter adapter);

    private async ValueTask<bool> SkipExcessAsync(CancellationToken cancel)
    {
        var scrap = _excess == 0 ? [] : new byte[64 << 10];
        for (
            int read;
            _excess > 0 && (read = await _channel.ReadAsync(scrap, 0, Math.Min(scrap.Length, _excess), cancel)) > 0;

        )
        {
            _excess -= read;
        }

        return _excess == 0;
    }

    // A type byte, then the length in up to four bytes of seven bits, lowest first (MQTT 5.0, 1.5.5 and 2.1).
    private async ValueTask<bool> ReadHeaderAsync(CancellationToken cancel)
    {
        var (have, length) = (0, 0);
        while (have < 2 || _header[have - 1] >= 0x80)
        {
            var read = have == _header.Length ? 0 : await _channel.ReadAsync(_header, have, have == 0 ? 2 : 1, cancel);
            if (read == 0)
            {
                return false;
            }

            have += read;
            length |= have < 2 ? 0 : (_header[have - 1] & 0x7F) << (7 * (have - 2));
        }

        if (length > LongestPacket)
        {
            if (_refused is not null)
            {
                _refused();
                return false;
            }

            (_excess, length) = (length - LongestPacket, LongestPacket);
            for (var i = 1; i < have; i++)
            {
                _header[i] = (byte)(((length >> (7 * (i - 1))) & 0x7F) | (i < have - 1 ? 0x80 : 0));
            }
        }

        (_headerLength, _headerGiven, _bodyLeft) = (have, 0, length);
        return true;
    }
}
