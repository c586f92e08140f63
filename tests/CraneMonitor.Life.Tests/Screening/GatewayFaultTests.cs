using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Tests.Screening;

public class GatewayFaultTests
{
    private static readonly PolledHoist Hoist = PolledHoist.Medium;
    private static readonly Machine Crane = Hoist.Machine();

    [Theory]
    [InlineData(true, true)]
    [InlineData(true, false)]
    [InlineData(false, true)]
    public void Values_that_freeze_in_mid_lift_are_a_gap(bool sendsPosition, bool repeats)
    {
        var work = Hoist.Work(20).Changed(sample => sendsPosition ? sample : sample with { PositionM = double.NaN });
        var last = work.FindLastIndex(sample => sample.LoadKg > 3000 && sample.BrakeClosed == Switch.Off);
        var frozen = Enumerable
            .Range(1, 3 * 1440)
            .Select(minute =>
                (repeats ? work[last] : new Sample(0)) with
                {
                    Time = work[last].Time + minute * 60_000L,
                }
            );

        var life = Crane.Analyze([.. work[..(last + 1)], .. frozen]);

        Near.Equal(Crane.Analyze(work[..(last + 1)]).Hoist().FullLoadH.Value, life.Hoist().FullLoadH.Value, 1e-9);
        Assert.Equal(72, life.Hoist().GapH, 1e-6);
        Assert.Equal((Status.Unknown, DoubtKind.ValuesFrozen), (life.Status, life.Doubts()[0]));
    }

    [Theory]
    [InlineData("heartbeats", 3, false)]
    [InlineData("heartbeats", 20, true)]
    [InlineData("one reading", 20, true)]
    [InlineData("live noise", 20, false)]
    public void A_standstill_far_beyond_the_habit_is_a_doubt_unless_the_sensors_are_seen_to_live(
        string sends,
        int days,
        bool isDoubted
    )
    {
        var life = Crane.Analyze(EightDaysAndThen(sends, days));

        Assert.Equal(isDoubted ? [DoubtKind.LongStandstill] : [], life.Doubts());
        Assert.Equal(isDoubted ? Status.Unknown : Status.Ok, life.Status);
        Assert.Equal(isDoubted, life.Part("hoist/rope").Estimated > 2 * life.Part("hoist/rope").Consumed);
    }

    [Fact]
    public void A_confirmed_standstill_settles_the_doubt_and_its_estimate()
    {
        var samples = EightDaysAndThen("heartbeats", 20);
        var doubt = Crane.Analyze(samples).Hoist().Doubts[0];

        var life = Crane.With(samples, Faulty.Recorded(new Standstill(doubt.From, doubt.To), samples[^1].Time));

        Assert.Equal((Status.Ok, 0), (life.Status, life.Part("hoist/rope").Estimated));
        Assert.Equal(DoubtKind.LongStandstill, Assert.Single(life.Hoist().PastDoubts).Kind);
    }

    [Fact]
    public void A_travel_drive_that_shows_nothing_while_the_hoist_works_on_is_doubted()
    {
        var machine = Examples.Load("garage-1t");
        var hoist = new MotionScript(1000).RoundTrips(200, 500, 1, 0.06).Samples;
        var trolley = new MotionScript(1000, SignalSet.Position).RoundTrips(15, 0, 5, 0.3, rest: 10);
        trolley.Wait((hoist[^1].Time - trolley.Time) / 1000.0);

        var doubt = Assert.Single(machine.Analyze(hoist, trolley.Samples).Motions["trolley"].Doubts);

        Assert.Equal((DoubtKind.LongStandstill, true), (doubt.Kind, doubt.WithholdsOk));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Nights_and_weekends_with_the_gateway_off_add_nothing_and_the_hours_are_offered(bool sendsPosition)
    {
        var shifts = Shifts(day => day % 7 < 5)
            .Changed(sample => sendsPosition ? sample : sample with { PositionM = double.NaN });

        var life = Crane.Analyze(shifts);

        Assert.Equal((Status.Ok, 0, 0), (life.Status, life.Hoist().Gaps, life.Part("hoist/rope").Estimated));
        Assert.Equal(["Mon-Fri 07:00-10:00"], life.FoundWorkingHours);
    }

    [Theory]
    [InlineData(12, Freshness.Off)] // Friday night
    [InlineData(68, Freshness.Off)] // early on Monday
    [InlineData(76, Freshness.Stale)] // Monday's shift is over
    public void The_present_silence_is_off_time_until_a_usual_shift_has_been_missed(int hours, Freshness freshness) =>
        Assert.Equal(
            freshness,
            Crane.With(Shifts(day => day % 7 < 5), ServiceHistory.None, hours * Faulty.Hour).Hoist().Freshness
        );

    [Fact]
    public void A_working_day_that_is_silent_throughout_is_still_missed() =>
        Assert.Equal(3, Crane.Analyze(Shifts(day => day % 7 < 5 && day != 9)).Hoist().GapH, 1e-9);

    [Fact]
    public void Silences_that_end_somewhere_else_are_gaps()
    {
        var moved = Shifts(day => day < 5)
            .Changed(sample =>
                sample with
                {
                    PositionM = sample.PositionM + (sample.Time - MotionScript.Monday) / Faulty.Day,
                }
            );

        Assert.Equal(4, Crane.Analyze(moved).Hoist().Gaps);
    }

    [Theory]
    [InlineData(3, 60)]
    [InlineData(2000, 7000)] // a log of three days
    public void Some_work_and_then_a_long_silence_is_unknown_and_worded_as_up_to(int cycles, int days)
    {
        var life = Crane.With(Hoist.Work(cycles, hertz: 0.5, load: 1), ServiceHistory.None, days * Faulty.Day);

        var rope = life.Part("hoist/rope");
        Assert.True(rope.Estimated > 1);
        Assert.Equal((Status.Unknown, true, rope.Consumed), (life.Status, rope.IsWorstCase, rope.Judged));
        Assert.Contains("Up to", rope.Reason);
        Assert.NotEqual(Outlook.LimitReached, rope.Forecast.Outlook);
    }

    [Fact]
    public void A_short_silence_in_which_messages_were_refused_was_not_observed()
    {
        var work = Hoist.Work(3);
        var (first, last) = (Hoist.Work(1).Count - 10, Hoist.Work(2).Count - 10);
        var refused = new ArrivalFault(
            "hoist",
            ArrivalFaultKind.Refused,
            work[first].Time,
            work[last - 1].Time,
            last - first
        );

        var life = Crane.With(
            [.. work[..first], .. work[last..]],
            new ServiceHistory([]) { ArrivalFaults = [refused] }
        );

        Assert.Equal((last - first + 1) / 2.0, 3600 * life.Hoist().GapH, 1e-6);
        Assert.Equal([DoubtKind.MessagesRefused], life.Doubts());
        Assert.True(life.LowestShareOf(Crane.Analyze(work)) >= 0.95);
    }

    [Fact]
    public void Work_that_is_left_out_before_the_first_counted_sample_is_estimated()
    {
        var work = Hoist.Work(30);
        var kept = work[Hoist.Work(10).Count..];
        var leftOut = new LeaveOut(Faulty.At(work[0].Time), Faulty.At(kept[0].Time));

        var life = Crane.With(kept, Faulty.Recorded(leftOut, work[^1].Time, subject: ""));

        Assert.InRange(life.LowestShareOf(Crane.Analyze(work)), 1, 1.15);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_parked_hook_whose_cell_rounds_small_loads_to_zero_has_not_frozen(bool sendsBrake)
    {
        var samples = Hoist.Play([.. Hoist.Cycles(10), new(3600, 0)]).WithLoads(kg => kg > 160 ? kg : 0);

        Assert.Empty(
            Crane
                .Analyze(samples.Changed(sample => sendsBrake ? sample : sample with { BrakeClosed = Switch.NotSent }))
                .Doubts()
        );
    }

    [Fact]
    public void A_gap_that_may_have_hidden_the_one_busy_hour_of_a_day_is_not_ok()
    {
        var samples = EightDaysAndThen("live noise", 0);
        samples.RemoveAll(sample => (sample.Time - MotionScript.Monday) / Faulty.Hour == 3 * 24 + 7);

        Assert.Contains("Too little of the work", Crane.Analyze(samples).Part("hoist/rope").Reason);
    }

    // From 07:10 for about 2.3 hours, through three weeks.
    private static List<Sample> Shifts(Func<int, bool> works) =>
        [
            .. Enumerable
                .Range(0, 19)
                .Where(works)
                .SelectMany(day => Hoist.Work(60, 0.5, MotionScript.Monday + day * Faulty.Day + 430 * 60_000)),
        ];

    private static List<Sample> EightDaysAndThen(string sends, int days)
    {
        var random = new Random(1);
        List<Sample> samples = [];
        for (var day = 0; day < 8; day++)
        {
            samples.AddRange(Hoist.Work(10, 0.5, MotionScript.Monday + day * Faulty.Day + 7 * Faulty.Hour));
            var rest = samples[^1];
            var until = MotionScript.Monday + (day + (day < 7 ? 1 : days)) * Faulty.Day + 7 * Faulty.Hour;
            for (var time = rest.Time + 120_000; time < until; time += 120_000)
            {
                var idle = sends == "heartbeats" ? new Sample(time) : rest with { Time = time };
                samples.Add(sends == "live noise" ? idle with { LoadKg = 3 * PolledHoist.Gaussian(random) } : idle);
            }
        }

        return samples;
    }
}
