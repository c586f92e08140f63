using System.Net;
using System.Net.NetworkInformation;
using CraneMonitor.Life;
using CraneMonitor.Life.Telemetry;
using MQTTnet;
using MQTTnet.Protocol;
using static CraneMonitor.Ingest.Tests.TestPlant;

namespace CraneMonitor.Ingest.Tests.Mqtt;

public class EmbeddedBrokerTests
{
    [Theory]
    [InlineData("mqttv31")]
    [InlineData("mqttv311")]
    [InlineData("mqttv5")]
    [NeedsServer]
    public async Task Load_brake_and_travel_events_become_one_sample(string version)
    {
        await using var plant = new TestPlant();
        await plant.StartAsync();
        string[] events =
        [
            """{"ts":1790000000,"load_kg":500}""",
            """{"ts":1790000000,"brake_closed":false}""",
            """{"position_m":2.5}""",
        ];

        await MosquittoPub.SendAsync(
            plant.Status.MqttPort.Value,
            Topic,
            events,
            "-V",
            version,
            "-u",
            Login,
            "-P",
            plant.Password
        );
        await plant.DrainAsync();

        Assert.Equal(
            [new Sample(Start, LoadKg: 500, PositionM: 2.5, BrakeClosed: Switch.Off)],
            await plant.StoredAsync()
        );
    }

    [Fact]
    public async Task Many_gateways_at_once_lose_nothing()
    {
        await using var plant = new TestPlant();
        await plant.StartAsync();

        await Task.WhenAll(
            Enumerable.Range(0, 10).Select(gateway => plant.PublishAsync(Topic, LoadMessages(200 * gateway, 200)))
        );
        await plant.DrainAsync();

        Assert.Equal(Loads(0, 2000), await plant.StoredAsync());
    }

    [Fact]
    public async Task It_listens_on_loopback_alone()
    {
        await using var plant = new TestPlant();
        await plant.StartAsync();

        var listeners = IPGlobalProperties
            .GetIPGlobalProperties()
            .GetActiveTcpListeners()
            .Where(listener => listener.Port == plant.Status.MqttPort);

        Assert.True(plant.Status.IsReady);
        Assert.Equal(IPAddress.Loopback, Assert.Single(listeners).Address);
    }

    [Fact]
    public async Task A_port_in_use_is_named_with_the_remedy()
    {
        await using var first = new TestPlant();
        await first.StartAsync();
        await using var second = new TestPlant(("Mqtt:Port", $"{first.Status.MqttPort}"));

        var refusal = await Assert.ThrowsAsync<InputException>(second.StartAsync);

        Assert.Contains($"port {first.Status.MqttPort} is in use. Choose another with --mqtt-port", refusal.Message);
    }

    [Theory]
    [InlineData("Mqtt:Port", "70000", "0 to 65535")]
    [InlineData("Mqtt:Port", "many", "Mqtt:Port")]
    [InlineData("Mqtt:Bind", "everywhere", "not an IP address")]
    [InlineData("Mqtt:Url", "localhost:1883", "mqtt://host:1883")]
    public async Task A_wrong_setting_is_named(string key, string value, string remedy)
    {
        await using var plant = new TestPlant((key, value));

        Assert.Contains(remedy, (await Assert.ThrowsAsync<InputException>(plant.StartAsync)).Message);
    }

    [Fact]
    public async Task A_message_that_the_inbox_cannot_take_is_not_acknowledged()
    {
        await using var plant = new TestPlant();
        await plant.StartAsync();
        using var gateway = new MqttClientFactory().CreateMqttClient();
        await gateway.ConnectAsync(
            new MqttClientOptionsBuilder()
                .WithTcpServer("127.0.0.1", plant.Status.MqttPort)
                .WithCredentials(Login, plant.Password)
                .Build(),
            Cancel
        );

        using (plant.BreakTable("inbox.db", "messages"))
        {
            await Assert.ThrowsAnyAsync<MQTTnet.Exceptions.MqttCommunicationException>(() =>
                gateway
                    .PublishStringAsync(
                        Topic,
                        LoadMessages(0, 1).Single(),
                        MqttQualityOfServiceLevel.AtLeastOnce,
                        cancellationToken: Cancel
                    )
                    .WaitAsync(Eventually.Deadline, Cancel)
            );
            Assert.Contains("disk is full", plant.Status.Inbox.Problem);
        }

        await plant.PublishAsync(Topic, LoadMessages(1, 1));
        await plant.DrainAsync();
        Assert.Null(plant.Status.Inbox.Problem);
        Assert.Equal(Loads(1, 1), await plant.StoredAsync());
    }
}
