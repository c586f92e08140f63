using CraneMonitor.Life.MachineFiles;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Testing;

/// <summary>A stretch at one load and one speed, both as shares of rated. The brake is open unless it stands.</summary>
public readonly record struct Leg(double Seconds, double Load, double Speed = 0);

/// <summary>A rope hoist of any size whose gateway polls it at a fixed rate, with a little noise on the load.</summary>
public sealed record PolledHoist(double RatedKg, double DeadKg, double Speed, double StrokeM, double UsualLoad)
{
    private const double LoadNoise = 4e-4;

    public static PolledHoist Small { get; } = new(500, 8, 0.4, 3, 0.5);

    public static PolledHoist Medium { get; } = new(8000, 150, 0.2, 4, 0.75);

    public static PolledHoist Large { get; } = new(120_000, 9000, 0.05, 2, 0.9);

    public static PolledHoist Named(string size) =>
        size switch
        {
            "small" => Small,
            "large" => Large,
            _ => Medium,
        };

    public string Yaml(string drive = "inverter")
    {
        var ropeMm = Math.Round(Math.Sqrt(RatedKg / 35));
        return FormattableString.Invariant(
            $$"""
            new_at_start: true
            motions:
              hoist:
                rated_load: {{RatedKg}} kg
                dead_mass: {{DeadKg}} kg
                speed: {{Speed}} m/s
                travel: 12 m
                group: M5
                drive: {{drive}}
                reeving: { falls: 4 }
                drum: { diameter: {{22 * ropeMm}} mm }
                components:
                  rope:
                    diameter: {{ropeMm}} mm
                    breaking_force: {{0.7 * ropeMm * ropeMm:0.0}} kN
                    sheave_diameter: {{25 * ropeMm}} mm
                  structure: { class: A5 }
                  brake:
                    torque: {{RatedKg * ropeMm / 400}} N·m
                    turns: { ratio: 30 }
                    inertia: 0.05 kg·m²
                    rated_work: 100 MJ
            """
        );
    }

    public Machine Machine(string drive = "inverter") => MachineFile.Parse("hoist", Yaml(drive), "hoist.yaml");

    public List<Sample> Play(
        IEnumerable<Leg> legs,
        double hertz = 2,
        long start = MotionScript.Monday,
        double height = 1
    )
    {
        var random = new Random(1);
        List<Sample> samples = [];
        var began = 0.0;
        foreach (var leg in legs)
        {
            for (var at = samples.Count / hertz; at < began + leg.Seconds - 1e-9; at = samples.Count / hertz)
            {
                samples.Add(
                    new Sample(
                        start + (long)Math.Round(at * 1000),
                        LoadKg: (leg.Load + LoadNoise * Gaussian(random)) * RatedKg,
                        PositionM: Math.Round(height + leg.Speed * Speed * (at - began), 4),
                        BrakeClosed: leg.Speed == 0 ? Switch.On : Switch.Off
                    )
                );
            }

            height += leg.Speed * Speed * leg.Seconds;
            began += leg.Seconds;
        }

        return samples;
    }

    /// <summary>
    /// Each cycle takes a load up and down, and then the empty hook. Fewer cycles are the start of more.
    /// </summary>
    public IEnumerable<Leg> Cycles(int count, double? load = null)
    {
        var random = new Random(1);
        yield return new Leg(5, 0);
        for (var stroke = 0; stroke < 4 * count; stroke++)
        {
            var share = stroke % 4 < 2 ? load ?? UsualLoad : 0;
            yield return new Leg(8 + 12 * random.NextDouble(), share);
            yield return new Leg(StrokeM / Speed, share, stroke % 2 == 0 ? 1 : -1);
            yield return new Leg(2, share);
        }

        yield return new Leg(5, 0);
    }

    public List<Sample> Work(int cycles, double hertz = 2, long start = MotionScript.Monday, double? load = null) =>
        Play(Cycles(cycles, load), hertz, start);

    /// <summary>Takes up a load, hoists it, lowers it and sets it down.</summary>
    public static Leg[] Lift(double load) =>
        [new(5, 0), new(5, load), new(20, load, 1), new(4, load), new(20, load, -1), new(5, 0)];

    /// <summary>By Box and Muller's method.</summary>
    public static double Gaussian(Random random) =>
        Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(Math.Tau * random.NextDouble());
}
