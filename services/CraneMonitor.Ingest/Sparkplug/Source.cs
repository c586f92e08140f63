using CraneMonitor.Ingest.Mappings;
using CraneMonitor.Ingest.Presets;

namespace CraneMonitor.Ingest.Sparkplug;

/// <summary>A node or one of its devices, from its birth to its death.</summary>
internal sealed class Source(SparkplugTopic birthTopic, SparkplugPayload birth)
{
    private readonly HashSet<ulong?> _aliases =
    [
        .. birth.Metrics.Select(metric => metric.Alias).Where(alias => alias is not null),
    ];
    private readonly HashSet<string?> _tags = [.. birth.Metrics.Select(metric => metric.Name)];
    private IReadOnlyList<MappingEntry>? _mappings;

    public string DataTopic { get; } = birthTopic.DataTopic;

    /// <summary>When its last message or heartbeat came.</summary>
    public TimeSpan QuietSince { get; set; }

    /// <summary>The motions that a heartbeat on its topic would show as observed, once for each rule, and whether that rule's tag is its own.</summary>
    public IReadOnlyList<(string Machine, string Motion, bool IsOwn)> Motions { get; private set; } = [];

    public bool CanRead(SparkplugPayload data) =>
        data.Metrics.TrueForAll(metric => metric.Name is not null || _aliases.Contains(metric.Alias));

    public void Follow(IReadOnlyList<MappingEntry> mappings)
    {
        if (!ReferenceEquals(mappings, _mappings))
        {
            _mappings = mappings;
            Motions =
            [
                .. mappings
                    .Select(entry => entry.Mapping)
                    .Where(mapping =>
                        mapping is { Preset: Preset.Sparkplug, OnChange: true }
                        && mapping.FilterFor(DataTopic) is not null
                    )
                    .SelectMany(mapping =>
                        mapping.Rules.Select(rule =>
                            (mapping.MachineOf(rule, DataTopic, []) ?? "", rule.Motion, _tags.Contains(rule.Tag))
                        )
                    )
                    .Distinct(),
            ];
        }
    }
}
