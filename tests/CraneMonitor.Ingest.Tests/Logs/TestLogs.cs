using CraneMonitor.Ingest.Logs;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Ingest.Tests.Logs;

internal static class TestLogs
{
    public static readonly string[] Motions = ["hoist", "trolley", "bridge"];

    public static string Cases { get; } =
        Path.Combine(Repository.Root, "tests", "CraneMonitor.Ingest.Tests", "Logs", "Cases");

    public static (List<MotionSample> Samples, LogSummary Summary) Read(
        string path,
        LogOptions options = null,
        string[] motions = null
    ) =>
        LogReader.Read(
            path,
            motions ?? Motions,
            options ?? new LogOptions(),
            () => new List<MotionSample>(),
            (samples, sample) => samples.Add(sample)
        );

    public static List<MotionSample> ReadText(string text, LogOptions options = null)
    {
        using var folder = new TempFolder();
        return Read(folder.Write("log.csv", text), options).Samples;
    }

    /// <summary>A case's log, and what its options.txt says: a flag on each line.</summary>
    public static (string Path, LogOptions Options, string[] Motions) Case(string name)
    {
        var path = Directory.GetFiles(Path.Combine(Cases, name), "log.*").Single();
        var flags = Directory
            .GetFiles(Path.Combine(Cases, name), "options.txt")
            .SelectMany(File.ReadAllLines)
            .Select(line => line.Split(' ', 2))
            .ToLookup(flag => flag[0], flag => flag[^1]);
        var options = new LogOptions
        {
            DisplayName = Path.GetFileName(path),
            Maps = [.. flags["--map"]],
            Zone = LogFlags.Zone(flags["--zone"].SingleOrDefault()),
            DateOrder = LogFlags.DateOrder(flags["--date-order"].SingleOrDefault()),
            DecimalMark = LogFlags.DecimalMark(flags["--decimal"].SingleOrDefault()),
            Encoding = LogFlags.Encoding(flags["--encoding"].SingleOrDefault()),
            Shift = LogFlags.Shift(flags["--shift"].SingleOrDefault()),
            Sheet = flags["--sheet"].SingleOrDefault(),
            SkipBadRows = flags.Contains("--skip-bad-rows"),
        };
        return (path, options, flags["--motions"].SingleOrDefault()?.Split(',') ?? Motions);
    }

    public static string[] CaseNames() =>
        [.. Directory.GetDirectories(Cases).Select(Path.GetFileName).Order(StringComparer.Ordinal)];
}
