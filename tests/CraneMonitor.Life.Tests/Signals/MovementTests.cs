using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Tests.Signals;

/// <summary>On a hoist of 1,000 kg and 10 m at 1 m/s.</summary>
public class MovementTests
{
    private const SignalSet PositionAlone = SignalSet.Load | SignalSet.Position;
    private static readonly Machine Machine = Rig.Hoist("kind: working-period");

    [Theory]
    [InlineData(0.004, 2.0)]
    [InlineData(0.005, 2.01)]
    [InlineData(0.1, 2.2)]
    public void A_reversal_counts_in_full_or_not_at_all(double back, double distance) =>
        Assert.Equal(
            distance,
            Hoist(
                new MotionScript(100, PositionAlone).MoveTo(1, 1).MoveTo(1 - back, 0.01).MoveTo(2, 1).Samples
            ).DistanceM,
            1e-9
        );

    [Theory]
    [InlineData(0.1, 0.001)]
    [InlineData(0.006, 0.0005)]
    public void The_gate_takes_nothing_off_a_short_slow_stroke(double length, double speed)
    {
        var hoist = Hoist(
            new MotionScript(100, PositionAlone)
                .From(1)
                .Wait(5)
                .MoveTo(1 + length, speed)
                .Wait(5)
                .MoveTo(1, speed)
                .Wait(5)
                .Samples
        );

        Assert.Equal(2 * length, hoist.DistanceM, 1e-9);
        Assert.Equal(2 * length / speed, hoist.RunningSeconds, 1e-6);
        Assert.Equal(2, hoist.Starts);
    }

    [Fact]
    public void Creep_through_a_coarse_encoder_is_one_run()
    {
        var hoist = Hoist(
            new MotionScript(100, PositionAlone)
                .MoveTo(1, 1)
                .MoveTo(1.1, 0.001)
                .Samples.ConvertAll(sample =>
                    sample with
                    {
                        PositionM = Math.Floor(sample.PositionM * 1000 + 1e-6) / 1000,
                    }
                )
        );

        Assert.Equal((1, 101), (hoist.Starts, Math.Round(hoist.RunningSeconds, 6)));
    }

    [Theory]
    [InlineData(1.5, 1, 5.5)]
    [InlineData(3, 2, 4)]
    public void With_position_alone_a_pause_over_2_s_ends_the_run(double pause, int starts, double running)
    {
        var hoist = Hoist(new MotionScript(100, PositionAlone).MoveTo(2, 1).Wait(pause).MoveTo(4, 1).Samples);

        Assert.Equal((starts, running), (hoist.Starts, Math.Round(hoist.RunningSeconds, 6)));
    }

    [Theory]
    [InlineData(10, 10)]
    [InlineData(200, 20)]
    public void A_long_interval_runs_for_at_most_its_distance_at_a_tenth_of_rated_speed(int seconds, double running) =>
        Assert.Equal(running, Hoist([new(0, 0, PositionM: 0), new(seconds * 1000, PositionM: 2)]).RunningSeconds, 1e-9);

    [Fact]
    public void A_load_change_between_two_positions_splits_the_stroke() =>
        Assert.Equal(
            5 + 5 * 0.125,
            Hoist([new(0, 1000, PositionM: 0), new(5000, LoadKg: 500), new(10_000, PositionM: 10)]).FullLoadSeconds,
            1e-9
        );

    [Fact]
    public void Movement_between_two_positions_belongs_to_the_time_with_the_brake_open()
    {
        List<Sample> events =
        [
            new(0, 0, PositionM: 0, BrakeClosed: Switch.On),
            new(60_000, LoadKg: 1250),
            new(61_000, BrakeClosed: Switch.Off),
            new(98_500, BrakeClosed: Switch.On),
            new(99_000, LoadKg: 0),
            new(99_100, PositionM: 45),
        ];

        Near.Equal(4 / (0.4 * 727_563), Examples.Stacker.Run(events).Damage("hoist/rope"), 1e-5);
    }

    [Fact]
    public void An_open_brake_is_running_even_without_movement()
    {
        var hoist = Hoist([
            new(0, 1000, PositionM: 1, BrakeClosed: Switch.Off),
            new(30_000, PositionM: 1, BrakeClosed: Switch.On),
        ]);

        Assert.Equal((30, 0, 1), (hoist.RunningSeconds, hoist.DistanceM, hoist.Starts));
    }

    [Fact]
    public void A_brake_signal_stuck_at_closed_hides_no_running()
    {
        var hoist = Hoist(
            new MotionScript()
                .RoundTrips(3, 500, 10, 1)
                .Samples.ConvertAll(sample => sample with { BrakeClosed = Switch.On })
        );

        Assert.Equal((60, 60, 6), (Math.Round(hoist.RunningSeconds, 6), Math.Round(hoist.DistanceM, 6), hoist.Starts));
    }

    [Theory]
    [InlineData(SignalSet.Load | SignalSet.Brake, 20)]
    [InlineData(SignalSet.Load | SignalSet.Speed, 10)]
    public void Without_a_position_distance_is_speed_or_rated_speed_times_running_time(
        SignalSet sends,
        double distance
    ) => Assert.Equal(distance, Hoist(new MotionScript(100, sends).MoveTo(10, 0.5).Samples).DistanceM, 1e-9);

    [Fact]
    public void Without_a_position_every_run_passes_one_spot_of_rope_over_all_the_bends()
    {
        var rope = Examples
            .Stacker.Run(new MotionScript(100, SignalSet.Load | SignalSet.Brake).RoundTrips(10, 1250, 1, 1.2))
            .Part("hoist/rope");

        // Three sheaves of weight 1, 2 and 1. The drum's N is from a separate calculation of Feyrer's formula.
        Assert.Equal(20 * 4.5, rope.Figures["bends"]);
        Near.Equal(
            10 / 0.4 * (4 / 727_563.0 + 4 / 2_233_155.0 + 0.5 / 1_369_742 + 0.5 / 4_535_996),
            rope.Measured,
            1e-4
        );
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void A_position_that_jumps_and_comes_straight_back_is_a_fault(int samples)
    {
        var hoist = Hoist([
            .. new MotionScript()
                .MoveTo(5, 1)
                .Samples.Select(
                    (sample, index) => index >= 20 && index < 20 + samples ? sample with { PositionM = 9 } : sample
                ),
        ]);

        Assert.Equal(
            (5, samples, 0),
            (Math.Round(hoist.DistanceM, 9), hoist.Sensors.PositionFaults, hoist.Sensors.Jumps)
        );
    }

    [Fact]
    public void A_position_that_jumps_and_stays_is_missed_movement_at_rated_speed()
    {
        var hoist = Hoist(new MotionScript().Load(500).Wait(1).From(8).Load(1000).Wait(10).Samples);

        Assert.Equal((8, 8, 8, 1), (hoist.DistanceM, hoist.RunningSeconds, hoist.FullLoadSeconds, hoist.Sensors.Jumps));
    }

    [Theory]
    [InlineData(1000, 0)]
    [InlineData(0, 1000)]
    public void Distance_across_a_gap_counts_at_the_higher_load_and_rated_speed(double before, double after)
    {
        var hoist = Hoist([new(0, before, PositionM: 0), new(3_600_000), new(3_600_100, after, PositionM: 6)]);

        Assert.Equal((6, 6, 6), (hoist.DistanceM, hoist.RunningSeconds, hoist.FullLoadSeconds));
    }

    [Theory]
    [InlineData(9999.9999)]
    [InlineData(55)]
    public void While_the_position_sensor_has_failed_the_brake_gives_the_distance(double reading)
    {
        var hoist = Hoist([
            .. new MotionScript(500)
                .RoundTrips(5, 500, 10, 1)
                .Samples.Select((sample, index) => index >= 52 ? sample with { PositionM = reading } : sample),
        ]);

        Assert.Equal((100, SignalSet.Position), (Math.Round(hoist.DistanceM, 6), hoist.Sensors.Failed));
    }

    [Fact]
    public void A_frozen_position_is_noticed_and_the_running_since_it_froze_is_counted()
    {
        var sound = new MotionScript(500).RoundTrips(30, 1250, 45, 1.2).Samples;

        var (truth, frozen) = (
            Examples.Stacker.Run(sound),
            Examples.Stacker.Run(sound.ConvertAll(sample => sample with { PositionM = 3 }))
        );

        Assert.Equal(
            (2700, SignalSet.Position),
            (Math.Round(frozen.Motions[0].DistanceM, 6), frozen.Motions[0].Sensors.Frozen)
        );
        Assert.All(truth.Components, part =>
            Assert.True(frozen.Damage(part.Id) >= part.Measured * (1 - 1e-9), part.Id)
        );
    }

    [Fact]
    public void Noise_behind_a_closed_brake_does_not_join_two_runs() =>
        Assert.Equal(
            2,
            Hoist([
                new(0, 0, PositionM: 1, BrakeClosed: Switch.Off),
                new(5000, PositionM: 3, BrakeClosed: Switch.On),
                new(20_000, PositionM: 3.001, BrakeClosed: Switch.Off),
                new(25_000, PositionM: 5, BrakeClosed: Switch.On),
            ]).Starts
        );

    [Fact]
    public void Sliding_after_the_brake_closes_is_no_start_and_hides_none()
    {
        List<Sample> slide =
        [
            new(0, 0, PositionM: 1, BrakeClosed: Switch.Off),
            new(5000, PositionM: 3, BrakeClosed: Switch.On),
            new(5300, PositionM: 3.08),
        ];

        Assert.Equal(1, Hoist(slide).Starts);
        Assert.Equal(
            2,
            Hoist([.. slide, new(5400, PositionM: 3.1, BrakeClosed: Switch.Off), new(6400, PositionM: 4)]).Starts
        );
        Assert.Equal(2, Hoist([.. slide, new(15_000, PositionM: 3.08), new(16_000, PositionM: 2.5)]).Starts);
    }

    [Fact]
    public void Switching_off_closes_the_brake()
    {
        var hoist = Hoist([
            new(0, 500, BrakeClosed: Switch.Off),
            new(10_000, Powered: Switch.Off),
            new(70_000),
            new(130_000),
        ]);

        Assert.Equal(10, hoist.RunningSeconds);
    }

    private static MotionTotals Hoist(List<Sample> samples) => Machine.Run(samples).Motions[0];
}
