using CraneMonitor.Ingest.Journal;
using CraneMonitor.Ingest.Mappings;

namespace CraneMonitor.Ingest.Tests.Journal;

public class ShareRuleTests
{
    private const string Load = "{ tag: a, to: hoist.load_kg }";

    [Fact]
    public void A_fleet_is_spread_evenly_and_a_machines_motions_stay_together()
    {
        var rule = new ShareRule([]);
        var machines = Enumerable.Range(0, 3200).Select(index => $"crane-{index}").ToList();
        var sizes = machines.CountBy(machine => rule.ShareOf($"cranes/{machine}/hoist")).ToList();

        // Four standard deviations of a fair draw are 40.
        Assert.Equal(ShareRule.Count, sizes.Count);
        Assert.All(sizes, size => Assert.InRange(size.Value, 60, 140));
        Assert.All(machines, machine =>
            Assert.Equal(rule.ShareOf($"cranes/{machine}/hoist"), rule.ShareOf($"cranes/{machine}/trolley"))
        );
    }

    [Theory]
    [InlineData("plc/seven", $"topic: plc/seven\npreset: flat\nmachine: crane-7\ntags: [{Load}]")]
    [InlineData("plc/7/data", $"topic: plc/+/data\npreset: flat\nmachine: 'crane-{{1}}'\ntags: [{Load}]")]
    [InlineData(
        "spBv1.0/g/DDATA/n/crane-7",
        $"topic: spBv1.0/g/DDATA/n/+\npreset: sparkplug\nmachine: '{{1}}'\ntags: [{Load}]"
    )]
    [InlineData(
        "spBv1.0/g/DBIRTH/n/crane-7",
        $"topic: spBv1.0/g/DDATA/n/+\npreset: sparkplug\nmachine: '{{1}}'\ntags: [{Load}]"
    )]
    public void A_mapped_topic_goes_with_the_machine_that_it_tells(string topic, string mapping)
    {
        var own = new ShareRule([]).ShareOf("cranes/crane-7/hoist");

        Assert.NotEqual(0, own);
        Assert.Equal((own, own), (Of(mapping).ShareOf(topic), Of(mapping).ShareOf("cranes/crane-7/hoist")));
    }

    [Theory]
    [InlineData(
        $"topic: plc/hall\npreset: flat\nmachine: crane-7\ntags: [{Load}, {{ tag: b, to: hoist.load_kg, machine: crane-8 }}]",
        null
    )]
    [InlineData($"topic: plc/hall\npreset: telegraf\nmachine: 'crane-{{number}}'\ntags: [{Load}]", null)]
    [InlineData(
        $"topic: plc/hall\npreset: flat\nmachine: crane-7\ntags: [{Load}]",
        $"topic: plc/#\npreset: flat\nmachine: crane-8\ntags: [{Load}]"
    )]
    public void Machines_that_may_come_in_one_message_are_all_in_the_first_share(string mapping, string? second)
    {
        var rule = Of([.. new[] { mapping, second }.OfType<string>()]);
        string[] topics = ["plc/hall", "cranes/crane-7/hoist", "cranes/crane-8/hoist"];

        Assert.All(topics, topic => Assert.Equal(0, rule.ShareOf(topic)));
        Assert.NotEqual(0, rule.ShareOf("cranes/winch/hoist"));
    }

    private static ShareRule Of(params string[] mappings) =>
        new([.. mappings.Select(yaml => new MappingEntry(Mapping.Parse("m", yaml, "m.yaml"), null))]);
}
