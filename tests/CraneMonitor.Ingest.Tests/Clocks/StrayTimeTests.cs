using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Storage.Telemetry;
using static CraneMonitor.Ingest.Tests.Clocks.ClockRig;
using static CraneMonitor.Ingest.Tests.TestPlant;

namespace CraneMonitor.Ingest.Tests.Clocks;

public class StrayTimeTests
{
    private const long YearsAgo = 1_325_376_000_000;
    private const long Tomorrow = Start + (20 * Hour);
    private static readonly List<Sample> Live = Work(Start - (2 * Minute), 2400);

    [Theory]
    [InlineData(YearsAgo, false)]
    [InlineData(YearsAgo, true)]
    [InlineData(Tomorrow, false)]
    [InlineData(Tomorrow, true)]
    public async Task A_lone_time_is_stored_and_set_aside(long time, bool inAnArray)
    {
        await using var rig = await OpenAsync();
        List<Sample> samples = [.. Live[..50], new Sample(time, LoadKg: 5), .. Live[50..]];

        for (var turn = 0; turn < 2; turn++)
        {
            await (inAnArray ? rig.SendArrayAsync(samples) : rig.SendSinglyAsync(samples, inABatch: 10));
            rig.Restart();
        }

        Assert.Equal(Live, await rig.CountedAsync());
        Assert.Equal(Live.Count + 1, (await rig.Plant.StoredAsync()).Count);
        var fault = Assert.Single(await rig.FaultsAsync());
        Assert.Equal((ArrivalFaultKind.StrayTime, time, time, 1), (fault.Kind, fault.From, fault.To, fault.Samples));
        await using var db = rig.Database();
        Assert.Single(db.Set<TelemetryMark>(), mark => mark.Motion == "" && mark.From == time);
    }

    [Theory]
    [InlineData(Start - (9 * Day), 500)]
    [InlineData(Start - (9 * Day), Hour + 300)]
    [InlineData(Start + (3 * Hour), 500)]
    public async Task Five_are_one_fault_and_a_sixth_makes_all_of_them_count(long first, long apart)
    {
        await using var rig = await OpenAsync();
        var samples = Enumerable.Range(0, 8).Select(index => new Sample(first + (index * apart))).ToList();

        await rig.SendSinglyAsync(samples[..5]);
        Assert.Empty(await rig.CountedAsync());
        Assert.Equal(5, Assert.Single(await rig.FaultsAsync()).Samples);
        await rig.SendSinglyAsync(samples[5..]);

        Assert.Equal(samples, await rig.CountedAsync());
        Assert.Empty(await rig.FaultsAsync());
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 1)]
    [InlineData(3, 4)]
    [InlineData(4, 100)]
    public async Task A_backlog_counts_alike_in_any_order_and_batching(int seed, int inABatch)
    {
        await using var rig = await OpenAsync();
        var backlog = Enumerable.Range(1, 90).Select(index => new Sample(Start - (index * 45 * Minute))).ToList();
        Sample[] sent = [.. backlog, new Sample(YearsAgo)];
        new Random(seed).Shuffle(sent);

        await rig.SendSinglyAsync(sent, inABatch);

        Assert.Equal(backlog.OrderBy(sample => sample.Time), await rig.CountedAsync());
        Assert.Equal(YearsAgo, Assert.Single(await rig.FaultsAsync()).From);
    }

    [Fact]
    public async Task Samples_from_tomorrow_stay_aside_when_tomorrow_comes_and_take_no_other_with_them()
    {
        await using var rig = await OpenAsync();
        await rig.SendSinglyAsync([new(Tomorrow + 77, LoadKg: 3000), new(Tomorrow + 40_077, LoadKg: 3000)]);
        var work = Work(Tomorrow - 5000, 1000);

        rig.ArrivedAt = Tomorrow;
        await rig.SendSinglyAsync(work[..60], inABatch: 5);
        rig.ArrivedAt = Tomorrow + (2 * Day);
        await rig.SendArrayAsync(work[60..]);

        Assert.Equal(work, await rig.CountedAsync());
        Assert.Equal(ArrivalFaultKind.StrayTime, Assert.Single(await rig.FaultsAsync()).Kind);
    }

    [Fact]
    public async Task A_lone_live_sample_and_its_late_repeat_count()
    {
        await using var rig = await OpenAsync();
        Sample[] lone = [new(Start, LoadKg: 5)];

        await rig.SendSinglyAsync(lone);
        rig.ArrivedAt += 3 * Day;
        await rig.SendSinglyAsync(lone);

        Assert.Equal(lone, await rig.CountedAsync());
    }
}
