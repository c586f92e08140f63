using CraneMonitor.Life;
using CraneMonitor.Life.Telemetry;
using CsCheck;
using static CraneMonitor.Simulator.Tests.Styles;

namespace CraneMonitor.Simulator.Tests;

public class StreamTests
{
    public static TheoryData<string> Machines => All;

    [Theory]
    [MemberData(nameof(Machines))]
    public void A_restarted_simulation_carries_on_with_the_same_samples(string style)
    {
        var dice = new Random(1);
        foreach (var density in new[] { Density.Live, Density.Sparse, Density.Live, Density.Sparse })
        {
            var (seed, from) = (
                dice.Next(),
                Monday.AddHours(style == "winches" ? 1 : 9).AddMilliseconds(dice.Next(7_200_000))
            );
            var whole = Simulate(style, seed).Samples(from, from.AddMinutes(70), density).ToList();
            var cut = DateTimeOffset.FromUnixTimeMilliseconds(whole[dice.Next(whole.Count)].Sample.Time + dice.Next(2));

            Assert.True(
                whole.SequenceEqual([
                    .. Simulate(style, seed).Samples(from, cut, density),
                    .. Simulate(style, seed).Samples(cut, from.AddMinutes(70), density),
                ])
            );
            Assert.False(whole.SequenceEqual(Simulate(style, seed + 1L).Samples(from, from.AddMinutes(70), density)));
        }
    }

    [Fact]
    public void Any_machine_stays_within_its_travel_and_speed_and_shows_no_fault_where_history_turns_live()
    {
        var files =
            from drive in Gen.OneOf("inverter", "contactor", "manual")
            from rating in Gen.OneOf(
                "rated_load: 10 kg",
                "rated_load: 500 t, dead_mass: 20 t",
                "rated_load: 1 t, dead_mass: 2 t",
                "rated_force: 5 kN"
            )
            from speed in Gen.OneOf("0.02", "0.3", "4")
            from travel in Gen.OneOf("0.5", "9", "900")
            from cycles in Gen.OneOf(2, 30, 1000)
            from twin in Gen.OneOf("", ", level_with: a")
            let common = $"speed: {speed} m/s, travel: {travel} m, lowest_position: -3 m, drive: {drive}"
            select $$"""
                duty: { cycles_per_hour: {{cycles}} }
                motions:
                  a: { {{rating}}, group: M4, {{common}} }
                  b: { {{rating}}, group: M4, {{common}}{{twin}} }
                  c: { {{common}} }
                """;
        var pcg = PCG.Parse("0000000000aa");
        for (var trial = 0; trial < 60; trial++)
        {
            var (yaml, seed, cutMs) = Gen.Select(files, Gen.Long, Gen.Int[0, 900_000]).Generate(pcg, null, out _);
            var machine = Parse("any", yaml);
            var simulation = new MachineSimulation(
                machine,
                Prague,
                new()
                {
                    Seed = seed,
                    OverloadsPerWeek = 100,
                    EmergencyStopsPerWeek = 100,
                }
            );
            var cut = Monday.AddMinutes(110).AddMilliseconds(cutMs);
            List<MotionSample> samples =
            [
                .. simulation.Samples(Monday, cut, Density.Sparse),
                .. simulation.Samples(cut, cut.AddMinutes(15)),
            ];

            Assert.All(Pass(machine, samples).Motions, totals =>
                Assert.True(
                    totals
                        is {
                            Coverage.Gaps: 0,
                            Sensors: { Jumps: 0, LoadFaults: 0, PositionFaults: 0, SpeedFaults: 0 }
                        },
                    $"{totals}\n{yaml}"
                )
            );
            foreach (var motion in machine.Motions)
            {
                var own = samples
                    .Where(sample => sample.Motion == motion.Index)
                    .Select(sample => sample.Sample)
                    .ToList();
                var fastest = motion.Speed * (yaml.Contains("manual", StringComparison.Ordinal) ? 2.2 : 1);
                Assert.True(
                    own.TrueForAll(sample => sample.PositionM >= -3 && sample.PositionM <= motion.Travel - 3),
                    yaml
                );
                Assert.True(
                    own.Zip(own.Skip(1), (a, b) =>
                            b.Time > a.Time
                            && Math.Abs(b.PositionM - a.PositionM) <= fastest * (b.Time - a.Time) / 1000 + 0.0045
                        )
                        .All(ok => ok),
                    yaml
                );
            }
        }
    }

    [Fact]
    public void The_gateway_says_that_the_power_is_off_and_is_silent_until_the_next_shift_across_a_clock_change()
    {
        var simulation = Simulate("contactor");
        var samples = simulation.Samples(Monday.AddDays(4), Monday.AddDays(8), Density.Sparse).ToList();
        var hoist = samples.Where(sample => sample.Motion == 0).Select(sample => sample.Sample).ToList();
        var silences = hoist.Zip(hoist.Skip(1)).Where(pair => pair.Second.Time - pair.First.Time > 240_000).ToList();

        // Friday 15:30 to Saturday 08:00 at UTC+1, and Saturday 12:00 to Monday 07:00 at UTC+2.
        Assert.Equal(
            [(Utc(27, 14.5) - 1, Utc(28, 7)), (Utc(28, 11) - 1, Utc(30, 5))],
            silences.Select(pair => (pair.First.Time, pair.Second.Time))
        );
        Assert.All(silences, pair => Assert.Equal((Switch.Off, Switch.On), (pair.First.Powered, pair.Second.Powered)));
        Assert.All(Pass(simulation.Machine, samples).Motions, motion => Assert.Equal(0, motion.Coverage!.GapSeconds));

        static long Utc(int day, double hours) =>
            new DateTimeOffset(2026, 3, day, 0, 0, 0, TimeSpan.Zero).AddHours(hours).ToUnixTimeMilliseconds();
    }

    [Fact]
    public void A_parked_machine_sends_a_noisy_sample_every_30_seconds_and_uses_no_life()
    {
        var simulation = new MachineSimulation(Of("stacker-1250"), Prague, new() { Intensity = 0 });
        var samples = simulation.Samples(Monday, Monday.AddDays(1)).ToList();
        var totals = Pass(simulation.Machine, samples);

        Assert.Equal(3 * 2880, samples.Count);
        Assert.True(samples.Where(sample => sample.Motion == 0).DistinctBy(sample => sample.Sample.LoadKg).Count() > 2);
        Assert.All(totals.Components, component => Assert.Equal(0, component.Measured));
        Assert.All(totals.Motions, motion => Assert.Equal((0, 0, 0), (motion.Lifts, motion.Starts, motion.DistanceM)));
    }

    [Fact]
    public void A_motion_sends_only_what_its_file_says()
    {
        var machine = Parse(
            "blind",
            "motions: { hoist: { rated_load: 1 t, speed: 0.1 m/s, group: M3, sends: [load_kg, brake_closed] } }"
        );

        Assert.Equal(
            SignalSet.Load | SignalSet.Brake,
            new MachineSimulation(machine, Prague).Pass(0.1, Density.Live).Motions[0].Sensors.Seen
        );
        Assert.False(Simulate("contactor").Pass(1, Density.Sparse).Motions[0].Sensors.Seen.HasFlag(SignalSet.Position));
    }

    [Fact]
    public void The_csv_has_a_row_for_each_sample_and_leaves_unsent_signals_empty()
    {
        var (simulation, from) = (Simulate("stacker-1250"), Monday.AddHours(10));
        using var text = new StringWriter();
        var count = PlainCsv.Write(text, simulation, from, from.AddMinutes(5));
        var lines = text.ToString().TrimEnd('\n').Split('\n');

        Assert.Equal("ts,motion,load_kg,position_m,brake_closed,estop,powered", lines[0]);
        Assert.Matches(@"^2026-03-23T09:00:00\.000Z,hoist,-?\d,2\.\d{1,3},true,false,true$", lines[1]);
        Assert.Matches(@"^2026-03-23T09:00:00\.000Z,travel,,4\.\d{1,3},true,,true$", lines[3]);
        Assert.Equal([count, count], [lines.Length - 1L, simulation.Samples(from, from.AddMinutes(5)).Count()]);
    }

    [Theory]
    [InlineData(-1)]
    [InlineData(101)]
    [InlineData(double.NaN)]
    public void An_impossible_intensity_is_refused(double intensity) =>
        Assert.Contains(
            "from 0 to 100",
            Assert.Throws<InputException>(() => new SimulationOptions { Intensity = intensity }).Message,
            StringComparison.Ordinal
        );
}
