using System.Text.RegularExpressions;
using CraneMonitor.Life;
using YamlDotNet.Core.Events;
using YamlDotNet.RepresentationModel;

namespace CraneMonitor.Dashboard.Setup;

/// <summary>Writes working hours into the text of a valid machine file, and leaves all else as it was typed.</summary>
internal static partial class WorkingHoursEdit
{
    private const string Key = "working_hours";

    public static string Add(string yaml, IEnumerable<string> shifts)
    {
        var entry = $"{Key}: [{string.Join(", ", shifts.Select(shift => $"\"{shift}\""))}]";
        var stream = new YamlStream();
        stream.Load(new StringReader(yaml));
        var root = (YamlMappingNode)stream.Documents[0].RootNode;
        var keys = root.Children.Keys.OfType<YamlScalarNode>().ToList();
        if (keys.Find(key => key.Value == Key) is { } present)
        {
            return Fill(yaml, (int)present.Start.Index, entry);
        }

        if (root.Style == MappingStyle.Flow)
        {
            return yaml.Insert((int)keys[0].Start.Index, $"{entry}, ");
        }

        // Above the motions, and above the comment that belongs to them.
        var motions = keys.Find(key => key.Value == "motions") ?? keys[0];
        var lines = yaml.Split('\n').ToList();
        var place = (int)motions.Start.Line - 1;
        while (motions != keys[0] && lines[place - 1].TrimStart().StartsWith('#'))
        {
            place--;
        }

        var indent = new string(' ', (int)motions.Start.Column - 1);
        lines.Insert(place, indent + entry + (yaml.Contains('\r', StringComparison.Ordinal) ? "\r" : ""));
        return string.Join('\n', lines);
    }

    private static string Fill(string yaml, int start, string entry)
    {
        var empty = EmptyEntry().Match(yaml, start);
        return empty.Success
            ? yaml.Remove(start, empty.Length).Insert(start, entry)
            : throw new InputException("The machine file has working hours already. Change them under Edit file.");
    }

    [GeneratedRegex("""\G["']?working_hours["']?\s*:\s*\[\s*\]""")]
    private static partial Regex EmptyEntry();
}
