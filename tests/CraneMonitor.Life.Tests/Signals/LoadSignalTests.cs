using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Tests.Signals;

/// <summary>
/// On a hoist of 1,000 kg with no dead mass, full-load seconds are running seconds times (load/1000)³.
/// </summary>
public class LoadSignalTests
{
    private static readonly Machine Machine = Rig.Hoist("kind: working-period");

    [Theory]
    [InlineData(51, 1.0, 1)]
    [InlineData(50, 5.0, 0)]
    [InlineData(900, 0.9, 0)]
    public void A_lift_needs_over_5_percent_for_a_second(double kg, double seconds, int lifts) =>
        Assert.Equal(lifts, Hoist(new MotionScript().Wait(1).Load(kg).Wait(seconds).Load(0).Wait(1).Samples).Lifts);

    [Theory]
    [InlineData(25, 1)]
    [InlineData(24, 2)]
    public void A_lift_ends_only_below_half_of_that(double dip, int lifts) =>
        Assert.Equal(
            lifts,
            Hoist(new MotionScript().Load(500).Wait(2).Load(dip).Wait(1).Load(500).Wait(2).Samples).Lifts
        );

    [Theory]
    [InlineData(116, 2, 0)] // 1,900 kg at 0.6 m/s², for the 2 s of the ramp
    [InlineData(116, 3, 1)]
    [InlineData(300, 1, 1)]
    public void An_empty_carriage_that_gathers_speed_is_no_lift(double kg, double seconds, int lifts) =>
        Assert.Equal(
            lifts,
            Examples.Stacker.Run(new MotionScript().Wait(1).Load(kg).Wait(seconds).Load(0).Wait(1)).Motions[0].Lifts
        );

    [Fact]
    public void Lifts_are_banded_by_their_highest_load() =>
        Assert.Equal(
            [0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 1],
            Hoist(
                new MotionScript()
                    .Load(200)
                    .Wait(2)
                    .Load(500)
                    .Wait(1)
                    .Load(0)
                    .Wait(1)
                    .Load(1000)
                    .Wait(2)
                    .Load(0)
                    .Wait(1)
                    .Load(2900)
                    .Wait(2)
                    .Samples
            ).LiftsByLoad
        );

    [Theory]
    [InlineData(-40, 0, 0)] // tare drift
    [InlineData(-250, 0, 0)]
    [InlineData(-251, 10, 101)]
    [InlineData(3000, 270, 0)] // a real overload
    [InlineData(3001, 10, 101)]
    [InlineData(double.NaN, 10, 0)] // never sent
    public void Only_an_impossible_load_is_a_fault_and_then_rated_load_counts(
        double reading,
        double fullLoadSeconds,
        int faults
    )
    {
        var hoist = Hoist(new MotionScript().Load(reading).MoveTo(10, 1).Samples);

        Assert.Equal(fullLoadSeconds, hoist.FullLoadSeconds, 1e-9);
        Assert.Equal(faults, hoist.Sensors.LoadFaults);
    }

    [Theory]
    [InlineData(4, 10 * 0.125, 0)]
    [InlineData(6, 4 * 0.125 + 6, 6)]
    public void A_blip_holds_the_load_and_a_failure_counts_at_rated_from_its_start(
        double faultySeconds,
        double fullLoadSeconds,
        double assumedSeconds
    )
    {
        var hoist = Hoist(
            new MotionScript()
                .Load(500)
                .MoveTo(2, 1)
                .Load(-999.25)
                .MoveTo(2 + faultySeconds, 1)
                .Load(500)
                .MoveTo(10, 1)
                .Samples
        );

        Assert.Equal(fullLoadSeconds, hoist.FullLoadSeconds, 1e-9);
        Assert.Equal(assumedSeconds, hoist.Sensors.AssumedLoadSeconds, 1e-9);
    }

    [Fact]
    public void A_sensor_that_fails_under_an_overload_keeps_the_overload() =>
        Assert.Equal(
            10 * 8,
            Hoist(new MotionScript().Load(2000).MoveTo(2, 1).Load(9999.9999).MoveTo(10, 1).Samples).FullLoadSeconds,
            1e-9
        );

    [Theory]
    [InlineData(29, 580 * 0.001, SignalSet.None)]
    [InlineData(31, 620, SignalSet.Load)]
    public void A_load_unchanged_through_60_runs_counts_at_rated_for_all_that_time(
        int trips,
        double fullLoadSeconds,
        SignalSet frozen
    )
    {
        var hoist = Hoist(
            new MotionScript(1000)
                .RoundTrips(trips, 100, 10, 1)
                .Samples.ConvertAll(sample => sample with { LoadKg = 100 })
        );

        Near.Equal(fullLoadSeconds, hoist.FullLoadSeconds, 1e-9);
        Assert.Equal((frozen, 2 * trips), (hoist.Sensors.Frozen, hoist.Starts));
    }

    [Fact]
    public void A_load_unchanged_through_an_hour_of_a_few_long_runs_counts_at_rated_too()
    {
        var slow = new MotionScript(1000).RoundTrips(10, 100, 10, 0.05).Samples;

        var hoist = Hoist(slow.ConvertAll(sample => sample with { LoadKg = 100 }));

        Assert.Equal(SignalSet.Load, hoist.Sensors.Frozen);
        Near.Equal(20 * 200, hoist.FullLoadSeconds, 1e-9);
    }

    [Fact]
    public void Rope_pull_gives_the_load_through_the_reeving()
    {
        // 16.2504 kN is 1,250 kg on the stacker: 3,150·9.81/(2·0.950796).
        var totals = Examples.Stacker.Run(
            new MotionScript(0, SignalSet.Force | SignalSet.Position).Load(16.2504).Wait(2)
        );

        Near.Equal(1250, totals.Motions[0].HighestLoadKg, 1e-4);
    }

    private static MotionTotals Hoist(List<Sample> samples) => Machine.Run(samples).Motions[0];
}
