using System.Net.Sockets;
using CraneMonitor.Ingest.Mqtt;
using CraneMonitor.Storage.Telemetry;
using Microsoft.Extensions.Time.Testing;
using MQTTnet;
using MQTTnet.Protocol;
using static CraneMonitor.Ingest.Tests.TestPlant;

namespace CraneMonitor.Ingest.Tests.Mqtt;

public class LimitTests
{
    [Fact]
    public async Task An_oversized_packet_is_refused_by_its_length_alone_and_the_largest_message_passes()
    {
        await using var plant = new TestPlant();
        await plant.StartAsync();
        using var client = new TcpClient();
        await client.ConnectAsync("127.0.0.1", plant.Status.MqttPort.Value, Cancel);

        await client.GetStream().WriteAsync(new byte[] { 0x32, 0xFF, 0xFF, 0xFF, 0x7F }, Cancel);

        Assert.Equal((0, 1), (await client.GetStream().ReadAsync(new byte[1], Cancel), plant.Status.RefusedAsTooLarge));
        await SendLargeAsync(plant.Status.MqttPort.Value, plant, LoadMessages(0, 1).Single().PadRight(16 << 20));
        await plant.DrainAsync();
        Assert.Equal(Loads(0, 1), await plant.StoredAsync());
    }

    [Fact]
    [NeedsServer]
    public async Task An_oversized_message_from_an_outside_broker_is_listed_and_holds_up_nothing()
    {
        await using var mosquitto = new MosquittoServer();
        await mosquitto.StartAsync();
        await using var plant = new TestPlant(("Mqtt:Url", mosquitto.Url));
        await plant.StartAsync();
        await Eventually.True(() => plant.Status.IsReady);

        await SendLargeAsync(mosquitto.Port, plant, new string('x', 20 << 20));
        await MosquittoPub.SendAsync(mosquitto.Port, Topic, LoadMessages(0, 3));

        await Eventually.True(async () => (await plant.StoredAsync()).Count == 3 && plant.Status.Waiting == 0);
        var entry = Assert.Single(await plant.Quarantine.ListAsync(cancel: Cancel));
        Assert.Equal((QuarantineCause.TooLarge, 4096), (entry.Cause, entry.Bytes));
    }

    [Fact]
    public void A_connection_may_run_a_second_ahead_and_saves_up_no_more()
    {
        var clock = new FakeTimeProvider();
        var rate = new RateLimit(4, clock);
        for (var burst = 0; burst < 2; burst++)
        {
            Assert.Equal(
                [0, 0, 0, 0, 0.25, 0.5],
                Enumerable.Range(0, 6).Select(_ => rate.Next().TotalSeconds).ToList()
            );
            clock.Advance(TimeSpan.FromHours(1));
        }
    }

    [Fact]
    public async Task A_connection_past_its_rate_is_slowed_and_loses_nothing()
    {
        await using var plant = new TestPlant(("Limits:MessagesPerSecond", "20"));
        await plant.StartAsync();
        var started = TimeProvider.System.GetTimestamp();

        await plant.PublishAsync(Topic, LoadMessages(0, 50));

        Assert.True(TimeProvider.System.GetElapsedTime(started) > TimeSpan.FromSeconds(1));
        await plant.DrainAsync();
        Assert.Equal(Loads(0, 50), await plant.StoredAsync());
    }

    // mosquitto_pub is very slow to read a line of this length.
    private static async Task SendLargeAsync(int port, TestPlant plant, string payload)
    {
        using var client = new MqttClientFactory().CreateMqttClient();
        await client.ConnectAsync(
            new MqttClientOptionsBuilder()
                .WithTcpServer("127.0.0.1", port)
                .WithCredentials(Login, plant.Password)
                .Build(),
            Cancel
        );
        Assert.True(
            (
                await client.PublishStringAsync(Topic, payload, MqttQualityOfServiceLevel.AtLeastOnce, false, Cancel)
            ).IsSuccess
        );
    }
}
