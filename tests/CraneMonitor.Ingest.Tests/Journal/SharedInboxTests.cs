using System.Text;
using CraneMonitor.Access;
using CraneMonitor.Ingest.Health;
using CraneMonitor.Ingest.Journal;
using CraneMonitor.Ingest.Mappings;
using CraneMonitor.Ingest.Messages;
using CraneMonitor.Ingest.Tests.Presets;
using CraneMonitor.Storage.Machines;
using CsCheck;
using static CraneMonitor.Ingest.Tests.TestPlant;

namespace CraneMonitor.Ingest.Tests.Journal;

[NeedsServer]
public class SharedInboxTests(PostgresServer postgres, InfluxServer influx)
    : IClassFixture<PostgresServer>,
        IClassFixture<InfluxServer>,
        IAsyncLifetime
{
    private readonly MosquittoServer _broker = new();
    private readonly string _database = postgres.NewDatabase(),
        _samples = InfluxServer.NewDatabaseName();

    public async ValueTask InitializeAsync() => await _broker.StartAsync();

    public async ValueTask DisposeAsync()
    {
        await _broker.DisposeAsync();
        GC.SuppressFinalize(this);
    }

    [Fact]
    public void Any_messages_are_unpacked_as_they_were_packed() =>
        Gen.Select(Gen.Long, Gen.String[Gen.Char[' ', '\u2FFF'], 0, 20], Gen.Byte.Array[0, 300], (at, text, payload) =>
                new Message(at, text, text + "!", payload)
            )
            .List[0, 20]
            .Sample(
                messages =>
                {
                    var (packed, unpacked) = (new System.Buffers.ArrayBufferWriter<byte>(), new List<Message>());
                    PackedMessages.Pack(messages, packed);
                    PackedMessages.Unpack(packed.WrittenSpan, unpacked);
                    Assert.Equal(messages.Select(Shown), unpacked.Select(Shown));
                },
                seed: "0000000000001",
                iter: 200
            );

    [Fact]
    public async Task Two_processes_halve_the_machines_and_each_sees_its_own_in_order()
    {
        await using var first = await StartAsync();
        await using var second = await StartAsync(first);
        await Eventually.True(() => (first.Status.Shares, second.Status.Shares) == (16, 16));
        var machines = Enumerable.Range(0, 8).Select(index => $"crane-{index}").ToList();
        foreach (var machine in machines)
        {
            await first.Get<MachineCatalog>().SaveAsync(machine, Yaml, "test", Cancel);
        }

        await Task.WhenAll(
            machines.Select(machine =>
                MosquittoPub.SendAsync(_broker.Port, $"cranes/{machine}/hoist", LoadMessages(0, 100))
            )
        );
        await Eventually.True(() => first.Watched.Count + second.Watched.Count == 800);

        Assert.Equal((true, false, true), (first.Status.IsReceiving, second.Status.IsReceiving, second.Status.IsReady));
        Assert.All([first, second], plant => Assert.NotEmpty(plant.Watched));
        Assert.Empty(first.Watched.Select(MachineOf).Intersect(second.Watched.Select(MachineOf)));
        Assert.All(first.Watched.Concat(second.Watched).GroupBy(MachineOf), machine =>
            Assert.Equal(Loads(0, 100), machine.SelectMany(arrival => arrival.Series.Samples))
        );
        Assert.False(File.Exists(first.Folder["inbox.db"]));
    }

    [Fact]
    public async Task What_waits_in_the_inbox_of_a_process_that_never_returns_is_stored_by_another()
    {
        await using var first = await StartAsync(store: $"http://127.0.0.1:{FreePort.Next()}");
        await MosquittoPub.SendAsync(_broker.Port, Topic, LoadMessages(0, 50));
        await Eventually.True(() => first.Status.Waiting == 50);
        await first.StopAsync();
        await MosquittoPub.SendAsync(_broker.Port, Topic, LoadMessages(50, 50));

        await using var second = await StartAsync(first);

        await Eventually.True(async () => (await second.StoredAsync()).SequenceEqual(Loads(0, 100)));
        Assert.Equal(Loads(0, 100), second.Watched.SelectMany(arrival => arrival.Series.Samples).Distinct());
    }

    [Theory]
    [InlineData(1)]
    [InlineData(8000)]
    public async Task The_process_that_takes_over_knows_the_aliases_that_the_other_learnt(int lengthOfName)
    {
        var node = new Random(1).GetHexString(lengthOfName);
        await using var first = await StartAsync();
        await using var second = await StartAsync(first);
        await first
            .Get<MappingCatalog>()
            .SaveAsync(
                Actor.CommandLine,
                "node",
                "topic: spBv1.0/g/#\npreset: sparkplug\nmachine: crane\ntags: [{ tag: load, to: hoist.load_kg }]",
                Cancel
            );
        await Eventually.True(() => (first.Status.Shares, second.Status.Shares) == (16, 16));
        await first
            .Get<Inbox>()
            .AppendAsync(
                new(
                    Start,
                    $"spBv1.0/g/NBIRTH/{node}",
                    "",
                    SparkplugBytes.Of(Start, new SparkplugBytes.Metric("load", 7, 10, 0.5))
                )
            );
        await Eventually.True(async () => (await first.StoredAsync()).Count == 1);
        var (owner, other) = first.Watched.IsEmpty ? (second, first) : (first, second);

        // Without the birth, which would otherwise linger for the next owner.
        await owner.StopAsync();
        await PostgresServer.QueryAsync(_database, """DELETE FROM "InboxGroup" """);
        await other.Get<MappingCatalog>().RefreshAsync(Cancel);
        await other
            .Get<Inbox>()
            .AppendAsync(
                new(
                    Start + 1,
                    $"spBv1.0/g/NDATA/{node}",
                    "",
                    SparkplugBytes.Of(Start + 1, new SparkplugBytes.Metric(null, 7, 0, 1.5))
                )
            );

        await Eventually.True(async () => (await other.StoredAsync()).SequenceEqual(Loads(0, 2)));
    }

    [Fact]
    public async Task Nothing_is_lost_when_PostgreSQL_ends_every_connection()
    {
        await using var first = await StartAsync();
        await using var second = await StartAsync(first);
        await Eventually.True(() => (first.Status.Shares, second.Status.Shares) == (16, 16));

        var sending = MosquittoPub.SendAsync(_broker.Port, Topic, LoadMessages(0, 2000));
        await PostgresServer.QueryAsync(
            _database,
            "SELECT count(pg_terminate_backend(pid)) FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()"
        );
        await sending;
        await MosquittoPub.SendAsync(_broker.Port, Topic, LoadMessages(2000, 10));

        await Eventually.True(async () => (await first.StoredAsync()).SequenceEqual(Loads(0, 2010)));
        await Eventually.True(() =>
            (first.Status.Shares, second.Status.Shares) == (16, 16)
            && first.Status.IsReceiving != second.Status.IsReceiving
        );
    }

    [Fact]
    public async Task A_process_that_has_lost_the_session_to_another_keeps_no_outage_of_it()
    {
        await using var first = await StartAsync();
        await using var second = await StartAsync(first);
        await PostgresServer.QueryAsync(
            _database,
            """ALTER TABLE "InboxGroup" ADD CONSTRAINT full_disk CHECK (false)"""
        );
        await MosquittoPub.SendAsync(_broker.Port, Topic, LoadMessages(0, 1));
        await Eventually.True(() => first.Status.Inbox.Problem is not null);
        await Eventually.True(() => second.Status.Inbox.Problem is not null);

        await PostgresServer.QueryAsync(_database, """ALTER TABLE "InboxGroup" DROP CONSTRAINT full_disk""");

        await Eventually.True(async () => (await first.StoredAsync()).Count == 1);
        await Eventually.True(() =>
            IngestReport.Of([("first", first.Status.Report()), ("second", second.Status.Report())]).Troubles.Count == 0
        );
    }

    [Fact]
    public void Shares_that_no_listed_process_works_on_are_an_outage()
    {
        var half = new IngestReport
        {
            IsReceiving = true,
            IsInboxShared = true,
            Shares = 16,
            Waiting = 7,
        };

        Assert.Equal("alerts", Assert.Single(IngestReport.Of([("a", half)]).Troubles).Name);
        Assert.Equal(
            (0, 7),
            IngestReport.Of([("a", half), ("b", half)]) is var both ? (both.Troubles.Count, both.Waiting) : default
        );
    }

    [Fact]
    public async Task A_process_with_its_own_broker_leaves_a_shared_inbox_that_is_in_use_alone()
    {
        var nowhere = $"http://127.0.0.1:{FreePort.Next()}";
        await using var shared = await StartAsync(store: nowhere);
        await MosquittoPub.SendAsync(_broker.Port, Topic, LoadMessages(0, 5));
        await Eventually.True(() => (shared.Status.Waiting, shared.Status.Shares) == (5, 32));

        await using var stray = new TestPlant(
            ("Postgres", _database),
            ("Influx:Url", nowhere),
            ("Influx:Database", _samples)
        )
        {
            Password = shared.Password,
        };
        await stray.StartAsync();

        Assert.Equal((0, 5), (stray.Status.Waiting, (await shared.Get<Inbox>().Journal.MeasureAsync(Cancel)).Messages));
    }

    [Fact]
    public async Task Messages_follow_when_the_inbox_moves_from_its_file_to_the_database_and_back()
    {
        var nowhere = $"http://127.0.0.1:{FreePort.Next()}";
        await using var own = new TestPlant(
            ("Postgres", _database),
            ("Influx:Url", nowhere),
            ("Influx:Database", _samples)
        );
        await own.StartAsync();
        await own.PublishAsync(Topic, LoadMessages(0, 20));
        await own.StopAsync();

        await using var shared = NewPlant(own, nowhere);
        File.Move(own.Folder["inbox.db"], shared.Folder["inbox.db"]);
        await shared.StartAsync();
        Assert.Equal((20, false), (shared.Status.Waiting, File.Exists(shared.Folder["inbox.db"])));
        await shared.StopAsync();

        await using var last = new TestPlant(
            ("Postgres", _database),
            ("Influx:Url", influx.Url),
            ("Influx:Database", _samples)
        )
        {
            Password = own.Password,
        };
        await last.StartAsync();
        await last.DrainAsync();
        Assert.Equal(Loads(0, 20), await last.StoredAsync());
    }

    [Fact]
    public async Task A_process_sees_the_present_values_of_topics_that_another_works_on()
    {
        await using var first = await StartAsync();
        await using var second = await StartAsync(first);
        await first
            .Get<MappingCatalog>()
            .SaveAsync(
                Actor.CommandLine,
                "plc",
                "topic: plc/data\npreset: flat\nmachine: crane\ntags: [{ tag: load, to: hoist.load_kg }]",
                Cancel
            );
        await second.Get<MappingCatalog>().RefreshAsync(Cancel);
        await Eventually.True(() => (first.Status.Shares, second.Status.Shares) == (16, 16));
        await first.Get<Inbox>().AppendAsync(new(Start, "plc/data", "", Encoding.UTF8.GetBytes("""{"load":420}""")));

        foreach (var survey in new[] { first, second }.Select(plant => plant.Get<TopicSurvey>()))
        {
            var heard = await survey.TagsAsync(
                first.Get<MappingCatalog>().All[0].Mapping,
                await survey.TopicsAsync(Cancel),
                Cancel
            );
            Assert.Equal(420.0, Assert.Single(heard.Tags).Latest.Value);
        }
    }

    private static string MachineOf(Arrival arrival) => arrival.Series.Machine;

    private static string Shown(Message message) =>
        $"{message.ArrivedAt} {message.Topic} {message.Sender} {Convert.ToHexString(message.Payload)}";

    private TestPlant NewPlant(TestPlant? beside, string? store) =>
        new(
            ("Postgres", _database),
            ("Mqtt:Url", _broker.Url),
            ("Influx:Url", store ?? influx.Url),
            ("Influx:Database", _samples)
        )
        {
            Password = beside?.Password,
        };

    private async Task<TestPlant> StartAsync(TestPlant? beside = null, string? store = null)
    {
        var plant = NewPlant(beside, store);
        await plant.StartAsync();
        await Eventually.True(() => plant.Status.IsReady);
        return plant;
    }
}
