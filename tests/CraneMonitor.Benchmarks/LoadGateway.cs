using System.Net.Sockets;
using System.Text;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Benchmarks;

/// <summary>One machine's MQTT 3.1.1 connection at QoS 1. It writes the packets itself, since a client library would take the cores from what is measured.</summary>
internal sealed class LoadGateway(int machine) : IDisposable
{
    private const int MostInFlight = 20;
    private const int AckBytes = 4;

    private readonly Socket _socket = new(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };

    /// <summary>Ten a second, of a hoist that takes a tonne up 20 m in 20 s and comes down empty.</summary>
    public static byte[] Payload(long start, int first, int count) =>
        Encoding.UTF8.GetBytes(
            Payloads.Json(
                Enumerable
                    .Range(first, count)
                    .Select(index => new Sample(
                        start + (100L * index),
                        (index % 400 < 200 ? 1000 : 0) + (index * 7 % 5),
                        PositionM: (200 - Math.Abs((index % 400) - 200)) / 10.0,
                        BrakeClosed: Switch.Off
                    ))
            )
        );

    public async Task ConnectAsync(Stack stack)
    {
        await _socket.ConnectAsync("127.0.0.1", stack.MqttPort);
        await _socket.SendAsync(
            Packet(
                0x10,
                [
                    .. Text("MQTT"),
                    4,
                    0xC2,
                    0,
                    0,
                    .. Text($"load-{machine}"),
                    .. Text(RunningProduct.GatewayName),
                    .. Text(stack.Product.GatewayPassword),
                ]
            )
        );
        var answer = new byte[4];
        await new NetworkStream(_socket).ReadExactlyAsync(answer);
        Assert.Equal([0x20, 2, 0, 0], answer);
    }

    public byte[] Publish(byte[] payload, int number) =>
        Packet(
            0x32,
            [
                .. Text($"cranes/m{machine}/hoist"),
                (byte)(((number % 65_535) + 1) >> 8),
                (byte)((number % 65_535) + 1),
                .. payload,
            ]
        );

    /// <summary>Returns when all are acknowledged.</summary>
    public async Task SendAsync(byte[][] packets)
    {
        var (acks, ackBytes, sent) = (new byte[AckBytes * MostInFlight], 0, 0);
        while (ackBytes < AckBytes * packets.Length)
        {
            var upTo = Math.Min(packets.Length, (ackBytes / AckBytes) + MostInFlight);
            await (
                upTo > sent
                    ? _socket.SendAsync([.. packets[sent..upTo].Select(packet => new ArraySegment<byte>(packet))])
                    : Task.CompletedTask
            );
            sent = upTo;
            ackBytes += await _socket.ReceiveAsync(acks) is > 0 and var read
                ? read
                : throw new IOException("The broker closed the connection.");
        }
    }

    public void Dispose() => _socket.Dispose();

    private static byte[] Text(string text) => [0, (byte)text.Length, .. Encoding.ASCII.GetBytes(text)];

    // MQTT's remaining length is the same variable-length number that BinaryWriter writes.
    private static byte[] Packet(byte kind, byte[] body)
    {
        using var packet = new MemoryStream();
        using var writer = new BinaryWriter(packet);
        writer.Write(kind);
        writer.Write7BitEncodedInt(body.Length);
        writer.Write(body);
        return packet.ToArray();
    }
}
