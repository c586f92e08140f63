using System.Globalization;
using CraneMonitor.Life.MachineFiles;
using CraneMonitor.Life.Machines;
using CraneMonitor.Simulator;
using CraneMonitor.Simulator.Faults;

namespace CraneMonitor.Alerts.Tests.Trials;

/// <summary>Draws the machine, the fault and the sound variations of a trial.</summary>
internal static class TrialSetup
{
    public static DateTimeOffset Monday { get; } = DateTimeOffset.FromUnixTimeMilliseconds(MotionScript.Monday);

    /// <summary>The examples in turn.</summary>
    public static Machine MachineOf(int seed)
    {
        var id = Examples.Ids.ElementAt(seed % Examples.Ids.Count());
        return MachineFile.Parse(id, YamlOf(id), id + ".yaml");
    }

    /// <summary>Each is declared new, since one of unstated age is never ok anyway.</summary>
    public static string YamlOf(string id)
    {
        var yaml = Examples.Yaml(id);
        var isNew = yaml.Contains("\nnew_at_start: true", StringComparison.Ordinal);
        return isNew ? yaml : yaml + "\nnew_at_start: true\n";
    }

    /// <summary>Each is absent in a third of the trials.</summary>
    public static Variations VariationsOf(Random random, double? pollHz) =>
        new()
        {
            LoadNoise = UpTo(random, 0.015),
            PositionNoiseM = UpTo(random, 0.01),
            SpeedNoise = UpTo(random, 0.02),
            Swing = UpTo(random, 0.08),
            Inching = UpTo(random, 0.6),
            PollHz = pollHz,
        };

    /// <summary>Each decade is as likely as the next.</summary>
    public static double RateOf(Random random, double fastest) => 0.2 * Math.Pow(fastest / 0.2, random.NextDouble());

    /// <summary>The first seed for <see cref="RandomFault"/> from that one on that draws a wanted kind.</summary>
    public static long FaultSeedOf(MachineSimulation sound, long first, Func<FaultKind, bool> isWanted) =>
        Enumerable
            .Range(0, 1000)
            .Select(draw => first + draw)
            .First(draw => isWanted(RandomFault.Draw(sound, draw, Monday, Monday).Kind));

    public static string Describe(Variations used) =>
        string.Create(
            CultureInfo.InvariantCulture,
            $"{used.PollHz:0.##} Hz, "
                + $"noise {used.LoadNoise:0.###} and {used.PositionNoiseM:0.####} m and {used.SpeedNoise:0.###}, "
                + $"swing {used.Swing:0.##}, inching {used.Inching:0.##}"
        );

    public static string Describe(Fault fault, DateTimeOffset start, DateTimeOffset end)
    {
        var onset = (fault.Onset - start) / (end - start);
        return FormattableString.Invariant(
            $"{fault.Kind.Name} of {fault.Size:G3} on {fault.Motion ?? "all"} from {onset:P0}"
        );
    }

    private static double UpTo(Random random, double most) => random.Next(3) == 0 ? 0 : most * random.NextDouble();
}
