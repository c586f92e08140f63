using CraneMonitor.Ingest.Mappings;
using CraneMonitor.Ingest.Presets;
using CraneMonitor.Ingest.Sparkplug;
using CraneMonitor.Storage.Mappings;

namespace CraneMonitor.Ingest.Tests.Sparkplug;

public class EdgeNodeTests
{
    private const long Born = TestPlant.Start;

    private readonly EdgeNode _node = new(new NodeId("", "Hall", "plc"));

    public EdgeNodeTests()
    {
        _node.Follow(Mappings(1));
        Take("NBIRTH", 0, [Metric("bdSeq", null, 7), Metric("Load", 1, 0)]);
    }

    [Fact]
    public void The_sequence_wraps_after_255()
    {
        for (var i = 1UL; i < 600; i++)
        {
            Take("NDATA", i % 256, [Metric(null, 1, i)]);
        }

        Assert.Equal((true, false), StateAt(1));
    }

    [Theory]
    [InlineData("NDATA", null, 2, 1, 0)]
    [InlineData("NDATA", null, 1, 9, 0)]
    [InlineData("DDATA", "unborn", 1, 1, 0)]
    [InlineData("NDATA", null, 1, 1, -60_000)]
    public void A_gap_an_unknown_alias_an_unborn_device_or_a_clock_set_back_asks_for_a_birth_every_five_seconds(
        string kind,
        string? device,
        int sequence,
        int alias,
        int shift
    )
    {
        Take(kind, (ulong)sequence, [Metric(null, (ulong)alias, 5)], device, Born + shift);

        Assert.Equal([(false, true), (false, false), (false, true)], new[] { StateAt(1), StateAt(5.9), StateAt(6) });
        Take("NBIRTH", 0, []);
        Assert.Equal((true, false), StateAt(20));
    }

    [Theory]
    [InlineData(6, true)]
    [InlineData(7, false)]
    public void Only_the_death_of_this_birth_counts(int number, bool lives)
    {
        Take("NDEATH", null, [Metric("bdSeq", null, (ulong)number)]);

        Assert.Equal((lives, false), StateAt(1));
    }

    [Fact]
    public void A_long_quiet_node_must_answer_to_stay_alive() =>
        Assert.Equal(
            [(true, false), (true, true), (true, true), (false, false), (false, true)],
            new[] { StateAt(299), StateAt(300), StateAt(329), StateAt(340), StateAt(640) }
        );

    [Fact]
    public void Stored_values_do_not_move_its_clock()
    {
        Take("NDATA", 1, [Metric(null, 1, 5) with { IsHistorical = true }], time: Born - 86_400_000);

        Assert.Equal((true, false), StateAt(1));
        Assert.Equal(Born + 10_000, _node.ClockAt(TimeSpan.FromSeconds(10)));
    }

    [Fact]
    public void A_changed_mapping_asks_for_a_birth_and_with_none_a_node_is_left_alone()
    {
        _node.Follow(Mappings(2));
        Assert.Equal((false, true), StateAt(1));

        _node.Follow([]);
        Assert.Equal((false, false), StateAt(10));
    }

    private static SparkplugMetric Metric(string name, ulong? alias, ulong value) =>
        new(name, alias, null, 8, value, false, false);

    private static MappingEntry[] Mappings(int revision) =>
        [
            new(
                Mapping.Parse("hall", "topic: spBv1.0/Hall/#\npreset: sparkplug\n", "hall.yaml"),
                new MappingRevision
                {
                    Id = revision,
                    Name = "hall",
                    Yaml = "",
                    SavedAt = Born,
                    SavedBy = "test",
                    FromFile = false,
                }
            ),
        ];

    private void Take(
        string kind,
        ulong? sequence,
        List<SparkplugMetric> metrics,
        string device = null,
        long time = Born
    ) =>
        _node.Take(
            new SparkplugTopic("Hall", kind, "plc", device),
            new SparkplugPayload(time, sequence, metrics),
            Born,
            TimeSpan.Zero
        );

    private (bool IsLive, bool IsAsked) StateAt(double seconds) =>
        (_node.Live(TimeSpan.FromSeconds(seconds)).Any(), _node.TakeTurnToAsk(TimeSpan.FromSeconds(seconds)));
}
