using CraneMonitor.Life.MachineFiles;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Simulator.Planning;

namespace CraneMonitor.Simulator.Tests;

/// <summary>A machine of each style that the simulator must suit.</summary>
public static class Styles
{
    public static readonly TimeZoneInfo Prague = TimeZoneInfo.FindSystemTimeZoneById("Europe/Prague");

    /// <summary>Midnight in Prague, a week before the clocks go forward.</summary>
    public static readonly DateTimeOffset Monday = new(2026, 3, 23, 0, 0, 0, TimeSpan.FromHours(1));

    private static readonly Dictionary<string, string> Files = new()
    {
        ["inverter"] = """
            working_hours: [Mon-Fri 06:00-22:00]
            duty: { cycles_per_hour: 8, typical_load: 50 % }
            motions:
              hoist: { rated_load: 8 t, dead_mass: 150 kg, speed: 0.2 m/s, travel: 12 m, lowest_position: -2 m, group: M3, reeving: { falls: 4 } }
              trolley: { speed: 0.4 m/s, acceleration: 0.2 m/s2, travel: 18 m }
              bridge: { speed: 0.8 m/s, acceleration: 0.25 m/s2 }
            """,
        ["contactor"] = """
            working_hours: [Mon-Fri 07:00-15:30, Sat 08:00-12:00]
            duty: { cycles_per_hour: 5, typical_load: 40 % }
            motions:
              hoist: { rated_load: 1 t, speed: 4 m/min, group: M2, drive: contactor }
              trolley: { speed: 20 m/min, travel: 8 m, drive: contactor }
              bridge: { speed: 1 m/s, travel: 8.5 m, drive: contactor }
            """,
        ["crank"] = """
            working_hours: [Mon-Fri 08:00-16:00]
            duty: { cycles_per_hour: 3 }
            motions:
              hoist: { rated_load: 600 kg, dead_mass: 3.8 kg, speed: 0.09 m/s, travel: 4.5 m, group: M1, drive: manual }
            """,
        ["winches"] = """
            working_hours: [Sun-Thu 21:45-06:15]
            duty: { cycles_per_hour: 8, typical_load: 55 % }
            motions:
              left: &drum
                rated_force: 60 kN
                speed: 0.6 m/s
                travel: 100 m
                group: M4
                drive: contactor
                drum: { diameter: 286 mm, turns_per_layer: 15, rope_diameter: 12 mm }
              right: *drum
            """,
    };

    public static TheoryData<string> All => [.. Files.Keys, "stacker-1250", "nameplate-3200"];

    public static Machine Of(string style) =>
        Parse(style, Files.GetValueOrDefault(style) ?? File.ReadAllText(Repository.MachineFile(style)));

    public static Machine Parse(string id, string yaml) => MachineFile.Parse(id, yaml, id + ".yaml");

    public static MachineSimulation Simulate(string style, long seed = 1) =>
        new(
            Of(style),
            Prague,
            new()
            {
                Seed = seed,
                OverloadsPerWeek = 0,
                EmergencyStopsPerWeek = 0,
            }
        );

    public static MachineTotals Pass(Machine machine, IEnumerable<MotionSample> samples)
    {
        var pass = new LifePass(machine, Prague);
        foreach (var (motion, sample) in samples)
        {
            pass.Add(motion, sample);
        }

        return pass.Totals();
    }

    public static MachineTotals Pass(this MachineSimulation simulation, double days, Density density) =>
        Pass(simulation.Machine, simulation.Samples(Monday, Monday.AddDays(days), density));

    /// <summary>What the motion really did from Monday on, before any sensor saw it.</summary>
    internal static Track Truth(this MachineSimulation simulation, Motion motion, double days)
    {
        var axis = simulation.Planner.Rig.AxisOf(motion);
        var whole = new Track(axis, simulation.Planner.Rig.Home[axis.Index]);
        for (var hour = 0; hour < days * 24; hour++)
        {
            whole.Append(simulation.Planner.Plan(Monday.AddHours(hour).ToUnixTimeMilliseconds()).Tracks[axis.Index], 0);
        }

        return whole;
    }

    internal static int Lifts(this Track track) => track.Loads.Count(change => change.From == 0);

    internal static double Distance(this Track track) => track.Runs.Sum(run => Math.Abs(run.To - run.From));
}
