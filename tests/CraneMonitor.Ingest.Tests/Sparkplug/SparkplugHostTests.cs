using System.Collections.Concurrent;
using CraneMonitor.Access;
using CraneMonitor.Ingest.Mappings;
using CraneMonitor.Ingest.Messages;
using CraneMonitor.Ingest.Presets;
using CraneMonitor.Ingest.Sparkplug;
using CraneMonitor.Life;
using CraneMonitor.Storage.Machines;
using MQTTnet;
using static CraneMonitor.Ingest.Tests.TestPlant;

namespace CraneMonitor.Ingest.Tests.Sparkplug;

[NeedsServer]
public sealed class SparkplugHostTests : IAsyncDisposable
{
    // The node's clock is an hour behind ours.
    private const long NodeStart = Start - 3_600_000;
    private const string Online = """spBv1.0/STATE/cranemonitor {"online":true,"timestamp":""";
    private const string Offline = """spBv1.0/STATE/cranemonitor {"online":false,"timestamp":""";

    private readonly MosquittoServer _mosquitto = new();
    private TestPlant _plant;
    private NodeProcess _node;

    private SparkplugHost Host => _plant.Get<SparkplugHost>();

    [Fact]
    public async Task On_the_broker_in_the_process_a_node_is_followed_through_a_lost_message_our_restart_and_its_death()
    {
        await StartAsync(outside: false);
        Assert.Equal(1, _node.Count(Online));
        await _node.OrderAsync("data", NodeStart + 1000, -87);
        await StoredAsync(-87);
        await _node.OrderAsync("lose", NodeStart + 2000, 0);
        await _node.OrderAsync("data", NodeStart + 2000, 300);
        await StoredAsync(300);
        await _node.OrderAsync("set", NodeStart + 3000, 400);
        await TickUntilStoredAsync(400);
        Assert.Equal(1, _node.Count("rebirth"));
        Assert.Equal(NodeStart + 33_000, Assert.Single(await HeartbeatsAsync()));

        await _node.OrderAsync("set", NodeStart + 40_000, 500);
        await _plant.StopAsync();
        await _plant.StartAsync();
        await StoredAsync(500);
        Assert.Equal(NodeStart + 70_000, Assert.Single(await HeartbeatsAsync()));

        _node.Kill();
        await AssertForgottenAsync();
        Assert.Equal(
            [100, -87, 300, 400, 500],
            (await _plant.StoredAsync()).Select(sample => sample.LoadKg).Where(double.IsFinite)
        );
        Assert.Empty(await _plant.Quarantine.ListAsync(cancel: Cancel));
    }

    [Fact]
    public async Task On_Mosquitto_a_quiet_node_is_asked_for_a_birth_after_our_restart_and_its_will_silences_it()
    {
        await StartAsync(outside: true);
        await Eventually.True(() => _node.Count(Online) == 1);
        Assert.Equal(NodeStart + 30_000, Assert.Single(await HeartbeatsAsync()));

        await _plant.StopAsync();
        await Eventually.True(() => _node.Count(Offline) == 1);
        await _node.OrderAsync("set", NodeStart + 40_000, 500);
        await _plant.StartAsync();
        await TickUntilStoredAsync(500);
        Assert.Equal((2, 1), (_node.Count(Online), _node.Count("rebirth")));
        Assert.Equal(NodeStart + 70_000, Assert.Single(await HeartbeatsAsync()));

        _node.Kill();
        await AssertForgottenAsync();
        Assert.Empty(await _plant.Quarantine.ListAsync(cancel: Cancel));
    }

    [Fact]
    public async Task A_node_does_not_vouch_for_its_dead_device_and_is_forgotten_when_it_leaves_without_a_death()
    {
        await StartAsync(outside: false);

        await _node.OrderAsync("deviceDeath", NodeStart, 100);
        await Eventually.True(() => !Host.LiveTopics.Contains("spBv1.0/Hall/DDATA/plc/crane"));

        Assert.Equal(["spBv1.0/Hall/NDATA/plc"], Host.LiveTopics);
        Assert.Empty(await HeartbeatsAsync());
        await _node.OrderAsync("leave", NodeStart, 100);
        await AssertForgottenAsync();
    }

    [Fact]
    public async Task A_device_gives_no_heartbeat_for_a_mapping_that_it_shares_with_a_dead_one()
    {
        _plant = new TestPlant();
        await _plant.StartAsync();
        await _plant
            .Get<MappingCatalog>()
            .SaveAsync(
                Actor.CommandLine,
                "hall",
                "topic: spBv1.0/Hall/#\npreset: sparkplug\nmachine: crane\ntags:\n  - tag: A\n    to: hoist.load_kg\n  - tag: B\n    to: hoist.load_kg\n    machine: other\n",
                Cancel
            );
        await _plant.Get<MachineCatalog>().SaveAsync("other", Yaml, "test", Cancel);

        // Each device's birth has one metric, with only a name.
        Host.Observe(new(Start, "spBv1.0/Hall/NBIRTH/plc", Login, []));
        foreach (var (device, tag) in new[] { ("a", 'A'), ("b", 'B') })
        {
            var birth = new Message(Start, $"spBv1.0/Hall/DBIRTH/plc/{device}", Login, [0x12, 3, 0x0A, 1, (byte)tag]);
            Host.Observe(birth);
            Preset.Read(
                Preset.Sparkplug,
                birth.Topic,
                Login,
                Start,
                birth.Payload,
                _plant.Get<MappingCatalog>().Directories
            );
        }

        Host.Observe(new(Start, "spBv1.0/Hall/NDEATH/plc", "another-login", []));
        Assert.Equal(Start + 30_000, Assert.Single(await HeartbeatsAsync()));

        Host.Observe(new(Start, "spBv1.0/Hall/DDEATH/plc/b", Login, []));

        Assert.Empty(await HeartbeatsAsync());
    }

    [Fact]
    public async Task Heartbeats_end_with_our_connection_to_the_broker()
    {
        await StartAsync(outside: true);

        await _mosquitto.KillAsync();

        await AssertForgottenAsync();
    }

    [Fact]
    public async Task An_outside_broker_hears_of_us_once_there_is_a_mapping_and_holds_our_will()
    {
        await _mosquitto.StartAsync();
        ConcurrentQueue<string> states = [];
        using var watcher = new MqttClientFactory().CreateMqttClient();
        watcher.ApplicationMessageReceivedAsync += received =>
            Task.Run(() => states.Enqueue(received.ApplicationMessage.ConvertPayloadToString()), Cancel);
        await watcher.ConnectAsync(Client("watcher"), Cancel);
        await watcher.SubscribeAsync("spBv1.0/STATE/hall-1", cancellationToken: Cancel);
        _plant = new TestPlant(
            ("Mqtt:Url", _mosquitto.Url),
            ("Mqtt:ClientId", "ours"),
            ("Mqtt:SparkplugHostId", "hall-1")
        );
        await _plant.StartAsync();
        await Eventually.True(() => _plant.Status.IsReady);
        await MosquittoPub.SendAsync(_mosquitto.Port, Topic, LoadMessages(0, 1));
        await StoredAsync(0.5);
        Assert.Empty(states);

        await MapAsync("spBv1.0/Hall/#");
        await Eventually.True(() => !states.IsEmpty);

        // Taking its client id cuts the connection as a network fault would.
        using var twin = new MqttClientFactory().CreateMqttClient();
        await twin.ConnectAsync(Client("oursstate"), Cancel);
        await Eventually.True(() => states.Count >= 3);
        Assert.Equal(
            [
                """{"online":true,"timestamp":1790000000000}""",
                """{"online":false,"timestamp":1790000000000}""",
                """{"online":true,"timestamp":1790000000000}""",
            ],
            states.Take(3)
        );

        MqttClientOptions Client(string id) =>
            new MqttClientOptionsBuilder().WithTcpServer("127.0.0.1", _mosquitto.Port).WithClientId(id).Build();
    }

    [Fact]
    public async Task A_host_id_that_is_no_topic_level_is_named()
    {
        _plant = new TestPlant(("Mqtt:SparkplugHostId", "hall/1"));

        Assert.Contains("Mqtt:SparkplugHostId", (await Assert.ThrowsAsync<InputException>(_plant.StartAsync)).Message);
    }

    public async ValueTask DisposeAsync()
    {
        _node?.Dispose();
        await (_plant?.DisposeAsync() ?? ValueTask.CompletedTask);
        await _mosquitto.DisposeAsync();
    }

    private async Task StartAsync(bool outside)
    {
        var port = outside ? _mosquitto.Port : FreePort.Next();
        await (outside ? _mosquitto.StartAsync() : Task.CompletedTask);
        _plant = new TestPlant(outside ? ("Mqtt:Url", _mosquitto.Url) : ("Mqtt:Port", $"{port}"));
        await _plant.StartAsync();
        await MapAsync(outside ? "spBv1.0/Hall/+/+/crane" : "spBv1.0/Hall/#");
        await Eventually.True(() => Host.Publisher is not null);
        _node = new NodeProcess(port, _plant.Password, NodeStart, 100);
        await StoredAsync(100);
        await Eventually.True(() => _node.Count(Online) > 0);
    }

    private Task MapAsync(string topic) =>
        _plant
            .Get<MappingCatalog>()
            .SaveAsync(
                Actor.CommandLine,
                "hall",
                $"topic: '{topic}'\npreset: sparkplug\nmachine: crane\ntags:\n  - tag: Load\n    to: hoist.load_kg\n",
                Cancel
            );

    private Task StoredAsync(double load) =>
        Eventually.True(async () => (await _plant.StoredAsync()).Exists(sample => sample.LoadKg == load));

    // Our clock stands still meanwhile, so a node is asked only once.
    private Task TickUntilStoredAsync(double load) =>
        Eventually.True(async () =>
        {
            await Host.TickAsync(Cancel);
            return (await _plant.StoredAsync()).Exists(sample => sample.LoadKg == load);
        });

    /// <summary>The times of the samples that half a minute of silence adds.</summary>
    private async Task<long[]> HeartbeatsAsync()
    {
        await _plant.DrainAsync();
        var before = await _plant.StoredAsync();
        _plant.Clock.Advance(TimeSpan.FromSeconds(30));
        await Host.TickAsync(Cancel);

        // The host's own tick may have come first. The inbox keeps order, so its heartbeat is in once this empty message is.
        await _plant.Get<Inbox>().AppendAsync(new(Start, "spBv1.0/Hall/NDEATH/none", Login, []));
        await _plant.DrainAsync();
        return
        [
            .. (await _plant.StoredAsync()).Select(sample => sample.Time).Except(before.Select(sample => sample.Time)),
        ];
    }

    private async Task AssertForgottenAsync()
    {
        await Eventually.True(() => Host.LiveTopics.Count == 0);
        Assert.Empty(await HeartbeatsAsync());
    }
}
