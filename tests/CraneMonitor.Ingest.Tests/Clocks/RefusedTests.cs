using CraneMonitor.Access;
using CraneMonitor.Ingest.Mappings;
using CraneMonitor.Ingest.Payloads;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Storage.Machines;
using CraneMonitor.Storage.Telemetry;
using static CraneMonitor.Ingest.Tests.Clocks.ClockRig;
using static CraneMonitor.Ingest.Tests.TestPlant;

namespace CraneMonitor.Ingest.Tests.Clocks;

/// <summary>The messages arrive at 1790000000 s. Spans are given in seconds from then.</summary>
public class RefusedTests
{
    private const string Mapping =
        "topic: plant/a\npreset: flat\nmachine: crane\n"
        + "tags: [{ tag: L, to: hoist.load_kg }, { tag: P, to: hoist.position_m }]";

    [Theory]
    [InlineData("""[{"ts":1789999900},{"ts":20,"load_kg":1},{"ts":21},{"ts":1789999950}]""", -100, -50, 2)]
    [InlineData("""[{"ts":1789999950},{"ts":21},{"ts":20},{"ts":1789999900}]""", -100, -50, 2)]
    [InlineData("""[{"ts":1789999900},{"ts":1789999902},{"ts":20},{"ts":22}]""", -98, -94, 2)]
    [InlineData("""[{"ts":20},{"ts":1789999900},{"ts":1789999902}]""", -102, -100, 1)]
    [InlineData("""[{"ts":1789999900},{"ts":1789999901},{"ts":17899""", -99, -98, 1)]
    [InlineData("""{"ts":1789999900,"load_kg":"heavy"}""", -100, -100, 1)]
    [InlineData("""{"ts":20,"load_kg":1}""", -5, 0, 1)]
    [InlineData("?", -5, 0, 1)]
    public async Task The_span_is_where_the_samples_were_probably_taken(string payload, long from, long to, long count)
    {
        await using var rig = await OpenAsync();

        await rig.SendAsync([payload]);
        await rig.SendAsync([payload]);

        await AssertOneFaultAsync(rig, from, to, count);
        await using var db = rig.Database();
        Assert.Single(db.Set<TelemetryMark>(), mark => mark.Motion == "" && mark.From == Start + (from * 1000));
    }

    [Theory]
    [InlineData(true, """{"ts":20,"load_kg":1}""", "?")]
    [InlineData(false, """[{"ts":1789999900},{"ts":20},{"ts":1789999950}]""")]
    [InlineData(false, "?", """{"ts":1789999990,"load_kg":"heavy"}""")]
    [InlineData(false, """{"ts":1789999990,"load_kg":"heavy"}""", "?")]
    public async Task A_span_is_dated_by_arrival_if_no_time_in_it_was_of_use(bool expected, params string[] payloads)
    {
        await using var rig = await OpenAsync();

        foreach (var payload in payloads)
        {
            await rig.SendAsync([payload]);
        }

        Assert.Equal(expected, Assert.Single(await rig.FaultsAsync()).IsDatedByArrival);
    }

    [Theory]
    [InlineData("""{"ts":20,"L":1,"P":2}""", -5, 0)]
    [InlineData("""{"ts":1789999900,"L":"heavy"}""", -100, -100)]
    [InlineData("""[{"ts":1789999900,"L":1},{"ts":20,"L":1},{"ts":1789999950,"L":1}]""", -100, -50)]
    [InlineData("{", -5, 0)]
    public async Task A_mapped_message_is_noted_too(string payload, long from, long to)
    {
        await using var rig = await MappedAsync();

        await rig.SendAsync([payload], "plant/a");

        await AssertOneFaultAsync(rig, from, to, 1);
    }

    [Theory]
    [InlineData(Topic)]
    [InlineData("plant/a")]
    public async Task A_message_that_is_too_large_is_noted(string topic)
    {
        await using var rig = await MappedAsync();

        await rig.SendAsync([new string(' ', PayloadLimits.Bytes + 1)], topic);

        await AssertOneFaultAsync(rig, -5, 0, 1);
    }

    [Theory]
    [InlineData(Topic, """{"ts":1790000000,"load_kg":"heavy","position_m":1}""")]
    [InlineData(Topic, """[{"ts":1790000000,"load_kg":"heavy"},{"ts":1790000000,"position_m":1}]""")]
    [InlineData("plant/a", """{"ts":1790000000,"L":"heavy","P":1}""")]
    [InlineData("cranes/crane/slew", "?")]
    public async Task A_wrong_signal_beside_good_ones_or_an_unknown_motion_is_no_fault(string topic, string payload)
    {
        await using var rig = await MappedAsync();

        await rig.SendAsync([payload], topic);

        Assert.Equal(1, await rig.QuarantinedAsync());
        Assert.Empty(await rig.FaultsAsync());
    }

    [Fact]
    public async Task A_flood_makes_one_row_and_a_pause_of_over_a_minute_another()
    {
        await using var rig = await OpenAsync();

        foreach (var seconds in new[] { 0, 100, 50, 150, 300 })
        {
            rig.ArrivedAt = Start + (seconds * 1000);
            await rig.SendAsync(Enumerable.Range(0, 20).Select(second => $$"""{"ts":{{second}}}"""));
        }

        Assert.Equal(
            [(Start - 5000, Start + 150_000, 80), (Start + 295_000, Start + 300_000, 20L)],
            (await rig.FaultsAsync()).Select(fault => (fault.From, fault.To, fault.Samples))
        );
    }

    [Fact]
    public async Task A_replay_takes_back_the_fault_of_what_it_mends()
    {
        await using var rig = await MappedAsync();
        await rig.SendAsync(["""{"d":{"L":1},"at":1789999900,"ts":"n/a"}"""], "plant/a");
        Assert.Single(await rig.FaultsAsync());

        await SaveAsync(rig, Mapping.Replace("preset: flat", "preset: custom\npaths: { fields: d, time: at }"));
        await rig.Plant.Quarantine.ReplayAsync("test", cancel: Cancel);

        Assert.Single(await rig.CountedAsync());
        Assert.Empty(await rig.FaultsAsync());
    }

    [Fact]
    public async Task A_message_that_is_still_refused_once_its_machine_is_known_is_noted_then()
    {
        await using var rig = await OpenAsync();
        await rig.SendAsync(["?"], "cranes/later/hoist");

        await rig.Plant.Get<MachineCatalog>().SaveAsync("later", Yaml, "test", Cancel);
        await rig.Plant.Quarantine.ReplayAsync("test", cancel: Cancel);
        await rig.Plant.Quarantine.ReplayAsync("test", cancel: Cancel);

        await AssertOneFaultAsync(rig, -5, 0, 1);
    }

    private static async Task<ClockRig> MappedAsync()
    {
        var rig = await OpenAsync();
        await SaveAsync(rig, Mapping);
        return rig;
    }

    private static Task SaveAsync(ClockRig rig, string yaml) =>
        rig.Plant.Get<MappingCatalog>().SaveAsync(Actor.CommandLine, "a", yaml, cancel: Cancel);

    private static async Task AssertOneFaultAsync(ClockRig rig, long from, long to, long count)
    {
        var fault = Assert.Single(await rig.FaultsAsync());
        Assert.Equal(
            ("hoist", ArrivalFaultKind.Refused, Start + (from * 1000), Start + (to * 1000), count),
            (fault.Motion, fault.Kind, fault.From, fault.To, fault.Samples)
        );
    }
}
