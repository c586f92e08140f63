using CraneMonitor.Life.MachineFiles;
using CraneMonitor.Life.Machines;
using CraneMonitor.Simulator;

namespace CraneMonitor.Alerts.Tests.Trials;

/// <summary>Draws the machine and the sound variations of a trial.</summary>
internal static class TrialSetup
{
    public static DateTimeOffset Monday { get; } = DateTimeOffset.FromUnixTimeMilliseconds(MotionScript.Monday);

    /// <summary>The examples in turn. Each is declared new, since one of unstated age is never ok anyway.</summary>
    public static Machine MachineOf(int seed)
    {
        var id = Examples.Ids.ElementAt(seed % Examples.Ids.Count());
        var yaml = Examples.Yaml(id);
        var isNew = yaml.Contains("\nnew_at_start: true", StringComparison.Ordinal);
        return MachineFile.Parse(id, isNew ? yaml : yaml + "\nnew_at_start: true\n", id + ".yaml");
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

    public static string Describe(Variations used) =>
        FormattableString.Invariant(
            $"{used.PollHz:0.##} Hz, noise {used.LoadNoise:0.###} and {used.PositionNoiseM:0.####} m and {used.SpeedNoise:0.###}, swing {used.Swing:0.##}, inching {used.Inching:0.##}"
        );

    private static double UpTo(Random random, double most) => random.Next(3) == 0 ? 0 : most * random.NextDouble();
}
