using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Storage.Telemetry;
using Microsoft.EntityFrameworkCore;
using static CraneMonitor.Ingest.Tests.Clocks.ClockRig;
using static CraneMonitor.Ingest.Tests.TestPlant;

namespace CraneMonitor.Ingest.Tests.Clocks;

public class ClockWentBackTests
{
    private const long Began = Start - Hour;
    private static readonly List<Sample> First = Work(Began, 2400);

    public enum Sending
    {
        OneArray,
        OneBatch,
        OneAtATime,
        SignalBySignal,
    }

    public static MatrixTheoryData<Sending, long, bool> Steps =>
        new(Enum.GetValues<Sending>(), [0, 137], [false, true]);

    [Theory]
    [MemberData(nameof(Steps))]
    public async Task A_second_span_changes_nothing_that_was_counted(Sending sending, long offsetMs, bool restarts)
    {
        await using var rig = await OpenAsync();
        await rig.SendArrayAsync(First);
        var second = Work(Began + offsetMs, 800)[..^1];
        if (restarts)
        {
            rig.Restart();
        }

        await (
            sending switch
            {
                Sending.OneArray => rig.SendArrayAsync(second),
                Sending.OneBatch => rig.SendSinglyAsync(second, inABatch: 1000),
                Sending.OneAtATime => rig.SendSinglyAsync(second),
                _ => rig.SendSinglyAsync(second.SelectMany(Testing.Payloads.AsEvents), inABatch: 7),
            }
        );

        Assert.Equal(First, await rig.CountedAsync());
        var fault = Assert.Single(await rig.FaultsAsync());
        var differing = second.Except(First).ToList();
        Assert.Equal(ArrivalFaultKind.ClockWentBack, fault.Kind);
        Assert.Equal((differing[0].Time, differing[^1].Time), (fault.From, fault.To));
        if (sending != Sending.SignalBySignal)
        {
            Assert.Equal(differing.Count, fault.Samples);
            Assert.Equal(sending == Sending.OneArray ? 1 : differing.Count, await rig.QuarantinedAsync());
        }
    }

    [Fact]
    [NeedsServer]
    public async Task On_InfluxDB_the_rules_see_the_second_span_and_a_replay_overwrites_nothing()
    {
        await using var influx = new InfluxServer();
        await influx.StartAsync();
        await using var rig = await OpenAsync(("Influx:Url", influx.Url));
        var second = Work(Began, 4000);

        await rig.Plant.PublishAsync(Topic, Testing.Payloads.Json(First), Testing.Payloads.Json(second));
        await rig.Plant.DrainAsync();
        Assert.Equal([.. First, .. second], rig.Plant.Watched.SelectMany(arrival => arrival.Series.Samples));
        var before = Assert.Single(await rig.FaultsAsync());
        var replayed = await rig.Plant.Quarantine.ReplayAsync("test", cancel: Cancel);

        Assert.Equal((0, 1), (replayed.Stored, replayed.StillQuarantined));
        Assert.Equal(First, await rig.Plant.StoredAsync());
        Assert.Equal(before.Samples, Assert.Single(await rig.FaultsAsync()).Samples);
        var entry = Assert.Single(await rig.Plant.Quarantine.ListAsync(cancel: Cancel));
        Assert.Equal(QuarantineCause.ClockWentBack, entry.Cause);
    }

    [Fact]
    public async Task A_replay_stores_the_second_span_once_the_first_is_gone()
    {
        await using var rig = await OpenAsync();
        var second = Work(Began + 137, 800)[..^1];
        await rig.SendArrayAsync(First);
        await rig.SendArrayAsync(second);
        await rig.Plant.Get<ITelemetryStore>().DeleteAsync("crane", 0, Start, Cancel);

        await rig.Plant.Quarantine.ReplayAsync("test", cancel: Cancel);

        Assert.Equal(second, await rig.CountedAsync());
        Assert.Empty(await rig.FaultsAsync());
    }

    [Theory]
    [InlineData(0)]
    [InlineData(137)]
    public async Task A_step_inside_one_array_is_found(long offsetMs)
    {
        await using var rig = await OpenAsync();

        await rig.SendArrayAsync([.. First, .. Work(Began + offsetMs, 800)[..^1]]);

        Assert.Equal(First, await rig.CountedAsync());
        Assert.Equal(ArrivalFaultKind.ClockWentBack, Assert.Single(await rig.FaultsAsync()).Kind);
    }

    [Fact]
    public async Task A_step_is_followed_across_a_restart_and_what_comes_after_it_counts_in_any_order()
    {
        await using var rig = await OpenAsync();
        await rig.SendArrayAsync(First);
        var second = Work(Began + 137, 800, trips: 5);
        var beyond = second.FindAll(sample => sample.Time > First[^1].Time);

        await rig.SendSinglyAsync(second[..40]);
        rig.Restart();
        await rig.SendSinglyAsync(second[40..^beyond.Count]);
        await rig.SendSinglyAsync(beyond[..1].Concat(beyond[1..].AsEnumerable().Reverse()));

        Assert.Equal([.. First, .. beyond], await rig.CountedAsync());
        Assert.Equal(second.Count - beyond.Count, Assert.Single(await rig.FaultsAsync()).Samples);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(137)]
    public async Task A_batch_that_is_handled_again_after_a_crash_changes_nothing(long offsetMs)
    {
        await using var rig = await OpenAsync();
        List<Sample> batch = [.. First, .. Work(Began + offsetMs, 800)[..^1]];
        await rig.SendSinglyAsync(batch, inABatch: 1000);
        var before = Assert.Single(await rig.FaultsAsync());

        rig.Restart();
        await rig.SendSinglyAsync(batch, inABatch: 1000);

        var after = Assert.Single(await rig.FaultsAsync());
        Assert.Equal((before.From, before.To, before.Samples), (after.From, after.To, after.Samples));
        Assert.Equal(before.Samples, await rig.QuarantinedAsync());
        Assert.Equal(First, await rig.Plant.StoredAsync());
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 7)]
    [InlineData(3, 100)]
    public async Task Shuffled_late_and_repeated_events_raise_nothing(int seed, int inAnArray)
    {
        await using var rig = await OpenAsync();
        var random = new Random(seed);
        var samples = Work(Began, 2400, trips: 20)
            .ConvertAll(sample => sample with { LoadKg = sample.LoadKg * (0.85 + (0.3 * random.NextDouble())) });
        var events = samples.Concat(samples).SelectMany(Testing.Payloads.AsEvents).ToArray();
        random.Shuffle(events);

        foreach (var batch in events.Chunk(inAnArray).Select(Testing.Payloads.Json).Chunk(50))
        {
            await rig.SendAsync(batch);
        }

        Assert.Equal(samples, await rig.CountedAsync());
        Assert.Empty(await rig.FaultsAsync());
    }

    [Fact]
    public async Task Every_second_sample_may_come_late_and_with_a_shock_among_them()
    {
        await using var rig = await OpenAsync();
        List<Sample> samples = [.. First];
        samples[11] = samples[11] with { LoadKg = 9000 };

        await rig.SendArrayAsync(samples.Where((_, index) => index % 2 == 0));
        await rig.SendSinglyAsync(samples.Where((_, index) => index % 2 == 1));

        Assert.Equal(samples, await rig.CountedAsync());
        Assert.Empty(await rig.FaultsAsync());
    }

    [Fact]
    public async Task A_single_corrected_value_replaces_the_stored_one()
    {
        await using var rig = await OpenAsync();
        await rig.SendArrayAsync(First);

        await rig.SendSinglyAsync([new Sample(First[20].Time, LoadKg: 7)]);

        Assert.Equal(First[20] with { LoadKg = 7 }, (await rig.CountedAsync())[20]);
        Assert.Equal(0, await rig.QuarantinedAsync());
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public async Task A_coarse_clock_raises_nothing_even_when_all_is_sent_again(int inAnArray)
    {
        await using var rig = await OpenAsync();
        var messages = Enumerable
            .Range(0, 80)
            .Select(index => new Sample(Began + (index / 4 * 1000), LoadKg: 30 * index))
            .Chunk(inAnArray)
            .Select(Testing.Payloads.Json)
            .ToList();

        await rig.SendAsync(messages);
        var stored = await rig.Plant.StoredAsync();
        foreach (var message in messages)
        {
            await rig.SendAsync([message]);
        }

        Assert.Equal(stored, await rig.CountedAsync());
        Assert.Empty(await rig.FaultsAsync());
    }

    [Fact]
    public async Task Live_samples_in_order_need_no_look_at_the_faults()
    {
        await using var rig = await OpenAsync();
        var events = First.SelectMany(Testing.Payloads.AsEvents).ToList();
        await rig.SendSinglyAsync(events[..1]);
        await using var db = rig.Database();
        await db.Database.ExecuteSqlRawAsync("""DROP TABLE "ArrivalFault" """, Cancel);

        await rig.SendSinglyAsync(events[1..], inABatch: 10);

        Assert.Equal(First, await rig.Plant.StoredAsync());
    }
}
