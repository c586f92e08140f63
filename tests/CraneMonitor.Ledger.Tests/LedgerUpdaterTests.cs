using System.Text.Json;
using CraneMonitor.Ledger.Jobs;
using CraneMonitor.Ledger.Reading;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Ledger;
using CraneMonitor.Storage.Machines;
using CraneMonitor.Storage.Telemetry;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Ledger.Tests;

public class LedgerUpdaterTests(OnDemand<InfluxServer> influx) : IClassFixture<OnDemand<InfluxServer>>
{
    // Of the stacker's rope, for one round trip at rated load.
    private const double Trip = 1.8222e-5;

    [Theory]
    [InlineData(1, false)]
    [InlineData(2, false)]
    [InlineData(3, false)]
    public async Task Any_order_batching_and_repetition_gives_the_document_of_the_whole_log(int seed, bool inInflux)
    {
        var random = new Random(seed);
        await using var ledger = await TestLedger.OpenAsync(
            null,
            inInflux ? [$"Influx:Url={influx.Server.Url}", $"Influx:Database={InfluxServer.NewDatabaseName()}"] : []
        );
        var motions = new[] { Days(9, _ => random.Next(4, 7), 15_000), Days(9, _ => random.Next(1, 4), 7000) };
        var batches = motions
            .SelectMany(
                (samples, motion) =>
                    samples
                        .SelectMany(Payloads.AsEvents)
                        .Chunk(random.Next(40, 90))
                        .Select(chunk => (Motion: motion, Samples: chunk))
            )
            .ToArray();
        batches = [.. batches, .. random.GetItems(batches, 10)];
        random.Shuffle(batches);
        foreach (var (motion, samples) in batches)
        {
            await ledger.RecordAsync(samples, Examples.Stacker.Motions[motion].Id);
            await (random.Next(3) == 0 ? ledger.UpdateAsync() : Task.CompletedTask);
        }

        await ledger.UpdateAsync();

        var analysis = new LogAnalysis(Examples.Stacker, TimeZoneInfo.Utc);
        motions
            .SelectMany((samples, motion) => samples.Select(sample => new MotionSample(motion, sample)))
            .OrderBy(one => one.Sample.Time)
            .ToList()
            .ForEach(one => analysis.Add(one));
        var expected = analysis.Document() with { Machine = TestLedger.Id, Revision = 1 };
        Assert.Equal(JsonSerializer.Serialize(expected), JsonSerializer.Serialize((await ledger.ViewAsync()).Life));
        Assert.Equal(Outlook.Dated, expected.Components.Single(part => part.Id == "hoist/rope").Forecast.Outlook);
    }

    [Theory]
    [InlineData(4, true)]
    [NeedsServer]
    public async Task In_InfluxDB_too_any_order_gives_the_document_of_the_whole_log(int seed, bool inInflux)
    {
        await influx.StartAsync();
        await Any_order_batching_and_repetition_gives_the_document_of_the_whole_log(seed, inInflux);
    }

    [Fact]
    public async Task A_run_reads_only_what_is_new_however_long_the_history()
    {
        await using var ledger = await TestLedger.OpenAsync();
        var samples = new MotionScript().RoundTrips(60, 1250, 45, 1.2).Samples;
        await ledger.RecordAsync(samples[..^500]);
        await ledger.UpdateAsync();

        foreach (var (run, fiveSeconds) in samples[^500..].Chunk(50).Index())
        {
            await ledger.RecordAsync(fiveSeconds);

            // The 2 s before the checkpoint's last sample, and all since. Every sixth run has the 300 samples that a new one takes.
            Assert.Equal(new UpdateResult(true, 21 + (50 * ((run % 6) + 1))), await ledger.UpdateAsync());
        }

        Assert.Equal(default, await ledger.UpdateAsync());
        Near.Equal(60 * Trip, (await ledger.PartAsync("hoist/rope")).Consumed, 1e-3);
    }

    [Fact]
    public async Task Machines_in_one_job_each_get_their_own_figures_and_one_that_fails_stops_no_other()
    {
        await using var ledger = await TestLedger.OpenAsync();
        string[] machines = ["a", "b", "c"];
        var work = machines
            .Index()
            .ToDictionary(
                machine => machine.Item,
                machine => new MotionScript().RoundTrips(machine.Index + 2, 1250, 45, 1.2).Samples
            );
        foreach (var machine in machines)
        {
            await ledger
                .Get<MachineCatalog>()
                .SaveAsync(machine, Examples.Yaml("stacker-1250"), "test", TestContext.Current.CancellationToken);
        }

        await RunAsync(machine => work[machine][..800]);
        await RunAsync(machine => machine == "a" ? work[machine][800..1200] : work[machine][1200..]);
        await using var db = ledger.Get<IDbContextFactory<MonitorDb>>().CreateDbContext();
        await db.Set<PassCheckpoint>()
            .Where(row => row.Machine == "c")
            .ExecuteUpdateAsync(set => set.SetProperty(row => row.State, [99]), TestContext.Current.CancellationToken);
        await RunAsync(machine => machine == "a" ? work[machine][1200..] : work[machine][800..1200]);

        var fleet = (
            await ledger.Get<LedgerReader>().FleetAsync(cancel: TestContext.Current.CancellationToken)
        ).ToDictionary(view => view.Machine.Id);
        Near.Equal(2 * Trip, fleet["a"].Totals.FindComponent("hoist/rope").Measured, 1e-3);
        Near.Equal(3 * Trip, fleet["b"].Totals.FindComponent("hoist/rope").Measured, 1e-3);
        Assert.Equal(
            ["c"],
            db.Set<LedgerHead>().Where(head => head.Failure != null).Select(head => head.Machine).ToList()
        );

        async Task RunAsync(Func<string, List<Sample>> samplesOf)
        {
            await ledger
                .Get<TelemetryRecorder>()
                .RecordAsync(
                    [.. machines.Select(machine => new MotionSeries(machine, "hoist", samplesOf(machine)))],
                    TestContext.Current.CancellationToken
                );
            await ledger.Get<LedgerJobs>().UpdateAsync(machines, TestContext.Current.CancellationToken);
        }
    }

    [Fact]
    public async Task A_late_day_replays_from_a_checkpoint_near_it()
    {
        await using var ledger = await TestLedger.OpenAsync();
        var days = Days(40, _ => 1).ToLookup(sample => (sample.Time - MotionScript.Monday) / TestLedger.Day == 36);
        await ledger.RecordAsync(days[false].Select(sample => sample with { Powered = Switch.NotSent }));
        await ledger.UpdateAsync();

        Assert.True((await ledger.ViewAsync()).Life.Motions["hoist"].GapH > 0);

        await ledger.RecordAsync(days[true]);
        var run = await ledger.UpdateAsync();

        Assert.InRange(run.SamplesRead, 4 * days[true].Count(), 8 * days[true].Count());
        Near.Equal(40 * Trip, (await ledger.PartAsync("hoist/rope")).Consumed, 1e-3);

        // The nights are off time, since they recur. The late day, which was missed before, is missed no longer.
        Assert.Equal(0, (await ledger.ViewAsync()).Life.Motions["hoist"].GapH);
    }

    [Fact]
    public async Task Runs_at_the_same_time_count_nothing_twice()
    {
        await using var ledger = await TestLedger.OpenAsync();
        foreach (var day in Days(6, _ => 5).GroupBy(sample => sample.Time / TestLedger.Day))
        {
            await ledger.RecordAsync(day);
            var runs = await Task.WhenAll(Enumerable.Range(0, 4).Select(_ => Task.Run(ledger.UpdateAsync)));
            Assert.Single(runs, run => run.Committed);
        }

        Near.Equal(30 * Trip, (await ledger.PartAsync("hoist/rope")).Consumed, 1e-3);
    }

    [Fact]
    public async Task Days_are_kept_in_the_plants_zone_and_cut_anew_when_it_changes()
    {
        await using var ledger = await TestLedger.OpenAsync();
        await ledger.RecordAsync(Days(3, day => day + 1));
        await ledger.UpdateAsync();
        var (reader, view) = (ledger.Get<LedgerReader>(), await ledger.ViewAsync());
        var cancel = TestContext.Current.CancellationToken;

        var history = await reader.HistoryAsync(view, await ledger.PartAsync("hoist/rope"), cancel);
        Assert.Equal(
            [(5, 1), (6, 3), (7, 6)],
            history.Select(point => (point.Day.Day, Math.Round(point.Consumed / Trip, 2)))
        );
        Assert.Equal(
            [(6, 2), (7, 3)],
            (await reader.UseByDayAsync(view, new(2026, 1, 6), cancel))
                .Where(use => use.Motion == "hoist")
                .Select(use => (use.Day.Day, use.Lifts))
        );

        await ledger.ReopenAsync("Plant:Zone=America/New_York");
        await ledger.UpdateAsync();
        history = await ledger
            .Get<LedgerReader>()
            .HistoryAsync(await ledger.ViewAsync(), await ledger.PartAsync("hoist/rope"), cancel);
        Assert.Equal([4, 5, 6], history.Select(point => point.Day.Day));
    }

    [Fact]
    public async Task A_corrected_machine_file_rebuilds_the_ledger_and_until_then_nothing_is_ok()
    {
        await using var ledger = await TestLedger.OpenAsync();
        await ledger.RecordAsync(Days(3, _ => 10));
        await ledger.UpdateAsync();
        Assert.Equal(Status.Ok, (await ledger.PartAsync("hoist/rope")).Status);

        await ledger
            .Get<MachineCatalog>()
            .SaveAsync(
                TestLedger.Id,
                Examples.Yaml("stacker-1250").Replace("grade: 1960 MPa", "grade: 1960 MPa\n        dry: true"),
                "test",
                TestContext.Current.CancellationToken
            );
        Assert.Equal(Status.Unknown, (await ledger.PartAsync("hoist/rope")).Status);
        await ledger.UpdateAsync();

        var rope = await ledger.PartAsync("hoist/rope");
        Near.Equal(5 * 30 * Trip, rope.Consumed, 1e-3);
        Assert.Equal((Status.Ok, 2), (rope.Status, (await ledger.ViewAsync()).Life.Revision));
    }

    [Fact]
    [NeedsServer]
    public async Task A_failed_run_shows_on_the_machine_keeps_its_marks_and_heals()
    {
        await using var own = new InfluxServer();
        await own.StartAsync();
        await using var ledger = await TestLedger.OpenAsync(null, $"Influx:Url={own.Url}");
        await ledger.RecordAsync(Days(1, _ => 10));
        await own.StopAsync();

        await ledger.Get<LedgerJobs>().UpdateAsync([TestLedger.Id], TestContext.Current.CancellationToken);
        Assert.Contains("not being updated", (await ledger.PartAsync("hoist/rope")).Reason);
        await using var db = ledger.Database();
        Assert.Single(db.Set<TelemetryMark>());

        await own.StartAsync();
        await ledger.Get<LedgerJobs>().UpdateAsync([TestLedger.Id], TestContext.Current.CancellationToken);
        Assert.Equal(Status.Ok, (await ledger.PartAsync("hoist/rope")).Status);
        Assert.Empty(db.Set<TelemetryMark>());
        Assert.Null(db.Set<LedgerHead>().Single().Failure);
    }

    [Fact]
    public void Checkpoints_stay_few_and_one_is_always_near()
    {
        List<long> kept = [];
        var now = MotionScript.Monday;
        for (var run = 0; run < 40_000; run++)
        {
            kept.Add(now += run < 30_000 ? 1_000_000 : 2000);
            kept = [.. CheckpointSpacing.Keep(kept).Order()];
        }

        Assert.InRange(kept.Count, 20, 50);
        Assert.All([60_000L, 3_600_000, TestLedger.Day, 7 * TestLedger.Day, 200 * TestLedger.Day], late =>
            Assert.InRange(now - kept.Last(time => time <= now - late), late, 3 * late)
        );
    }

    /// <summary>Round trips at rated load from each midnight, and then switched off.</summary>
    internal static List<Sample> Days(int count, Func<int, int> trips, long everyMs = 0) =>
        [
            .. Enumerable
                .Range(0, count)
                .SelectMany(day =>
                {
                    var samples = new MotionScript(everyMs, start: MotionScript.Monday + day * TestLedger.Day)
                        .RoundTrips(trips(day), 1250, 45, 1.2)
                        .Samples;
                    return samples.Select(
                        (sample, index) => index == samples.Count - 1 ? sample with { Powered = Switch.Off } : sample
                    );
                }),
        ];
}
