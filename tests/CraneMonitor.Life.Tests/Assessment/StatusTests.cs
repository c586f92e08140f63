using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Tests.Assessment;

public class StatusTests
{
    private const string Period = "hoist/working-period";
    private const long Hour = 3_600_000;

    // 100 s at rated load in 260 s: 100/3600 of the 100 h of group M1.
    private const double Used = 100 / 360_000.0;

    [Theory]
    [InlineData(0, Status.Ok)]
    [InlineData(74.9, Status.Ok)]
    [InlineData(75, Status.Watch)]
    [InlineData(90, Status.ReplaceSoon)]
    [InlineData(100, Status.Overdue)]
    public void Status_follows_the_life_used(double percent, Status status) =>
        Assert.Equal(status, WithEarlierUse(percent).Analyze(Work().Samples).Status);

    [Theory]
    [InlineData("recorded", 0.5)]
    [InlineData("documented-process", 0.55)]
    [InlineData("documented-production", 0.6)]
    [InlineData("undocumented", 0.65)]
    [InlineData("unknown", 0.75)]
    public void Entered_use_counts_with_its_factor(string basis, double share) =>
        Near.Equal(
            share + Used,
            Hoist($"earlier_use: {{ {Period}: {{ consumed: 50 %, basis: {basis} }} }}")
                .Analyze(Work().Samples)
                .Part(Period)
                .Consumed,
            1e-12
        );

    [Fact]
    public void A_part_whose_earlier_use_is_unstated_counts_from_the_first_sample_and_is_unknown()
    {
        var part = Hoist("").Analyze(Work().Samples).Part(Period);

        Assert.Equal((Status.Unknown, null), (part.Status, part.EarlierUse));
        Near.Equal(Used, part.Consumed, 1e-9);
    }

    [Fact]
    public void Thresholds_can_be_set_for_a_component() =>
        Assert.Equal(
            Status.Watch,
            Rig.Hoist("kind: working-period, full_load_hours: 1 h, watch_from: 2 %").Analyze(Work().Samples).Status
        );

    [Theory]
    [InlineData(0, 299, Status.Ok, Freshness.Live)]
    [InlineData(0, 301, Status.Unknown, Freshness.Stale)]
    [InlineData(80, 301, Status.Watch, Freshness.Stale)]
    [InlineData(0, -3600, Status.Unknown, Freshness.Stale)] // its clock runs ahead
    public void A_silent_gateway_is_never_ok(double percent, int silentSeconds, Status status, Freshness freshness)
    {
        var (machine, work) = (WithEarlierUse(percent), Work());

        var part = machine.AssessAt(machine.Run(work), work.Time + silentSeconds * 1000).Part(Period);

        Assert.Equal((status, freshness), (part.Status, part.Freshness));
    }

    [Theory]
    [InlineData(24 * 6, Status.Ok, Freshness.Off)]
    [InlineData(24 * 8, Status.Unknown, Freshness.Stale)]
    public void Switching_off_explains_a_week_of_silence(int hours, Status status, Freshness freshness)
    {
        var (machine, work) = (WithEarlierUse(0), Work());

        var part = machine
            .AssessAt(
                machine.Run([.. work.Samples, new Sample(work.Time + 1, Powered: Switch.Off)]),
                work.Time + hours * Hour
            )
            .Part(Period);

        Assert.Equal((status, freshness, 0), (part.Status, part.Freshness, part.Estimated));
    }

    [Fact]
    public void A_machine_or_a_motion_that_has_sent_nothing_is_unknown()
    {
        Assert.Equal(Status.Unknown, WithEarlierUse(0).Analyze().Status);
        var second = Examples.Stacker.Analyze(Work().Samples).Part("hoist-b/rope");
        Assert.Equal((Status.Unknown, Freshness.Never), (second.Status, second.Freshness));
    }

    [Theory]
    [InlineData(SignalSet.None)]
    [InlineData(SignalSet.Load)]
    public void Heartbeats_with_no_sign_of_movement_do_not_read_as_health(SignalSet sends) =>
        Assert.Equal(
            Status.Unknown,
            WithEarlierUse(0).Analyze(new MotionScript(1000, sends).RoundTrips(3, 1000, 10, 1).Samples).Status
        );

    [Fact]
    public void When_the_only_sign_of_movement_fails_that_time_is_a_gap()
    {
        var samples = Work(SignalSet.Load | SignalSet.Position)
            .Wait(260)
            .Samples.ConvertAll(sample =>
                sample.Time >= MotionScript.Monday + 260_000 ? sample with { PositionM = -999.25 } : sample
            );

        var part = WithEarlierUse(0).Analyze(samples).Part(Period);

        Assert.Equal(Status.Unknown, part.Status);
        Near.Equal(1.3 * Used, part.Estimated, 1e-9);
    }

    [Theory]
    [InlineData(2600, Switch.NotSent, 1.3 * 10)]
    [InlineData(2600, Switch.Off, 0)]
    [InlineData(300, Switch.NotSent, 0)]
    public void An_unexplained_gap_is_estimated_at_the_mean_rate_times_1_3(
        double seconds,
        Switch powered,
        double timesUsed
    )
    {
        var part = WithEarlierUse(0).Analyze(Work().Silence(seconds, powered).Samples).Part(Period);

        Near.Equal(Used, part.Consumed, 1e-9);
        Assert.Equal(timesUsed * Used, part.Estimated, 1e-15);
    }

    [Fact]
    public void Movement_after_switching_off_ends_the_explanation()
    {
        var life = WithEarlierUse(0)
            .Analyze(new MotionScript(1000).Silence(600, Switch.Off).MoveTo(10, 1).Silence(900).Samples);

        Assert.Equal((1, 0.25), (life.Motions["hoist"].Gaps, life.Motions["hoist"].GapH));
    }

    [Fact]
    public void The_estimate_counts_toward_the_status()
    {
        // 400 s are missed beside 660 s that are seen, which adds 1.3·400/660 of the measured 0.028 %.
        var part = WithEarlierUse(74.96).Analyze(Work().Wait(400).Silence(400).Samples).Part(Period);

        Assert.Equal(Status.Watch, part.Status);
        Assert.InRange(part.Consumed, 0.7498, 0.7499);
    }

    [Fact]
    public void An_estimate_for_more_time_than_was_seen_decides_no_status()
    {
        var part = WithEarlierUse(74).Analyze(Work().Silence(26_000).Samples).Part(Period);

        Assert.Equal(Status.Unknown, part.Status);
        Assert.Equal(part.Consumed, part.Judged);
        Assert.Contains("Up to 77.6 % of its design life may be used, of which 74 % is known.", part.Reason);
    }

    [Theory]
    [InlineData("Mon-Fri 06:00-14:00", 14, 30, 0)] // the night
    [InlineData("Mon-Fri 06:00-14:00", 13, 31, 2)]
    [InlineData("Mon-Fri 06:00-14:00", 4 * 24 + 14, 7 * 24 + 6, 0)] // the weekend
    [InlineData("Mon-Fri 06:00-14:00", 14, 7 * 24 + 14, 40)]
    [InlineData("Sun 22:00-06:00", 1, 12, 5)] // over midnight and the week's end
    public void Only_silence_in_working_hours_is_a_gap(string shift, int fromHour, int toHour, double gapHours)
    {
        var life = Hoist($"working_hours: [{shift}]")
            .Analyze([
                new Sample(MotionScript.Monday + fromHour * Hour),
                new Sample(MotionScript.Monday + toHour * Hour),
            ]);

        Assert.Equal(gapHours, life.Motions["hoist"].GapH, 1e-9);
    }

    [Fact]
    public void Working_hours_go_by_the_plants_zone()
    {
        var hours = Hoist("working_hours: Mon 06:00-14:00").WorkingHours;

        Assert.Equal(
            3600,
            hours.SecondsBetween(
                MotionScript.Monday,
                MotionScript.Monday + 6 * Hour,
                TimeZoneInfo.FindSystemTimeZoneById("Europe/Prague")
            )
        );
    }

    [Fact]
    public void A_stress_past_yield_makes_the_part_overdue_and_names_the_day()
    {
        var life = Examples.Stacker.Analyze(new MotionScript().Load(9000).Wait(2).Load(0).Wait(2).Samples);

        Assert.Equal(Status.Overdue, life.Part("hoist/drum-shaft").Status);
        Assert.Contains("passed yield in the section at 27.5 mm on 2026-01-05", life.Part("hoist/drum-shaft").Reason);
        Assert.Equal(Status.Ok, life.Part("hoist/rope").Status);
    }

    private static Machine Hoist(string more) =>
        Rig.Parse($"motions: {{ hoist: {{ rated_load: 1000 kg, speed: 1 m/s, group: M1 }} }}\n{more}");

    private static Machine WithEarlierUse(double percent) =>
        Hoist(
            FormattableString.Invariant($"earlier_use: {{ {Period}: {{ consumed: {percent} %, basis: recorded }} }}")
        );

    private static MotionScript Work(SignalSet sends = SignalSet.Load | SignalSet.Position | SignalSet.Brake) =>
        new MotionScript(1000, sends)
            .RoundTrips(9, 1000, 10, 1)
            .Load(1000)
            .Wait(3)
            .MoveTo(10, 1)
            .Load(0)
            .Wait(3)
            .MoveTo(3, 1)
            .Wait(3);
}
