using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Tests.Screening;

public class LoadFaultTests
{
    private static readonly PolledHoist Hoist = PolledHoist.Medium;
    private static readonly Machine Crane = Hoist.Machine();

    [Theory]
    [MemberData(nameof(Faulty.Sizes), MemberType = typeof(Faulty))]
    public void Sound_signals_raise_no_doubt(string size)
    {
        var hoist = PolledHoist.Named(size);
        List<Sample>[] logs = [hoist.Work(60), hoist.Work(60, hertz: 0.5), hoist.Work(60, load: 0.08)];

        Assert.All(logs.Select(log => hoist.Machine().Analyze(log)), life =>
        {
            Assert.Equal((Status.Ok, 60), (life.Status, life.Hoist().Lifts));
            Assert.Empty(life.Hoist().Warnings);
        });
    }

    [Theory]
    [InlineData("small", 0.03)]
    [InlineData("medium", 0.15)]
    [InlineData("large", 0.075)] // what its block weighs
    [InlineData("large", 0.24)]
    public void A_zero_that_reads_low_is_added_back_with_a_warning(string size, double low)
    {
        var hoist = PolledHoist.Named(size);
        var sound = hoist.Work(50);

        var life = hoist.Machine().Analyze(sound.WithLoads(kg => kg - low * hoist.RatedKg));

        Assert.InRange(life.LowestShareOf(hoist.Machine().Analyze(sound)), 0.975, 1.01);
        Near.Equal(hoist.UsualLoad * hoist.RatedKg, life.Hoist().HighestLoadKg.Value);
        Assert.Equal((Status.Ok, 50), (life.Status, life.Hoist().Lifts));
        var doubt = Assert.Single(life.Hoist().Doubts);
        Assert.Equal((DoubtKind.ZeroReadsLow, low >= 0.05), (doubt.Kind, doubt.IsSensorFault));
    }

    [Fact]
    public void A_first_lift_that_a_low_zero_would_hide_is_counted() =>
        Assert.Equal(5, Crane.Analyze(Hoist.Work(5, load: 0.22).WithLoads(kg => kg - 1600)).Hoist().Lifts);

    [Fact]
    public void A_dead_cell_is_found_on_a_hoist_whose_strokes_are_short()
    {
        var quick = Hoist with { Speed = 1, StrokeM = 1.5 };

        Assert.Equal([DoubtKind.LoadFlat], quick.Machine().Analyze(quick.Work(30, load: 0)).Doubts());
    }

    [Theory]
    [InlineData(0.3)]
    [InlineData(0.6)]
    public void A_zero_below_the_possible_loads_is_added_back_once_the_cell_is_seen_to_live(double low)
    {
        var sound = Hoist.Work(50);

        var life = Crane.Analyze(sound.WithLoads(kg => kg - low * 8000));

        Assert.InRange(life.LowestShareOf(Crane.Analyze(sound)), 0.95, 1.1);
        Assert.Equal((50, DoubtKind.ZeroReadsLow), (life.Hoist().Lifts, life.Doubts()[0]));
        Near.Equal(6000, life.Hoist().HighestLoadKg.Value);
    }

    [Fact]
    public void A_loose_contact_that_reads_far_too_low_is_no_zero()
    {
        var loose = Hoist
            .Work(20)
            .Select((sample, index) => index / 500 % 2 == 1 ? sample with { LoadKg = -3200 } : sample);

        Near.Equal(6000, Crane.Analyze(loose).Hoist().HighestLoadKg.Value);
    }

    [Theory]
    [InlineData(4095, true)]
    [InlineData(8191, false)]
    public void A_load_that_is_cut_off_at_the_end_of_its_range_is_not_ok(double top, bool isDoubted)
    {
        var life = Crane.Analyze(Hoist.Work(10).WithLoads(kg => Math.Min(kg, top)));

        Assert.Equal(isDoubted ? [DoubtKind.LoadSaturated] : [], life.Doubts());
        Assert.Equal(isDoubted ? Status.Unknown : Status.Ok, life.Status);
    }

    [Fact]
    public void A_cell_that_drops_out_for_some_lifts_has_their_use_estimated()
    {
        var sound = Hoist.Work(50);

        var life = Crane.Analyze(sound.WithLoads(_ => 0, from: Hoist.Work(20).Count, to: Hoist.Work(31).Count));

        Assert.InRange(life.LowestShareOf(Crane.Analyze(sound)), 1, 1.15);
    }

    [Fact]
    public void A_zero_that_creeps_down_is_followed()
    {
        var sound = Hoist.Work(100);
        var creeping = sound.Select(
            (sample, index) => sample with { LoadKg = sample.LoadKg - 1600.0 * index / sound.Count }
        );

        var life = Crane.Analyze(creeping);

        Assert.InRange(life.LowestShareOf(Crane.Analyze(sound)), 0.97, 1.01);
        Assert.Equal([DoubtKind.ZeroReadsLow], life.Doubts());
    }

    [Fact]
    public void A_low_zero_is_found_on_a_hook_that_never_runs_empty()
    {
        var sound = Hoist.Play(Enumerable.Repeat(PolledHoist.Lift(0.75), 50).SelectMany(legs => legs));

        var life = Crane.Analyze(sound.WithLoads(kg => kg - 1200));

        Assert.InRange(life.LowestShareOf(Crane.Analyze(sound)), 0.975, 1.01);
    }

    [Fact]
    public void Lifts_before_a_low_zero_was_learnt_withhold_ok_while_they_are_much_of_the_work()
    {
        var low = Hoist.Work(4).WithLoads(kg => kg - 1200, from: Hoist.Work(1).Count);

        Assert.Equal(Status.Unknown, Crane.Analyze(low).Status);
        Assert.Equal(
            Status.Ok,
            Crane.With(low, Faulty.Recorded(new DoubtChecked(DoubtKind.ZeroReadsLow), low[^1].Time)).Status
        );
    }

    [Fact]
    public void A_cell_that_is_tared_again_gets_nothing_added_to_its_next_lift()
    {
        var before = Hoist.Work(5).Count;
        var samples = Hoist.Play([.. Hoist.Cycles(5), .. PolledHoist.Lift(1)]).WithLoads(kg => kg - 1200, to: before);

        Near.Equal(8000, Crane.Analyze(samples).Hoist().HighestLoadKg.Value);
    }

    [Theory]
    [MemberData(nameof(Faulty.Sizes), MemberType = typeof(Faulty))]
    public void A_block_that_rests_on_the_floor_is_no_drift(string size)
    {
        var hoist = PolledHoist.Named(size) with { DeadKg = 0.4 * PolledHoist.Named(size).RatedKg };
        var slack = 0.3 / hoist.Speed;
        Leg[] parked = [new(30, -0.4), new(slack, -0.4, -1), new(600, -0.4), new(slack, -0.4, 1), new(5, -0.4)];

        var life = hoist.Machine().Analyze(hoist.Play([.. hoist.Cycles(3), .. parked, .. hoist.Cycles(3)]));

        Assert.Empty(life.Hoist().Warnings);
        Near.Equal(hoist.UsualLoad * hoist.RatedKg, life.Hoist().HighestLoadKg.Value);
    }

    [Theory]
    [InlineData("small", 0.031)]
    [InlineData("medium", 0.031)]
    [InlineData("medium", 0.2)]
    [InlineData("large", 0.08)]
    public void A_spreader_that_stays_on_the_hook_joins_no_lifts_and_is_never_subtracted(string size, double spreader)
    {
        var hoist = PolledHoist.Named(size);

        var life = hoist.Machine().Analyze(hoist.Work(50).WithLoads(kg => kg + spreader * hoist.RatedKg));

        Assert.Equal(50, life.Hoist().Lifts);
        Near.Equal(
            50 * Math.Pow(hoist.UsualLoad + spreader, 3),
            life.Part("hoist/structure").Figures["full_load_lifts"]
        );
        Assert.Empty(life.Hoist().Warnings);
    }

    [Theory]
    [InlineData("tonnes", DoubtKind.LoadFlat)]
    [InlineData("kilonewtons", DoubtKind.LoadFlat)]
    [InlineData("dead", DoubtKind.LoadFlat)]
    [InlineData("dead, below zero", DoubtKind.LoadFlat)]
    [InlineData("stuck, with loud noise", DoubtKind.LoadFlat)]
    [InlineData("not sent", DoubtKind.LoadMissing)]
    public void A_load_that_stops_varying_counts_at_rated_from_then_on_and_is_not_ok(string fault, DoubtKind kind)
    {
        var random = new Random(2);
        var sound = Hoist.Work(30);
        Func<double, double> change = fault switch
        {
            "tonnes" => kg => kg / 1000,
            "kilonewtons" => kg => kg / 102,
            "dead" => _ => 3 * PolledHoist.Gaussian(random),
            "dead, below zero" => _ => -900 + 3 * PolledHoist.Gaussian(random),
            "stuck, with loud noise" => _ => 2400 + 200 * PolledHoist.Gaussian(random),
            _ => _ => double.NaN,
        };

        var life = Crane.Analyze(sound.WithLoads(change, from: Hoist.Work(5).Count - 10));

        Assert.Equal(kind, life.Doubts()[0]);
        Assert.True(life.Hoist().Doubts[0].IsSensorFault);
        Assert.Equal(Status.Unknown, life.Status);
        Assert.True(life.LowestShareOf(Crane.Analyze(sound)) >= 0.99);
        Assert.StartsWith("Up to", life.Part("hoist/rope").Reason.Split(". ")[^1]);
    }

    [Fact]
    public void Confirmed_light_duty_counts_as_it_was_measured()
    {
        var light = Hoist.Work(20, load: 0.01);
        var confirmed = Faulty.Recorded(
            new LightDuty(Faulty.At(light[0].Time), Faulty.At(light[^1].Time + 1)),
            light[^1].Time
        );

        var life = Crane.With(light, confirmed);

        // Half of the running is at 80 kg and half is empty, each with the block.
        Near.Equal((Math.Pow(230 / 8150.0, 3) + Math.Pow(150 / 8150.0, 3)) / 2, life.Hoist().SpectrumFactor.Value);
        Assert.Equal((Status.Unknown, Status.Ok), (Crane.Analyze(light).Status, life.Status));
    }

    [Fact]
    public void Inching_one_load_into_place_is_no_flat_load()
    {
        var inching = Enumerable.Repeat<Leg[]>([new(0.5, 0.6, -0.3), new(2, 0.6)], 100).SelectMany(legs => legs);

        Assert.Empty(
            Crane.Analyze(Hoist.Play([new(5, 0), new(5, 0.6), .. inching], hertz: 10, height: 5)).Hoist().Warnings
        );
    }

    [Theory]
    [InlineData(2)]
    [InlineData(20)]
    public void Two_lifts_with_only_impossible_readings_between_them_stay_two(double seconds)
    {
        var script = new MotionScript()
            .Load(6000)
            .Wait(3)
            .MoveTo(2, 0.2)
            .Load(-9999)
            .Wait(seconds)
            .Load(6000)
            .Wait(3)
            .MoveTo(4, 0.2);

        Assert.Equal(2, Crane.Run(script).Motions[0].Lifts);
    }

    [Fact]
    public void A_blip_in_a_lift_does_not_split_it()
    {
        var script = new MotionScript()
            .Load(6000)
            .Wait(3)
            .Load(-9999)
            .Wait(0.3)
            .Load(6000)
            .Wait(3)
            .Load(-9999)
            .MoveTo(2, 0.2)
            .Load(6000)
            .Wait(3);

        Assert.Equal(1, Crane.Run(script).Motions[0].Lifts);
    }

    [Theory]
    [InlineData(3.3, 3)]
    [InlineData(3.3, 1)]
    [InlineData(2.5, 3)]
    [InlineData(9, 3)]
    public void A_snag_is_not_ok_until_somebody_has_looked(double timesRated, double seconds)
    {
        var samples = Hoist.Play([new(10, 0), new(5, 0.4, 1), new(seconds, timesRated, 0.1), new(10, 0)], hertz: 1);
        var nameplate = Rig.Parse(
            "new_at_start: true\nmotions: { hoist: { rated_load: 8 t, speed: 0.2 m/s, group: M5 } }"
        );
        var inspection = new Inspection(Verdict.Sound);

        var life = nameplate.With(samples, Faulty.Recorded(inspection, samples[0].Time, ""));

        Assert.Equal((Status.Unknown, DoubtKind.Snag), (life.Status, life.Doubts()[0]));
        Assert.Equal(Status.Ok, nameplate.With(samples, Faulty.Recorded(inspection, samples[^1].Time, "")).Status);
    }

    [Fact]
    public void A_lasting_change_of_the_loads_is_pointed_out_until_the_cell_is_calibrated()
    {
        var halved = Hoist.Work(120).WithLoads(kg => kg / 2, from: Hoist.Work(60).Count - 10);

        var life = Crane.Analyze(halved);
        var calibrated = Crane.With(halved, Faulty.Recorded(new Calibration(8000, 8000), halved[^1].Time));

        Assert.Contains("0.5 times as heavy", Assert.Single(life.Hoist().Doubts).Finding);
        Assert.Equal(
            (null, Faulty.At(halved[^1].Time)),
            (life.Hoist().LastCalibrated, calibrated.Hoist().LastCalibrated)
        );
        Assert.Empty(calibrated.Doubts());
    }

    [Fact]
    public void A_load_that_is_left_out_counts_at_rated_and_raises_no_doubt()
    {
        var samples = Hoist.Work(5).WithLoads(kg => 3 * kg);
        var leftOut = new LeaveOut(Faulty.At(samples[0].Time), Faulty.At(samples[^1].Time + 1), "load_kg");

        var life = Crane.With(samples, Faulty.Recorded(leftOut, samples[^1].Time));

        Assert.Equal(1, life.Hoist().SpectrumFactor.Value, 1e-9);
        Assert.Equal((Status.Ok, 0), (life.Status, life.Hoist().SensorFaults));
        Assert.Empty(life.Doubts());
    }
}
