using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Telemetry;
using static CraneMonitor.Simulator.Tests.Styles;

namespace CraneMonitor.Simulator.Tests;

public class DutyTests
{
    public static TheoryData<string> Machines => All;

    [Theory]
    [MemberData(nameof(Machines))]
    public void Cycles_and_loads_follow_the_duty(string style)
    {
        var simulation = Simulate(style);
        var machine = simulation.Machine;
        var tracks = simulation.Planner.Rig.Lifting.Select(axis => simulation.Truth(axis.Lead, 21)).ToList();

        // Winches that pull together begin within seconds, and make one cycle.
        var starts = tracks
            .SelectMany(track => track.Loads)
            .Where(change => change.From == 0)
            .Select(change => change.Start)
            .Order()
            .ToList();
        var cycles = starts.Zip(starts.Skip(1)).Count(pair => pair.Second - pair.First > 3000) + 1;
        var loads = tracks[0]
            .Loads.Where(change => change.To > 0)
            .Select(change =>
                change.To
                / tracks[0].Axis.CapacityAt(tracks[0].Runs[tracks[0].RunAt(change.Start)].At(change.End).Position)
            )
            .ToList();

        Near.Equal(machine.Duty.CyclesPerHour, cycles / (21 * 24 * machine.WorkingHours.Share), 0.08);
        Near.Equal(machine.Duty.TypicalLoad, loads.Average(), 0.08);
        Assert.InRange(loads.Max(), 0.8, 1);
    }

    [Theory]
    [MemberData(nameof(Machines))]
    public void Both_densities_give_the_distance_really_run_and_the_same_life(string style)
    {
        var simulation = Simulate(style);
        var days = style == "stacker-1250" ? 0.25 : 0.5;
        var (live, sparse) = (simulation.Pass(days, Density.Live), simulation.Pass(days, Density.Sparse));

        // After an inverter's ramp a brake does no work, and what is booked is the encoder's noise. Its operations can be compared.
        Assert.All(live.Components.Zip(sparse.Components), pair =>
            Near.Equal(
                pair.First.Figures.GetValueOrDefault("operations", pair.First.Measured),
                pair.Second.Figures.GetValueOrDefault("operations", pair.Second.Measured),
                0.04
            )
        );
        foreach (var motion in simulation.Machine.Motions)
        {
            var truth = simulation.Truth(motion, days);
            Assert.NotEmpty(truth.Runs);
            Near.Equal(truth.Distance(), live.Motions[motion.Index].DistanceM);
            Near.Equal(truth.Distance(), sparse.Motions[motion.Index].DistanceM);
            Near.Equal(live.Motions[motion.Index].HighestLoadKg, sparse.Motions[motion.Index].HighestLoadKg, 0.02);
            Assert.InRange(
                sparse.Motions[motion.Index].Samples,
                0,
                60 * truth.Lifts() + 4 * truth.Runs.Count + 360 * days
            );
        }
    }

    [Theory]
    [InlineData("inverter")]
    [InlineData("contactor")]
    [InlineData("crank")]
    [InlineData("winches")]
    public void The_life_pass_finds_every_lift(string style)
    {
        var simulation = Simulate(style);
        var lifts = simulation.Truth(simulation.Machine.Motions[0], 0.5).Lifts();

        Assert.Equal(
            [lifts, lifts],
            [simulation.Pass(0.5, Density.Live).Motions[0].Lifts, simulation.Pass(0.5, Density.Sparse).Motions[0].Lifts]
        );
    }

    [Fact]
    public void Intensity_scales_the_work_and_nights_are_quieter()
    {
        var machine = Of("nameplate-3200");
        var lifts = new MachineSimulation(machine, Prague, new() { Intensity = 0.5 })
            .Truth(machine.Motions[0], 21)
            .Loads.Where(change => change.From == 0)
            .Select(change => TimeZoneInfo.ConvertTime(DateTimeOffset.FromUnixTimeMilliseconds(change.Start), Prague))
            .ToList();

        Near.Equal(5 * 24 * 21, lifts.Count, 0.08);
        Assert.True(lifts.Count(time => time.Hour == 2) < 0.8 * lifts.Count(time => time.Hour == 14));
        Assert.True(
            lifts.CountBy(time => time.Date).Take(20).Select(day => day.Value).ToList() is var days
                && days.Max() > 1.2 * days.Min()
        );
    }

    [Fact]
    public void Overloads_and_emergency_stops_come_at_their_rates()
    {
        var simulation = new MachineSimulation(
            Of("inverter"),
            Prague,
            new() { OverloadsPerWeek = 40, EmergencyStopsPerWeek = 20 }
        );
        var truth = simulation.Truth(simulation.Machine.Motions[0], 28);
        var overloads = truth.Loads.Select(change => change.To).Where(load => load > 1).ToList();
        var stops = truth.Runs.Count(run => run.EmergencyMs > 0);

        // Three standard deviations of a Poisson count.
        Assert.InRange(overloads.Count, 160 - 38, 160 + 38);
        Assert.InRange(stops, 80 - 27, 80 + 27);
        Assert.All(overloads, load => Assert.InRange(load, 1.15, 1.3));
        Assert.Equal(stops, simulation.Pass(28, Density.Sparse).Motions[0].EmergencyStops);
    }

    [Fact]
    public void Synchronised_winches_stay_level_and_share_the_load_unevenly()
    {
        var pairs = Simulate("stacker-1250")
            .Samples(Monday, Monday.AddHours(1))
            .Where(sample => sample.Motion < 2)
            .Select(sample => sample.Sample)
            .Chunk(2)
            .ToList();

        Assert.All(pairs, pair =>
            Assert.True(pair[0].Time == pair[1].Time && Math.Abs(pair[0].PositionM - pair[1].PositionM) < 0.0031)
        );
        Assert.InRange(pairs.Sum(pair => pair[1].LoadKg) / pairs.Sum(pair => pair[0].LoadKg), 0.95, 0.99);
    }

    [Fact]
    public void Unsynchronised_winches_pull_together_and_alone()
    {
        var simulation = Simulate("winches");
        var (left, right) = (
            simulation.Truth(simulation.Machine.Motions[0], 3),
            simulation.Truth(simulation.Machine.Motions[1], 3)
        );
        var together = left.Loads.Count(change => change.From == 0 && right.LoadAt(change.Start + 5000).To > 0);

        Assert.InRange(together / (double)left.Lifts(), 0.3, 0.7);
    }

    [Fact]
    public void The_load_cell_feels_the_acceleration_of_load_and_dead_mass()
    {
        var simulation = Simulate("stacker-1250");
        var truth = simulation.Truth(simulation.Machine.Motions[0], 0.25);
        var run = truth.Runs.First(run => run is { Peak: > 1.19, Seconds: > 8 } && truth.LoadAt(run.Start).To > 0);
        var load = 1250 * truth.LoadAt(run.Start).To;

        Near.Equal(
            (load + 1900) * 0.6 / 9.81,
            Between(simulation, run.Start + 1000, run.Start + 2000).Average(sample => sample.LoadKg) - load,
            0.05
        );
        Assert.Contains(Between(simulation, run.Stop + 100, run.Stop + 1000), sample => sample.LoadKg > load + 20);
        Assert.All(Between(simulation, run.Start + 6000, run.Start + 6500), sample =>
            Assert.Equal(load, sample.LoadKg, 8.0)
        );
    }

    [Theory]
    [InlineData("inverter", Drive.Inverter)]
    [InlineData("winches", Drive.Contactor)]
    public void Only_a_contactor_closes_the_brake_at_speed(string style, Drive drive)
    {
        var simulation = Simulate(style);
        var run = simulation.Truth(simulation.Machine.Motions[0], 1).Runs[0];
        var closed = Between(simulation, run.Close, run.End + 500);

        Assert.All(closed, sample => Assert.Equal(Switch.On, sample.BrakeClosed));
        Assert.Equal(drive == Drive.Contactor, Math.Abs(closed[^1].PositionM - closed[0].PositionM) > 0.01);
    }

    private static List<Sample> Between(MachineSimulation simulation, long from, long to) =>
        [
            .. simulation
                .Samples(DateTimeOffset.FromUnixTimeMilliseconds(from), DateTimeOffset.FromUnixTimeMilliseconds(to))
                .Where(sample => sample.Motion == 0)
                .Select(sample => sample.Sample),
        ];
}
