using System.Text.RegularExpressions;
using CraneMonitor.Simulator;
using YamlDotNet.Serialization;
using YamlDotNet.Serialization.NamingConventions;

namespace CraneMonitor.Host.Demo;

/// <summary>One machine of the demo, as <c>deploy/demo-plant.yaml</c> describes it.</summary>
internal sealed partial class DemoMachine
{
    public string Id { get; set; } = "";

    public string Example { get; set; } = "";

    /// <summary>Top-level YAML that replaces the example's keys of the same name.</summary>
    public string Keys { get; set; } = "";

    public double Intensity { get; set; } = 1;

    public double OverloadsPerWeek { get; set; } = new SimulationOptions().OverloadsPerWeek;

    public double SilentHours { get; set; }

    public DemoDrift? ZeroDrift { get; set; }

    public DemoUpkeep Maintenance { get; set; } = new();

    public static IReadOnlyList<DemoMachine> All { get; } =
        new DeserializerBuilder()
            .WithNamingConvention(UnderscoredNamingConvention.Instance)
            .Build()
            .Deserialize<List<DemoMachine>>(Resource("demo-plant.yaml"));

    /// <param name="firstStart">Now, if the machine has no history yet. Otherwise null.</param>
    public SimulationOptions Options(DateTimeOffset? firstStart) =>
        new()
        {
            Intensity = Intensity,
            OverloadsPerWeek = OverloadsPerWeek,
            Faults = ZeroDrift is null ? [] : [ZeroDrift.Fault(firstStart)],
        };

    // As text, so that the example's comments and anchors stay.
    public string Yaml()
    {
        var replaced = TopLevelEntry().Matches(Keys).Select(entry => entry.Groups["key"].Value).ToHashSet();
        var example = TopLevelEntry()
            .Replace(Resource($"machines/{Example}.yaml"), entry =>
                replaced.Contains(entry.Groups["key"].Value) ? "" : entry.Value
            );
        return $"{example}\n# The demo's own.\n{Keys}";
    }

    private static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(DemoMachine).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }

    [GeneratedRegex(@"^(?<key>\w+):.*\n( .*\n)*", RegexOptions.Multiline)]
    private static partial Regex TopLevelEntry();
}
