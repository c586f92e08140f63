using CraneMonitor.Alerts.Events;
using CraneMonitor.Alerts.Rules;
using CraneMonitor.Ledger.Maintenance;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Storage.Alerts;

namespace CraneMonitor.Alerts.Tests;

/// <summary>Real events are found through faulty signals, and faulty signals alone raise nothing critical.</summary>
public class FaultySignalTests
{
    private static readonly PolledHoist Hoist = PolledHoist.Medium;

    [Theory]
    [InlineData("small", 0.2)]
    [InlineData("medium", 10)]
    [InlineData("large", 1)]
    public void A_plain_overload_is_found_at_any_rate(string size, double hertz)
    {
        var hoist = PolledHoist.Named(size);

        Assert.Equal(["overload"], Rules(hoist.Machine(), hoist.Play(PolledHoist.Lift(1.15), hertz)));
    }

    [Theory]
    [InlineData(1.0, false)]
    [InlineData(1.22, true)]
    public void An_overload_is_found_on_a_zero_that_reads_low(double load, bool raises)
    {
        var samples = Low(Hoist.Play([.. Hoist.Cycles(2), .. PolledHoist.Lift(load)]));

        Assert.Equal(raises ? ["overload"] : [], Rules(Hoist.Machine(), samples));
    }

    [Theory]
    [InlineData(10, new[] { 1.3 }, false)]
    [InlineData(20, new[] { 1.9 }, false)]
    [InlineData(10, new[] { 1.3, 1.3 }, true)]
    [InlineData(10, new[] { 1.3, 1.0 }, true)]
    [InlineData(1, new[] { 1.3 }, true)]
    public void One_reading_too_brief_for_a_rope_is_no_overload(double hertz, double[] readings, bool raises)
    {
        var samples = Hoist.Play(PolledHoist.Lift(0.9), hertz).ToList();
        var at = samples.FindIndex(sample => sample.LoadKg > 7000) + (int)(5 * hertz);
        foreach (var reading in readings)
        {
            samples[at] = samples[at] with { LoadKg = reading * 8000 };
            at++;
        }

        Assert.Equal(raises, Rules(Hoist.Machine(), samples).Contains("overload"));
    }

    [Fact]
    public async Task A_leap_that_no_reading_follows_is_an_overload()
    {
        await using var timeline = await Timeline.OfAsync(Hoist.Yaml());
        await timeline.SendAsync([new Sample(timeline.Now, LoadKg: 0), new Sample(timeline.Now + 100, LoadKg: 12_000)]);

        await timeline.PassAsync(2);

        Assert.Equal("overload", Assert.Single(timeline.Alerts).Rule);
    }

    [Fact]
    public async Task A_low_zero_is_still_known_after_a_restart()
    {
        await using var timeline = await Timeline.OfAsync(Hoist.Yaml());
        await timeline.CountAsync(Low(Hoist.Work(2, start: timeline.Now)));

        await timeline.RestartAsync();
        await timeline.SendAsync(Low(Hoist.Play(PolledHoist.Lift(1.22), start: timeline.Now + 1000)));

        Near.Equal(122, Assert.Single(timeline.Alerts, alert => alert.Rule == "overload").Peak.Value);
    }

    [Fact]
    public async Task An_overload_is_judged_by_the_load_that_a_calibration_corrects()
    {
        await using var timeline = await Timeline.OfAsync(Hoist.Yaml());
        await timeline.SendAsync(Hoist.Play(PolledHoist.Lift(0.9), start: timeline.Now));
        timeline.Expect();

        var calibration = new NewRecord("hoist", new Calibration(8000, 6000, Adjusted: false));
        await timeline
            .Get<MaintenanceBook>()
            .RecordAsync(Timeline.Fitter, Timeline.Machine, calibration, TestContext.Current.CancellationToken);
        await timeline.SendAsync(Hoist.Play(PolledHoist.Lift(0.9), start: timeline.Now + 1000));

        Near.Equal(120, Assert.Single(timeline.Alerts).Peak.Value);
    }

    [Fact]
    public async Task A_calibration_that_reaches_back_raises_the_overloads_that_it_reveals_once()
    {
        await using var timeline = await Timeline.OfAsync(Hoist.Yaml());
        var cancel = TestContext.Current.CancellationToken;
        var calibration = new Calibration(8000, 6000, WrongSince: timeline.Clock.GetUtcNow());
        Leg[] lifts = [.. PolledHoist.Lift(0.9), new(30, 0), .. PolledHoist.Lift(0.8)];
        await timeline.CountAsync(Hoist.Play(lifts, start: timeline.Now));

        await timeline
            .Get<MaintenanceBook>()
            .RecordAsync(Timeline.Fitter, Timeline.Machine, new("hoist", calibration), cancel);
        await timeline.PassAsync(10);
        await timeline.Another<CalibrationReview>().ReviewAsync(cancel);
        await timeline.Another<CalibrationReview>().ReviewAsync(cancel);

        Near.Equal(120, Assert.Single(timeline.Alerts).Peak.Value);
    }

    [Fact]
    public async Task Undoing_a_calibration_raises_the_overloads_that_it_hid()
    {
        await using var timeline = await Timeline.OfAsync(Hoist.Yaml());
        var cancel = TestContext.Current.CancellationToken;
        var book = timeline.Get<MaintenanceBook>();
        var review = timeline.Another<CalibrationReview>();
        var calibration = new NewRecord("hoist", new Calibration(6000, 8000, Adjusted: false));
        var record = await book.RecordAsync(Timeline.Fitter, Timeline.Machine, calibration, cancel);
        await timeline.CountAsync(Hoist.Play(PolledHoist.Lift(1.2), start: timeline.Now + 1000));
        await timeline.PassAsync(10);
        await review.ReviewAsync(cancel);
        Assert.Empty(timeline.Alerts);

        await book.UndoAsync(Timeline.Fitter, record.Id, "It was another crane's", cancel);
        await timeline.PassAsync(10);
        await review.ReviewAsync(cancel);

        Near.Equal(120, Assert.Single(timeline.Alerts).Peak.Value);
    }

    [Theory]
    [InlineData(1.18, 20, true)]
    [InlineData(1.13, 20, true)]
    [InlineData(1.18, 1, true)]
    [InlineData(1.04, 20, false)]
    [InlineData(1.04, 0.2, false)]
    public void A_load_that_swings_through_the_threshold_is_judged_by_its_mean(double load, double hertz, bool raises)
    {
        var stacker = new PolledHoist(1250, 1900, 1.2, 36, load);
        var samples = stacker
            .Play([new(10, 0), new(30, load, 1), new(4, load), new(30, load, -1), new(10, 0)], hertz)
            .ConvertAll(sample =>
                sample with
                {
                    LoadKg =
                        sample.LoadKg
                        + (sample.LoadKg > 500 ? 110 * Math.Sin(0.0108 * (sample.Time - MotionScript.Monday)) : 0),
                }
            );

        Assert.Equal(raises ? ["overload"] : [], Rules(Examples.Stacker, samples));
    }

    [Theory]
    [InlineData(3.3, 3, "overload")]
    [InlineData(5.5, 2, "overload")]
    [InlineData(3.3, 1, "shock-load")]
    [InlineData(9, 3, "shock-load")]
    [InlineData(1000, 3, null)]
    public void A_snag_raises_an_alert_and_a_critical_one_only_when_it_is_borne_out(
        double load,
        double seconds,
        string? rule
    )
    {
        var rules = Rules(
            Hoist.Machine(),
            Hoist.Play([new(10, 0), new(5, 0.4, 1), new(seconds, load, 0.1), new(10, 0)], hertz: 1)
        );

        Assert.Equal(rule, rules.Order().FirstOrDefault());
    }

    [Theory]
    [InlineData(Switch.Off, 50)]
    [InlineData(Switch.NotSent, 50)]
    [InlineData(Switch.NotSent, 0.1)]
    public void An_encoder_that_resets_is_no_slip(Switch powered, double seconds)
    {
        var script = new MotionScript().From(1).MoveTo(6, 0.2).Wait(10).Silence(seconds, powered).From(0).Wait(20);

        Assert.Empty(Rules(Hoist.Machine(), script.Samples));
    }

    [Theory]
    [InlineData(20, 0.033)]
    [InlineData(20, 0.2)]
    [InlineData(40, 0.033)]
    [InlineData(100, 0.033)]
    public void Inching_whose_openings_the_polling_misses_is_no_slip(int everyNth, double speed)
    {
        var inches = Enumerable
            .Repeat<Leg[]>([new(0.3, 0.75, -speed / Hoist.Speed), new(1.7, 0.75)], 8)
            .SelectMany(legs => legs);
        var polled = Hoist
            .Play([new(10, 0.75), .. inches, new(10, 0.75)], hertz: 20, height: 5)
            .Where((_, index) => index % everyNth == 10)
            .ToList();

        Assert.DoesNotContain(polled, sample => sample.BrakeClosed == Switch.Off);
        Assert.Empty(Rules(Hoist.Machine(), polled));
    }

    [Theory]
    [InlineData(10, 0.005, 30)]
    [InlineData(1, 0.001, 30)]
    [InlineData(1, 0.005, 15)]
    [InlineData(0.2, 0.005, 40)]
    [InlineData(4, 0.05, 3)]
    [InlineData(10, 2, 1)] // it falls
    public void A_brake_that_really_slips_is_found_at_any_rate(double hertz, double speed, double seconds)
    {
        var samples = Hoist
            .Play(
                [new(5, 0.75), new(20, 0.75, 1), new(3, 0.75), new(seconds, 0.75, -speed / Hoist.Speed), new(5, 0.75)],
                hertz
            )
            .ConvertAll(sample =>
                sample.Time >= MotionScript.Monday + 25_000 ? sample with { BrakeClosed = Switch.On } : sample
            );

        Assert.Equal(["brake-slip"], Rules(Hoist.Machine(), samples));
    }

    [Theory]
    [InlineData(2, 10)]
    [InlineData(10, 50)]
    public void Lowering_that_begins_between_two_polls_of_the_brake_is_no_slip(double hertz, int everyNth)
    {
        var samples = Hoist
            .Work(10, hertz)
            .Select((sample, index) => index % everyNth == 0 ? sample : sample with { BrakeClosed = Switch.NotSent });

        Assert.Empty(Rules(Hoist.Machine(), [.. samples]));
    }

    [Theory]
    [InlineData("inverted")]
    [InlineData("stuck closed")]
    public void Lowering_under_a_wrong_brake_signal_is_no_slip(string fault)
    {
        var samples = Hoist
            .Work(10, hertz: 10)
            .ConvertAll(sample =>
                sample with
                {
                    BrakeClosed = fault == "inverted" && sample.BrakeClosed == Switch.On ? Switch.Off : Switch.On,
                }
            );

        Assert.Empty(Rules(Hoist.Machine(), samples));
    }

    [Fact]
    public async Task An_overload_after_a_sample_from_tomorrow_is_watched_live()
    {
        await using var timeline = await Timeline.OfAsync(Hoist.Yaml());
        var stray = new Ingest.Messages.Arrival(
            new(Timeline.Machine, "hoist", [new Sample(timeline.Now + 72_000_000, 0)]),
            timeline.Now
        );
        await timeline.Get<EventWatcher>().WatchAsync([stray], isCaughtUp: true, TestContext.Current.CancellationToken);

        await timeline.SendAsync(timeline.Script().Load(9600).Wait(5));

        Assert.Null(Assert.Single(timeline.Alerts).EndedAt);
    }

    [Fact]
    public async Task A_dead_cell_raises_a_sensor_fault_that_names_the_cause_and_the_check()
    {
        await using var timeline = await Timeline.OfAsync(Hoist.Yaml());

        await timeline.CountAsync(Hoist.Work(20, start: timeline.Now, load: 0));
        await timeline.PassAsync(11);

        var alert = Assert.Single(timeline.Alerts);
        Assert.Equal(("sensor-fault", "hoist"), (alert.Rule, alert.Subject));
        Assert.Contains("dead or stuck", alert.Detail);
        Assert.Contains("Lift a known weight", alert.Detail);
    }

    [Fact]
    public async Task Test_lifts_and_then_weeks_of_silence_raise_nothing_critical()
    {
        await using var timeline = await Timeline.OfAsync(Hoist.Yaml());
        await timeline.CountAsync(Hoist.Work(3, start: timeline.Now, load: 1));

        await timeline.PassAsync(60 * 86_400);

        timeline.Expect("silent-gateway Unacknowledged");
    }

    [Fact]
    public async Task A_limit_that_only_a_worst_case_reaches_raises_a_warning_that_says_up_to()
    {
        // The 1,600 s of running are 0.44 % of group M1 at rated load, and nothing when empty.
        await using var timeline = await Timeline.OfAsync(
            "earlier_use: { hoist/working-period: { consumed: 99.9 %, basis: recorded } }\n"
                + "motions: { hoist: { rated_load: 8 t, speed: 0.2 m/s, group: M1 } }"
        );

        await timeline.CountAsync(Hoist.Work(20, start: timeline.Now, load: 0));

        Assert.DoesNotContain(timeline.Alerts, alert => alert.Severity == Severity.Critical);
        Assert.Contains(
            "up to 100.",
            Assert.Single(timeline.Alerts, alert => alert.Rule == "wear-replace-soon").Detail
        );
    }

    private static List<Sample> Low(List<Sample> samples) =>
        samples.ConvertAll(sample => sample with { LoadKg = sample.LoadKg - 1200 });

    private static List<string> Rules(Machine machine, List<Sample> samples)
    {
        var watch = new MachineWatch(machine, new RuleBook([]), []);
        watch.Add(machine.Motions[0], samples, samples[^1].Time);
        return [.. watch.Drain(null).Select(episode => episode.Rule.Name).Distinct()];
    }
}
