using MQTTnet;
using MQTTnet.Protocol;

namespace CraneMonitor.EndToEnd.Tests;

/// <summary>A gateway as it should be: it keeps each message, and sends it again until it is acknowledged.</summary>
internal sealed class ResendingGateway(MqttClientOptions options, string topic)
{
    private const int InFlight = 8;

    private int _acknowledged;

    /// <summary>How many of the messages so far are acknowledged, with none missing before them.</summary>
    public int Acknowledged => Volatile.Read(ref _acknowledged);

    public static MqttClientOptionsBuilder To(int port) =>
        new MqttClientOptionsBuilder().WithTcpServer("127.0.0.1", port);

    public async Task SendAsync(IEnumerable<string> payloads, CancellationToken cancel)
    {
        var waiting = new Queue<string[]>(payloads.Chunk(InFlight));
        while (waiting.Count > 0)
        {
            using var client = new MqttClientFactory().CreateMqttClient();
            using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancel);
            try
            {
                patience.CancelAfter(TimeSpan.FromSeconds(5));
                await client.ConnectAsync(options, patience.Token);
                while (waiting.TryPeek(out var next))
                {
                    patience.CancelAfter(TimeSpan.FromSeconds(5));
                    var results = await Task.WhenAll(
                        next.Select(payload =>
                            client.PublishStringAsync(
                                topic,
                                payload,
                                MqttQualityOfServiceLevel.AtLeastOnce,
                                false,
                                patience.Token
                            )
                        )
                    );
                    Interlocked.Add(
                        ref _acknowledged,
                        results.All(result => result.IsSuccess) ? waiting.Dequeue().Length : 0
                    );
                }
            }
            catch (Exception) when (!cancel.IsCancellationRequested)
            {
                await Task.Delay(100, cancel);
            }
        }
    }
}
