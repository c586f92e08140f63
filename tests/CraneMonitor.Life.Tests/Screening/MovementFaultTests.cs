using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Tests.Screening;

public class MovementFaultTests
{
    private static readonly PolledHoist Hoist = PolledHoist.Medium;
    private static readonly Machine Crane = Hoist.Machine();

    [Theory]
    [InlineData(0.002, true)]
    [InlineData(0.005, true)]
    [InlineData(0.012, true)]
    [InlineData(0.005, false)]
    public void A_noisy_position_at_rest_is_no_movement(double deviation, bool sendsBrake) => Rig.ForSeeds(10, random =>
        {
            var parked = Hoist
                .Play([new(600, 0.5)], hertz: 20)
                .Changed(sample =>
                    sample with
                    {
                        PositionM = 3 + deviation * PolledHoist.Gaussian(random),
                        BrakeClosed = sendsBrake ? Switch.On : Switch.NotSent,
                    }
                );

            var hoist = Crane.Analyze(parked).Hoist();

            Assert.InRange(hoist.Starts, 0, 2);
            Assert.InRange(hoist.DistanceM, 0, 0.5);
            Assert.Empty(hoist.Warnings);
        });

    [Fact]
    public void A_noisy_position_takes_nothing_off_real_strokes()
    {
        var random = new Random(1);
        var noisy = Hoist
            .Work(10, hertz: 20)
            .Changed(sample => sample with { PositionM = sample.PositionM + 0.005 * PolledHoist.Gaussian(random) });

        var hoist = Crane.Analyze(noisy).Hoist();

        Near.Equal(160, hoist.DistanceM, 0.02);
        Assert.InRange(hoist.Starts, 40, 42);
    }

    [Theory]
    [InlineData("small", 1, 0)]
    [InlineData("medium", 0.2, 0)]
    [InlineData("medium", 1, 0)]
    [InlineData("medium", 10, 2)]
    [InlineData("large", 10, 15)]
    public void A_contactor_drive_stops_from_the_speed_of_its_run(string size, double hertz, int brakeLateBy)
    {
        var hoist = PolledHoist.Named(size);
        var polled = hoist.Work(10, hertz);
        var late = polled
            .Skip(brakeLateBy)
            .Zip(polled, (sample, before) => sample with { BrakeClosed = before.BrakeClosed });

        // With a speed signal and no polling, each stop is from exactly the rated speed.
        var exact = hoist
            .Work(10, hertz: 10)
            .Changed(sample => sample with { SpeedMps = sample.BrakeClosed == Switch.Off ? hoist.Speed : 0 });
        Near.Equal(
            hoist.Machine().Run(exact).Damage("hoist/brake"),
            hoist.Machine("contactor").Run(late).Damage("hoist/brake"),
            0.02
        );
    }

    [Theory]
    [InlineData("brake inverted", DoubtKind.BrakeInverted, "brake released")]
    [InlineData("brake stuck open", DoubtKind.BrakeStuckOpen, "contact is stuck")]
    [InlineData("brake stuck closed", DoubtKind.BrakeStuckClosed, "contact is stuck")]
    [InlineData("millimetres", DoubtKind.PositionImpossible, "millimetres")]
    [InlineData("feet", DoubtKind.PositionTooFast, "feet")]
    [InlineData("a hundredth", DoubtKind.PositionScale, "scale or unit")]
    [InlineData("negated", DoubtKind.PositionImpossible, "wrong way")]
    [InlineData("from the top", DoubtKind.PositionReversed, "other end")]
    [InlineData("position frozen", DoubtKind.PositionFrozen, "coupling")]
    [InlineData("speed halved", DoubtKind.SpeedDisagrees, "unit or scale")]
    [InlineData("speed stuck", DoubtKind.SpeedStuck, "stuck")]
    public void Signals_that_contradict_each_other_are_not_ok_and_the_cause_is_named(
        string fault,
        DoubtKind kind,
        string cause
    )
    {
        var hoist = Hoist with { StrokeM = 2.5 };
        var faulty = hoist
            .Work(30)
            .Changed(sample =>
                fault switch
                {
                    "brake inverted" => sample with
                    {
                        BrakeClosed = sample.BrakeClosed == Switch.On ? Switch.Off : Switch.On,
                    },
                    "brake stuck open" => sample with { BrakeClosed = Switch.Off },
                    "brake stuck closed" => sample with { BrakeClosed = Switch.On },
                    "millimetres" => sample with { PositionM = 1000 * sample.PositionM },
                    "feet" => sample with { PositionM = sample.PositionM / 0.3048 },
                    "a hundredth" => sample with { PositionM = sample.PositionM / 100 },
                    "negated" => sample with { PositionM = -sample.PositionM - 1 },
                    "from the top" => sample with { PositionM = 12 - sample.PositionM },
                    "position frozen" => sample with { PositionM = 2 },
                    "speed halved" => sample with { SpeedMps = sample.BrakeClosed == Switch.Off ? 0.1 : 0 },
                    _ => sample with { SpeedMps = 0.2 },
                }
            );

        var life = Crane.Analyze(faulty);

        var doubt = Assert.Single(life.Hoist().Doubts);
        Assert.Equal((kind, true, Status.Unknown), (doubt.Kind, doubt.IsSensorFault, life.Status));
        Assert.Contains(cause, doubt.Cause);
        Assert.InRange(doubt.TraceTo, doubt.From, Faulty.At(faulty[^1].Time + Faulty.Hour));
    }

    [Fact]
    public void An_inverted_brake_is_read_the_right_way_round_once_it_is_found()
    {
        var sound = Hoist.Work(100);
        var inverted = sound.Changed(sample =>
            sample with
            {
                BrakeClosed = sample.BrakeClosed == Switch.On ? Switch.Off : Switch.On,
            }
        );

        Assert.InRange(Crane.Analyze(inverted).LowestShareOf(Crane.Analyze(sound)), 0.97, 1.01);
    }

    [Fact]
    public void A_wrong_scale_that_was_mended_withholds_ok_until_it_is_left_out_or_checked()
    {
        var mendedAt = Hoist.Work(20).Count;
        var samples = Hoist
            .Work(30)
            .Changed(sample => sample with { PositionM = 1 + (sample.PositionM - 1) / 100 }, to: mendedAt - 10);
        var leftOut = new LeaveOut(Faulty.At(samples[0].Time), Faulty.At(samples[mendedAt - 10].Time), "position_m");

        var corrected = Crane.With(samples, Faulty.Recorded(leftOut, samples[^1].Time));

        Assert.Equal((Status.Unknown, Status.Ok), (Crane.Analyze(samples).Status, corrected.Status));
        Near.Equal(30 * 4 * 4, corrected.Hoist().DistanceM);
        Assert.Equal(
            Status.Ok,
            Crane.With(samples, Faulty.Recorded(new DoubtChecked(DoubtKind.PositionScale), samples[^1].Time)).Status
        );
    }

    [Theory]
    [InlineData("steps of 0.1 m")]
    [InlineData("refreshed every 5 s")]
    public void A_coarse_position_is_no_fault(string coarse)
    {
        var random = new Random(1);
        var sound = Hoist.Work(10);

        var samples = sound.Select(
            (sample, index) =>
                sample with
                {
                    PositionM =
                        coarse == "steps of 0.1 m"
                            ? Math.Round(sample.PositionM + 0.05 + 0.002 * PolledHoist.Gaussian(random), 1)
                            : sound[index / 10 * 10].PositionM,
                }
        );

        Assert.Empty(Crane.Analyze(samples).Doubts());
    }

    [Fact]
    public void A_run_to_zero_that_ends_with_the_power_is_no_reset()
    {
        var script = new MotionScript(0).From(6).Wait(20).MoveTo(0, 0.2).Silence(60, Switch.Off);

        Assert.Empty(Crane.Analyze(script.Samples).Doubts());
    }

    [Fact]
    public void An_encoder_that_comes_back_at_zero_is_pointed_out()
    {
        var script = new MotionScript().From(1).MoveTo(6, 0.2).Wait(5).Silence(60, Switch.Off).From(0).Wait(5);

        var life = Crane.Analyze(script.Samples);

        Assert.Equal((DoubtKind.EncoderReset, Status.Unknown), (life.Doubts()[0], life.Status));
    }
}
