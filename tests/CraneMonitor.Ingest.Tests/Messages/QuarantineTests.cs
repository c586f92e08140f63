using System.Text;
using CraneMonitor.Access;
using CraneMonitor.Ingest.Mappings;
using CraneMonitor.Ingest.Messages;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Storage.Machines;
using CraneMonitor.Storage.Telemetry;
using static CraneMonitor.Ingest.Tests.TestPlant;

namespace CraneMonitor.Ingest.Tests.Messages;

public sealed class QuarantineTests : IAsyncLifetime
{
    private readonly TestPlant _plant = new();

    [Theory]
    [InlineData("crane/crane/hoist", "{}", QuarantineCause.UnknownTopic, "cranes/{machine}/{motion}")]
    [InlineData("cranes/crane/hoist/load", "{}", QuarantineCause.UnknownTopic, "cranes/{machine}/{motion}")]
    [InlineData(
        "cranes/other/hoist",
        "{}",
        QuarantineCause.UnknownMachine,
        "There is no machine 'other'. Add its machine file"
    )]
    [InlineData("cranes/Crane/hoist", "{}", QuarantineCause.UnknownMachine, "Did you mean 'crane'?")]
    [InlineData("cranes/crane/hiost", "{}", QuarantineCause.UnknownMotion, "Did you mean 'hoist'?")]
    [InlineData(Topic, "load=5", QuarantineCause.Unreadable, "not valid JSON")]
    [InlineData(
        Topic,
        """[{"ts":1790000000000,"load_kg":0.5},{"ts":0}]""",
        QuarantineCause.ImpossibleClock,
        "Sample 2"
    )]
    public async Task A_bad_message_is_kept_whole_with_its_reason_and_holds_up_nothing(
        string topic,
        string payload,
        QuarantineCause cause,
        string reason
    )
    {
        await _plant.PublishAsync(topic, payload);
        await _plant.PublishAsync(Topic, LoadMessages(1, 2));
        await _plant.DrainAsync();

        var entry = Assert.Single(await _plant.Quarantine.ListAsync(cancel: Cancel));
        Assert.Equal(
            (Start, topic, "gateway-1", cause, payload.Length),
            (entry.ArrivedAt, entry.Topic, entry.Sender, entry.Cause, entry.Bytes)
        );
        Assert.Contains(reason, entry.Reason);
        Assert.Equal(Encoding.UTF8.GetBytes(payload), await _plant.Quarantine.PayloadAsync(entry.Id, Cancel));
        Assert.Equal(cause == QuarantineCause.ImpossibleClock ? Loads(0, 3) : Loads(1, 2), await _plant.StoredAsync());
    }

    [Fact]
    public async Task A_mapped_message_that_failed_or_lacked_its_machine_is_tried_again_by_itself()
    {
        await using var plant = new TestPlant();
        await plant.StartAsync();
        await plant
            .Get<MappingCatalog>()
            .SaveAsync(
                Actor.CommandLine,
                "plc",
                "topic: [plc, hall/+/a/b]\npreset: flat\nmachine: later\ntags: [{ tag: load_kg, to: hoist.load_kg }]",
                Cancel
            );
        await plant.PublishAsync("hall/1/a/b", LoadMessages(0, 1));
        await plant.DrainAsync();
        await plant.Get<MachineCatalog>().SaveAsync("later", Yaml, "test", Cancel);
        var failed = new Message(Start, "plc", Login, System.Text.Encoding.UTF8.GetBytes(LoadMessages(1, 1).Single()));
        await plant.Quarantine.AddAsync(
            [new Decoded(failed, "later", [], new(QuarantineCause.Failed, "The store failed."))],
            Cancel
        );

        await Eventually.True(async () =>
        {
            plant.Clock.Advance(TimeSpan.FromMinutes(1));
            return await plant.Quarantine.CountAsync(cancel: Cancel) == 0;
        });
        Assert.Equal(Loads(0, 2), await plant.StoredAsync("later"));
    }

    [Fact]
    public async Task A_new_machine_file_stores_what_it_mends_as_of_its_arrival_and_gives_the_rest_a_new_reason()
    {
        await _plant.PublishAsync("cranes/new/hoist", """{"load_kg":7}""", "?");
        await _plant.PublishAsync("cranes/other/hoist", "?");
        await _plant.DrainAsync();
        _plant.Clock.Advance(TimeSpan.FromMinutes(3));
        await _plant.Get<MachineCatalog>().SaveAsync("new", Yaml, "test", Cancel);

        await Eventually.True(async () =>
        {
            _plant.Clock.Advance(TimeSpan.FromSeconds(1));
            return await _plant.Quarantine.CountAsync("new", Cancel) == 1;
        });

        Assert.Equal([new Sample(Start, LoadKg: 7)], await _plant.StoredAsync("new"));
        Assert.Equal(
            [("other", QuarantineCause.UnknownMachine), ("new", QuarantineCause.Unreadable)],
            (await _plant.Quarantine.ListAsync(cancel: Cancel)).Select(entry => (entry.Machine, entry.Cause))
        );
    }

    [Fact]
    public async Task Empty_and_oversized_messages_are_listed_and_only_the_beginning_of_an_oversized_one_is_kept()
    {
        var inbox = _plant.Get<Inbox>();
        await Task.WhenAll(
            new[] { 0, 17 << 20, 1 }.Select(size => inbox.AppendAsync(new Message(Start, Topic, "", new byte[size])))
        );
        await _plant.DrainAsync();

        Assert.Equal(new ReplayResult(0, 3), await _plant.Quarantine.ReplayAsync("test", cancel: Cancel));
        Assert.Equal([1, 4096, 0], (await _plant.Quarantine.ListAsync(cancel: Cancel)).Select(entry => entry.Bytes));
    }

    [Fact]
    public async Task A_message_handled_again_after_a_crash_is_listed_once()
    {
        for (var run = 0; run < 2; run++)
        {
            await _plant.Get<Inbox>().AppendAsync(new Message(Start, Topic, "", [1]));
            await _plant.DrainAsync();
        }

        Assert.Equal(1, await _plant.Quarantine.CountAsync("crane", Cancel));
    }

    public async ValueTask InitializeAsync() => await _plant.StartAsync();

    public ValueTask DisposeAsync() => _plant.DisposeAsync();
}
