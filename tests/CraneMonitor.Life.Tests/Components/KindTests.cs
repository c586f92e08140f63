using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Tests.Components;

/// <summary>Each kind on a case that a calculator can redo. Unless stated: 1,000 kg and 10 m at 1 m/s, on a 200 mm drum.</summary>
public class KindTests
{
    private const string Brake =
        "kind: brake, torque: 300 Nm, load_torque: 150 Nm * load_share, inertia: 0.5 kgm2, turns: { speed: 1450 rpm }, rated_work: 1 MJ";
    private const string Rope = "kind: rope, diameter: 10 mm, breaking_force: 60 kN, ";
    private const SignalSet Pulls = SignalSet.Force | SignalSet.Position | SignalSet.Brake;

    [Theory]
    [InlineData(10, 0, 1, 11_528)]
    [InlineData(0, 10, 1, 3843)]
    [InlineData(10, 0, 0.1, 115.28)]
    public void A_stops_work_goes_by_its_direction_and_speed(double from, double to, double speed, double joules) =>
        Near.Equal(
            joules / 1e6,
            Rig.Hoist(Brake).Run(new MotionScript().Load(1000).From(from).MoveTo(to, speed)).Damage(),
            1e-3
        );

    [Fact]
    public void An_emergency_stop_counts_once_and_from_full_speed()
    {
        var samples = new MotionScript().Load(1000).From(10).MoveTo(9, 0.1).Samples;
        samples[^2] = samples[^2] with { Estop = Switch.On };

        var brake = Rig.Hoist(Brake).Run(samples).Part();

        Near.Equal(11_528e-6, brake.Measured, 1e-3);
        Assert.Equal(1, brake.Figures["operations"]);
    }

    [Theory]
    [InlineData(SignalSet.Load | SignalSet.Position, 3843 + 5764)]
    [InlineData(SignalSet.Load | SignalSet.Brake, 11_528 + 5764)] // the direction is unknown, so lowering counts
    public void A_brake_is_counted_without_its_signal_or_without_a_speed(SignalSet sends, double joules) =>
        Near.Equal(
            5 * joules / 1e6,
            Rig.Hoist(Brake).Run(new MotionScript(100, sends).RoundTrips(5, 1000, 10, 1)).Damage(),
            1e-3
        );

    [Fact]
    public void Operations_count_where_they_are_further_on_than_work() =>
        Assert.Equal(
            0.5,
            Rig.Hoist(Brake + ", rated_operations: 20").Run(new MotionScript().RoundTrips(5, 1000, 10, 1)).Damage()
        );

    [Fact]
    public void A_load_torque_above_the_brakes_makes_it_overdue_and_never_lowers_its_work()
    {
        var parts = new[] { 1900, 2000, 2900 }
            .Select(kg => Rig.Hoist(Brake).Analyze(new MotionScript().Load(kg).From(10).MoveTo(0, 1).Samples).Part())
            .ToList();

        Assert.Equal([Status.Ok, Status.Overdue, Status.Overdue], parts.Select(part => part.Status));
        Assert.True(
            parts[0].Consumed < parts[1].Consumed
                && parts[1].Consumed <= parts[2].Consumed
                && double.IsFinite(parts[2].Consumed)
        );
    }

    [Fact]
    public void A_brake_that_lowers_by_slipping_takes_load_times_distance() =>
        Near.Equal(
            500 * 9.81 * 10 / 1e6,
            Rig.Hoist(Brake.Replace("0.5 kgm2", "1e-9 kgm2") + ", lowers_by_slipping: true")
                .Run(new MotionScript().Load(500).MoveTo(10, 1).Wait(3).MoveTo(0, 1))
                .Damage(),
            1e-6
        );

    [Fact]
    public void A_clutch_takes_up_the_drives_speed_at_each_start() =>
        Near.Equal(
            3 * (11_528 + 5764) / 1e6,
            Rig.Hoist(Brake.Replace("brake", "clutch")).Run(new MotionScript().RoundTrips(3, 1000, 10, 0.5)).Damage(),
            1e-3
        );

    [Theory]
    [InlineData("category: 80 MPa", 80, 2e6)]
    [InlineData("category: 80 MPa", 20, 128e6)]
    [InlineData("category: 80 MPa, curve: en-1993-1-9", 160, 250_000)]
    [InlineData("category: 80 MPa, curve: en-1993-1-9", 58.94, 5e6)] // its constant-amplitude limit, 0.737 of the category
    [InlineData("category: 80 MPa, curve: en-1993-1-9", 40, 34.74e6)]
    [InlineData("category: 80 MPa, curve: en-1993-1-9", 32, double.PositiveInfinity)] // under its cut-off, 0.405 of the category
    public void A_member_goes_by_its_detail_category(string curve, double range, double cycles)
    {
        var member = Rig.Hoist(
                FormattableString.Invariant($"kind: member, stress: {range} MPa * load_share, yield: 355 MPa, {curve}")
            )
            .Run(new MotionScript().Wait(1).RoundTrips(4, 1000, 10, 1))
            .Part();

        Near.Equal(4 / cycles, member.Measured, 1e-3);
        Assert.Equal(4, member.Figures["cycles"]);
    }

    [Fact]
    public void Or_by_the_shafts_curve_with_Goodman_and_Kf_on_the_amplitude_alone()
    {
        // Se = 300 MPa. σa = 2.4·150 and σm = 150 give σr = 480 MPa; k = 3/lg 1.8 = 11.752; N = 1e6·0.625^k = 3,992.
        var machine = Rig.Hoist(
            "kind: member, stress: 300 MPa * load_share, strength: 600 MPa, yield: 500 MPa, endurance_ratio: 0.5, ka: 1, ke: 1, kf: 2.4"
        );

        Near.Equal(1 / 3992.0, machine.Run(new MotionScript().Wait(1).RoundTrips(1, 1000, 10, 1)).Damage(), 1e-3);
    }

    [Fact]
    public void While_the_load_is_unknown_each_start_is_a_whole_cycle() =>
        Near.Equal(
            7.5 / 2e6,
            Rig.Hoist("kind: member, stress: 80 MPa * load_share, yield: 355 MPa, category: 80 MPa")
                .Run(new MotionScript(100, SignalSet.Brake).RoundTrips(4, 0, 10, 1))
                .Damage(),
            1e-9
        );

    [Fact]
    public void The_peak_of_an_influence_line_between_two_samples_counts()
    {
        // From 1 m to 7 m with 1,150 kg: the stress rises by three quarters of 39.584 MPa and falls again.
        var garage = Examples.Load("garage-1t");

        var girder = garage
            .Run(
                [new Sample(0, 1000), new Sample(30_000)],
                [new Sample(0, PositionM: 1), new Sample(30_000, PositionM: 7)]
            )
            .Part("bridge/girder");

        Near.Equal(Math.Pow(0.75 * 39.584 / 80, 3) / 2e6, girder.Measured, 1e-4);
    }

    [Fact]
    public void A_load_taken_up_while_the_trolley_travels_meets_it_where_it_then_is()
    {
        // The load is on from 1 m to 2 m, where it gives half the stress of mid-span; it is off long before the trolley's next sample.
        var garage = Examples.Load("garage-1t", " + 150 kg * g", "");

        var girder = garage
            .Run(
                [new Sample(0, 0), new Sample(5000, 1000), new Sample(10_000, 0)],
                [new Sample(0, PositionM: 0), new Sample(40_000, PositionM: 8)]
            )
            .Part("bridge/girder");

        Near.Equal(34.421 / 2, girder.Figures["largest_range_mpa"], 1e-4);
    }

    [Fact]
    public void Gears_wear_by_the_power_of_their_safety_and_only_in_the_states_that_load_them()
    {
        // 4.5 m on two falls turn the drum 22.557 times and the pinion 48.50 times, at a contact safety of 1.2463.
        var gear = Examples
            .Load("hand-crane-600")
            .Run(new MotionScript().Load(600).MoveTo(4.5, 0.09).Wait(3).MoveTo(0, 0.2))
            .Part("hoist/gear");

        Near.Equal(48.50 / (5e7 * Math.Pow(1.2463, 2 * 6.61)), gear.Measured);
        Near.Equal(48.50 / (3e6 * Math.Pow(6.714, 8.738)), gear.Figures["root_damage"]);
    }

    [Fact]
    public void A_bearing_takes_the_load_of_the_state_that_it_turns_in()
    {
        var hand = Examples.Load("hand-crane-600");

        Near.Equal(
            22.557 * 2.15 / (13_745 * 3600),
            hand.Run(new MotionScript().Load(600).From(4.5).MoveTo(0, 0.2)).Damage("hoist/bearing-d")
        );
    }

    [Theory]
    [InlineData(60, 60, 1, 42_000)]
    [InlineData(60, 0, 0.125, 24_500)]
    public void Shared_parts_carry_both_drums_and_count_their_time_once(
        double leftKn,
        double rightKn,
        double wormRate,
        double bearingHours
    )
    {
        var totals = Examples
            .Load("skidder-2x60")
            .Run(
                new MotionScript(100, Pulls).Load(leftKn).MoveTo(11.552, 0.5776).Samples,
                rightKn > 0
                    ? new MotionScript(330, Pulls).Load(rightKn).MoveTo(11.552, 0.5776).Samples
                    : new MotionScript(330, Pulls).Wait(20).Samples
            );

        Near.Equal(20 * wormRate / (6000 * 3600), totals.Damage("drive/worm-gear"), 1e-9);
        Near.Equal(20 / (bearingHours * 3600), totals.Damage("drive/wheel-bearing"));
    }

    [Fact]
    public void On_upper_layers_the_same_pull_gives_more_torque_and_fewer_turns()
    {
        // From 98 m on the rope lies on the seventh layer, of 430 mm.
        var totals = Examples
            .Load("skidder-2x60")
            .Run(
                new MotionScript(100, Pulls).Load(30).From(98).MoveTo(100, 0.5).Samples,
                new MotionScript(100, Pulls).Wait(4).Samples
            );

        Near.Equal(2 / (Math.PI * 0.43), totals.Part("drive/main-shaft").Figures["revolutions"], 1e-9);
        Near.Equal(4 * Math.Pow(0.25 * 430 / 286, 3) / (6000 * 3600), totals.Damage("drive/worm-gear"), 1e-9);
    }

    [Fact]
    public void Spooling_in_layers_six_strands_and_dryness_each_shorten_a_ropes_life()
    {
        var layered = Examples.Load("skidder-2x60");
        var plain = Examples.Load(
            "skidder-2x60",
            ", turns_per_layer: 15, rope_diameter: 12 mm",
            "",
            "strands: 6",
            "strands: 8"
        );

        Near.Equal(
            0.81 * (0.005 + 0.00085 * 30_000 / 144),
            layered.Worked("left/rope", 30_000 / 9.81).Value("N") / plain.Worked("left/rope", 30_000 / 9.81).Value("N"),
            1e-9
        );
        Near.Equal(
            0.2,
            Rig.Hoist(Rope + "dry: true").Worked("hoist/part", 500).Value("N")
                / Rig.Hoist(Rope + "dry: false").Worked("hoist/part", 500).Value("N"),
            1e-9
        );
    }

    [Fact]
    public void A_makers_rating_stands_in_place_of_Feyrer() =>
        Near.Equal(
            0.5 / (4 * 100_000),
            Rig.Hoist(Rope + "life_factor: 1, rating: { bends: 100000, at_force: 9.81 kN, exponent: 2 }")
                .Run(new MotionScript().Load(500).MoveTo(10, 1))
                .Damage(),
            1e-9
        );

    [Fact]
    public void A_partly_swept_segment_takes_its_share() =>
        Assert.Equal(
            0.5 * 0.4,
            Rig.Hoist(Rope + "dry: false")
                .Run(new MotionScript().Load(500).From(5.03).MoveTo(5.07, 0.1))
                .Part()
                .Figures["bends"],
            1e-9
        );

    [Fact]
    public void A_counterweight_rope_wears_the_same_whatever_the_payload()
    {
        var (loaded, empty) = (
            Examples.Stacker.Run(new MotionScript().RoundTrips(2, 1250, 45, 1.2)),
            Examples.Stacker.Run(new MotionScript().RoundTrips(2, 0, 45, 1.2))
        );

        Assert.Equal(8, loaded.Part("hoist/counterweight-rope").Figures["bends"]);
        Assert.Equal(empty.Damage("hoist/counterweight-rope"), loaded.Damage("hoist/counterweight-rope"));
    }

    [Theory]
    [InlineData("starts: 100", 0.06)]
    [InlineData("running_time: 10 min", 0.1)]
    [InlineData("distance: 0.2 km", 0.3)]
    [InlineData("starts: 100, distance: 0.2 km, running_time: 10 min", 0.3)]
    public void A_counter_goes_by_whichever_rating_comes_first(string ratings, double consumed) =>
        Assert.Equal(
            consumed,
            Rig.Hoist($"kind: counter, {ratings}").Run(new MotionScript().RoundTrips(3, 500, 10, 1)).Damage(),
            1e-9
        );

    [Fact]
    public void Age_counts_whether_or_not_the_machine_works()
    {
        var (machine, script) = (Rig.Hoist("kind: counter, age: 400 days"), new MotionScript().Silence(1, Switch.Off));

        var oil = machine.AssessAt(machine.Run(script), MotionScript.Monday + 320 * 86_400_000L).Part();

        Assert.Equal(
            (0.8, Status.Watch, new DateOnly(2026, 1, 5).AddDays(400)),
            (oil.Consumed, oil.Status, oil.Forecast.Likely)
        );
    }

    [Theory]
    [InlineData(0.05, 0, 0, false)]
    [InlineData(1, 1, 825, false)]
    [InlineData(1.25, 1, 1289, true)]
    public void Reaching_the_end_above_creep_is_a_buffer_hit(double speed, int hits, double joules, bool exceeded)
    {
        var bridge = new MotionScript(100, SignalSet.Position).From(6).MoveTo(8.5, speed).Wait(5).Samples;

        var buffers = Examples
            .Load("garage-1t")
            .Run(new MotionScript().Load(1000).Wait(60).Samples, [], bridge)
            .Part("bridge/buffers");

        Assert.Equal(
            (hits, joules, exceeded),
            (
                buffers.Figures["buffer_hits"],
                Math.Round(buffers.Figures["highest_hit_j"]),
                buffers.Exceedance is not null
            )
        );
    }

    [Theory]
    [InlineData("A7", 500_000)]
    [InlineData("A8", 1_000_000)]
    [InlineData("A1", 7812.5)]
    public void The_structure_counts_full_load_lifts_against_its_class(string name, double limit) =>
        Near.Equal(
            (2 + 8 * 0.125) / limit,
            Rig.Hoist($"kind: structure, class: {name}")
                .Run(new MotionScript().RoundTrips(2, 1000, 10, 1).RoundTrips(8, 500, 10, 1))
                .Damage(),
            1e-12
        );
}
