using CraneMonitor.Ingest.Mappings;
using CraneMonitor.Ingest.Presets;

namespace CraneMonitor.Ingest.Sparkplug;

/// <param name="Sender">Part of the identity, so that one login cannot speak for another's node.</param>
internal sealed record NodeId(string Sender, string Group, string Name);

/// <summary>The edge nodes that a mapping is about. Either part may be +.</summary>
internal sealed record NodeFilter(string Group, string Node)
{
    /// <summary>All of their messages: a node numbers its own and its devices' in one sequence.</summary>
    public string Topics => $"{SparkplugTopic.Prefix}{Group}/+/{Node}/#";

    public static IEnumerable<NodeFilter> Of(Mapping mapping) =>
        mapping
            .Topics.Where(filter =>
                mapping.Preset == Preset.Sparkplug && filter.StartsWith(SparkplugTopic.Prefix, StringComparison.Ordinal)
            )
            .Select(filter => filter.Split('/'))
            .Select(levels => new NodeFilter(Level(levels, 1), Level(levels, 3)));

    public bool Matches(NodeId node) => (Group == "+" || Group == node.Group) && (Node == "+" || Node == node.Name);

    private static string Level(string[] levels, int index) =>
        index >= levels.Length || levels[index] == "#" ? "+" : levels[index];
}
