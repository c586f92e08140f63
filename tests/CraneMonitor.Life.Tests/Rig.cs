using System.Globalization;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Explaining;
using CraneMonitor.Life.MachineFiles;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Mechanics;
using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Tests;

/// <summary>Short ways to run the pass and to read its results.</summary>
internal static class Rig
{
    public static Machine Parse(string yaml) => MachineFile.Parse("test", yaml, "test.yaml");

    /// <summary>A hoist of 1,000 kg and 10 m at 1 m/s, group M5, on a 200 mm drum, with one component in flow style.</summary>
    public static Machine Hoist(string component, string motionKeys = "") =>
        Parse(
            $$"""
            new_at_start: true
            motions:
              hoist: { rated_load: 1000 kg, speed: 1 m/s, travel: 10 m, group: M5, drum: { diameter: 200 mm }, {{motionKeys}} components: { part: { {{component}} } } }
            """
        );

    public static List<MotionSample> Merged(params IEnumerable<Sample>[] motions) =>
        [
            .. motions
                .SelectMany((samples, motion) => samples.Select(sample => new MotionSample(motion, sample)))
                .OrderBy(one => one.Sample.Time),
        ];

    /// <param name="motions">The samples of the machine's first motion, of its second, and so on.</param>
    public static MachineTotals Run(this Machine machine, params IEnumerable<Sample>[] motions)
    {
        var pass = new LifePass(machine, TimeZoneInfo.Utc);
        Merged(motions).ForEach(one => pass.Add(one.Motion, one.Sample));
        return pass.Totals();
    }

    public static MachineTotals Run(this Machine machine, MotionScript script) => machine.Run(script.Samples);

    public static LifeDocument Analyze(this Machine machine, params IEnumerable<Sample>[] motions)
    {
        var analysis = new LogAnalysis(machine, TimeZoneInfo.Utc);
        Merged(motions).ForEach(one => analysis.Add(one));
        return analysis.Document();
    }

    public static LifeDocument AssessAt(this Machine machine, MachineTotals totals, long now) =>
        new LifeAssessor(machine, totals, now, TimeZoneInfo.Utc).Document(new Dictionary<string, RecentUse>());

    public static ComponentLife Part(this LifeDocument life, string id = "hoist/part") =>
        life.Components.Single(part => part.Id == id);

    public static ComponentTotals Part(this MachineTotals totals, string id = "hoist/part") =>
        totals.FindComponent(id)!;

    public static double Damage(this MachineTotals totals, string id = "hoist/part") => totals.Part(id).Measured;

    public static Check Checked(this Machine machine, string id, string name) =>
        DesignCheck.Of(machine.FindComponent(id)!).Single(check => check.Name == name);

    /// <summary>The worksheet of one pose, in which every motion has that load and position.</summary>
    public static List<Calculation> Worked(
        this Machine machine,
        string id,
        double load,
        double position = 0,
        OperatingState state = OperatingState.Hoisting
    )
    {
        var pose = new Pose(machine.Motions.Count) { State = state };
        Array.Fill(pose.Load, load);
        Array.Fill(pose.Position, position);
        return DesignCheck.Work(machine.FindComponent(id)!, pose).Steps;
    }

    public static double Value(this IEnumerable<Calculation> steps, string symbol, string? at = null) =>
        steps
            .First(step =>
                step.Symbol == symbol && (at is null || step.At?.Contains(at, StringComparison.Ordinal) == true)
            )
            .Value;

    /// <summary>A plain-form reference log, read without the product's reader.</summary>
    public static IEnumerable<Sample>[] ReadPlainLog(Machine machine, string name)
    {
        var rows = File.ReadLines(Repository.ReferenceData(name))
            .Skip(1)
            .Select(line => line.Split(','))
            .ToLookup(
                cells => cells[1],
                cells => new Sample(
                    DateTimeOffset.Parse(cells[0], CultureInfo.InvariantCulture).ToUnixTimeMilliseconds(),
                    LoadKg: Number(cells[2]),
                    PositionM: Number(cells[3]),
                    BrakeClosed: cells[4] == "" ? Switch.NotSent
                        : bool.Parse(cells[4]) ? Switch.On
                        : Switch.Off
                )
            );
        return [.. machine.Motions.Select(motion => rows[motion.Id])];

        static double Number(string cell) => cell == "" ? double.NaN : double.Parse(cell, CultureInfo.InvariantCulture);
    }

    /// <summary>Runs a property on seeds that are the same in every run, and names the one that fails.</summary>
    public static void ForSeeds(int count, Action<Random> property)
    {
        for (var seed = 1; seed <= count; seed++)
        {
            try
            {
                property(new Random(seed));
            }
            catch (Exception error)
            {
                throw new InvalidOperationException($"Seed {seed}: {error.Message}", error);
            }
        }
    }

    public static double Between(this Random random, double low, double high) =>
        low + (high - low) * random.NextDouble();
}
