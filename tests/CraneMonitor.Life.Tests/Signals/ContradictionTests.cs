using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Tests.Signals;

/// <summary>Signals that are possible one by one, but cannot all be true. None may lower a figure, or leave a zero looking healthy.</summary>
public class ContradictionTests
{
    private const SignalSet All = SignalSet.Load | SignalSet.Movement;

    // Twenty round trips of the stacker.
    private const double Rope = 0.2 * 1.8222e-3;
    private static readonly Machine Stacker = Examples.Stacker;

    [Theory]
    [InlineData("position and speed stuck")]
    [InlineData("position jitters")]
    [InlineData("no position, speed stuck")]
    [InlineData("no position in every second trip")]
    [InlineData("position only at the bottom")]
    public void Running_that_the_position_misses_is_counted_blind(string fault)
    {
        var samples = Trips(All)
            .Select(
                (sample, index) =>
                    fault switch
                    {
                        "position and speed stuck" => sample with { PositionM = 10, SpeedMps = 0 },
                        "position jitters" => sample with { PositionM = 10 + index % 2 * 0.001 },
                        "no position, speed stuck" => sample with { PositionM = double.NaN, SpeedMps = 0 },
                        "no position in every second trip" => sample with
                        {
                            PositionM =
                                (sample.Time - MotionScript.Monday) / 81_000 % 2 == 0 || sample.PositionM == 0
                                    ? sample.PositionM
                                    : double.NaN,
                        },
                        _ => sample with { PositionM = sample.PositionM == 0 ? 0 : double.NaN, SpeedMps = double.NaN },
                    }
            );

        var life = Stacker.Analyze(samples);

        Near.Equal(1800, life.Motions["hoist"].DistanceM);
        Assert.InRange(life.Part("hoist/rope").Consumed, Rope, 2 * Rope);
        Assert.Contains(life.Motions["hoist"].Warnings, warning => warning.Contains("position was not known"));
    }

    [Fact]
    public void A_brake_that_never_reports_opening_still_stops_every_run() =>
        Assert.Equal(
            40,
            Stacker
                .Run(Trips(All).ConvertAll(sample => sample with { BrakeClosed = Switch.On }))
                .Part("hoist/brake")
                .Figures["operations"]
        );

    [Fact]
    public void Lifts_with_no_sign_of_movement_make_the_moving_parts_unknown()
    {
        var life = Stacker.Analyze(
            Trips(SignalSet.Load | SignalSet.Position).ConvertAll(sample => sample with { PositionM = 10 })
        );

        Assert.Equal(
            (Status.Unknown, Status.Ok),
            (life.Part("hoist/rope").Status, life.Part("hoist/sheave-axle").Status)
        );
    }

    [Fact]
    public void A_null_marker_does_not_make_a_frozen_load_fresh()
    {
        var script = new MotionScript(1000);
        for (var third = 0; third < 3; third++)
        {
            script.RoundTrips(120, 0, 10, 1).Load(-999.25).Wait(10);
        }

        Near.Equal(7200, Rig.Hoist("kind: working-period").Run(script).Motions[0].FullLoadSeconds, 1e-9);
    }

    [Theory]
    [InlineData(1000)]
    [InlineData(60_000)]
    public void A_coarse_clock_loses_no_stroke(int resolution)
    {
        var exact = new MotionScript(resolution == 1000 ? 100 : 0).RoundTrips(20, 1250, 12, 1.2, rest: 20).Samples;
        var (merger, coarse) = (new SameTimeMerger(), new List<Sample>());
        exact.ForEach(sample =>
            coarse.AddRange(
                merger.Push(sample with { Time = sample.Time / resolution * resolution }, out var done) ? [done] : []
            )
        );
        coarse.AddRange(merger.Flush(out var last) ? [last] : []);

        var (truth, totals) = (Stacker.Run(exact), Stacker.Run(coarse));

        Assert.Equal((20, 480), (totals.Motions[0].Lifts, Math.Round(totals.Motions[0].DistanceM, 6)));
        Near.Equal(truth.Damage("hoist/rope"), totals.Damage("hoist/rope"), 1e-9);
        Assert.InRange(
            totals.Damage("hoist/working-period") / truth.Damage("hoist/working-period"),
            0.999,
            resolution == 1000 ? 1.01 : 2
        );
    }

    [Fact]
    public void A_girder_counts_at_its_worst_while_the_trolley_is_silent()
    {
        var hoist = new MotionScript(1000).Wait(1).RoundTrips(40, 1000, 1, 0.06).Samples;

        var totals = Examples
            .Load("garage-1t")
            .Run(hoist, [new Sample(hoist[0].Time, PositionM: 0), new Sample(hoist[^1].Time, PositionM: 0)]);

        Near.Equal(40 * Math.Pow(34.421 / 80, 3) / 2e6, totals.Damage("bridge/girder"), 0.02);
    }

    [Fact]
    public void An_idle_minute_is_no_ground_for_calling_ninety_silent_days_healthy() =>
        Assert.Equal(
            Status.Unknown,
            Stacker.Analyze(new MotionScript(1000).Wait(60).Silence(90 * 86_400).Samples).Part("hoist/rope").Status
        );

    [Theory]
    [InlineData(360, 360)]
    [InlineData(86_400, 0)] // the gateway died in a run: that is a gap, and is estimated
    public void A_long_run_between_two_brake_events_counts(int seconds, double running) =>
        Assert.Equal(
            running,
            Examples
                .Nameplate.Run([
                    new Sample(0, 3200, BrakeClosed: Switch.Off),
                    new Sample(seconds * 1000L, BrakeClosed: Switch.On),
                ])
                .Motions[0]
                .FullLoadSeconds,
            1e-9
        );

    [Fact]
    public void A_lift_after_switching_off_ends_the_explanation() =>
        Assert.Equal(
            120,
            Stacker
                .Analyze(
                    new MotionScript(1000)
                        .Silence(3600, Switch.Off)
                        .Load(1000)
                        .Wait(5)
                        .Load(0)
                        .Silence(120 * 3600)
                        .Samples
                )
                .Motions["hoist"]
                .GapH
        );

    [Theory]
    [InlineData(-50)]
    [InlineData(50)]
    public void An_emergency_stop_counts_from_full_speed_whether_it_is_reported_before_the_brake_or_after(int offset)
    {
        var script = new MotionScript().Load(1250).From(10).MoveTo(7, 0.3);
        var stopped = script.Time;

        var brake = Stacker
            .Run(script.Wait(5).Samples.Append(new Sample(stopped + offset, Estop: Switch.On)))
            .Part("hoist/brake");

        // ½·0.4459·161.14²·600/(600 − 242.03)
        Near.Equal(9.703, brake.Figures["highest_work_kj"], 1e-3);
    }

    [Fact]
    public void With_no_load_measured_there_are_no_figures_at_the_highest_load() =>
        Assert.Empty(
            Stacker
                .Analyze(new MotionScript().Wait(1).Load(-999.25).MoveTo(10, 1).Samples)
                .Part("hoist/drum-shaft")
                .AtHighestLoad
        );

    private static List<Sample> Trips(SignalSet sends) =>
        new MotionScript(500, sends).RoundTrips(20, 1250, 45, 1.2).Samples;
}
