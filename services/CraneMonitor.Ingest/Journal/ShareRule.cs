using System.IO.Enumeration;
using System.Text.RegularExpressions;
using CraneMonitor.Ingest.Mappings;
using CraneMonitor.Ingest.Mqtt;
using CraneMonitor.Ingest.Presets;

namespace CraneMonitor.Ingest.Journal;

/// <summary>
/// Puts all of a machine's messages into one share, by their topics alone. Where a topic does not tell the machine,
/// its messages go to the first share, and so do those of every machine that they could be about.
/// </summary>
internal sealed partial class ShareRule
{
    public const int Count = 32;
    private const int MostRemembered = 500_000;

    private readonly Dictionary<string, int> _byTopic = [];
    private readonly List<Mapping> _mappings;
    private readonly List<string> _tangled;

    public ShareRule(IReadOnlyList<MappingEntry> mappings)
    {
        (Mappings, _mappings) = (
            mappings,
            [.. mappings.Select(entry => entry.Mapping).Where(mapping => mapping.Rules.Count > 0)]
        );
        var filters = _mappings
            .SelectMany(mapping => mapping.Topics, (mapping, topic) => (Mapping: mapping, Levels: topic.Split('/')))
            .ToList();
        var mixed = filters
            .Where(one =>
                filters.Exists(other =>
                    SubscriptionPlan.Overlap(one.Levels, other.Levels) && !Agree(one.Mapping, other.Mapping)
                )
            )
            .Select(one => one.Mapping);
        _tangled =
        [
            .. _mappings
                .Where(mapping => !TopicTellsMachine(mapping))
                .Union(mixed)
                .SelectMany(mapping => mapping.Rules, (_, rule) => Placeholder().Replace(rule.Machine, "*"))
                .Distinct(),
        ];
    }

    public static int[] All { get; } = [.. Enumerable.Range(0, Count)];

    public IReadOnlyList<MappingEntry> Mappings { get; }

    public int ShareOf(string topic)
    {
        if (!_byTopic.TryGetValue(topic, out var share))
        {
            share =
                MachineOf(topic) is { } machine
                && !_tangled.Exists(pattern =>
                    FileSystemName.MatchesSimpleExpression(pattern, machine, ignoreCase: false)
                )
                    ? Spread(machine)
                    : 0;
            if (_byTopic.Count < MostRemembered && topic.Length < 256)
            {
                _byTopic[topic] = share;
            }
        }

        return share;
    }

    private static bool IsTemplate(Mapping mapping) => mapping.Rules[0].Machine.Contains('{', StringComparison.Ordinal);

    // Siemens' names come on a topic of their own, whose levels may stand for another machine than those of the data.
    private static bool TopicTellsMachine(Mapping mapping) =>
        mapping.Rules.All(rule => rule.Machine == mapping.Rules[0].Machine)
        && Placeholder().Matches(mapping.Rules[0].Machine).All(found => found.Value[1..^1].All(char.IsAsciiDigit))
        && !(IsTemplate(mapping) && mapping.Preset == Preset.SiemensEdge);

    private static bool Agree(Mapping a, Mapping b) =>
        a.Rules[0].Machine == b.Rules[0].Machine && (!IsTemplate(a) || a.Topics.SequenceEqual(b.Topics));

    // FNV-1a, which unlike GetHashCode is the same in every process. Its high bits are the well mixed ones.
    private static int Spread(string machine)
    {
        var hash = machine.Aggregate(2166136261u, (sum, letter) => (sum ^ letter) * 16777619u);
        return (int)((hash ^ (hash >> 16)) % Count);
    }

    [GeneratedRegex(@"\{[^{}]*\}")]
    private static partial Regex Placeholder();

    private string? MachineOf(string topic)
    {
        if (topic.Split('/', 3) is ["cranes", var machine, ..])
        {
            return machine;
        }

        topic = SparkplugTopic.Parse(topic) is { IsBirth: true } birth ? birth.DataTopic : topic;
        return _mappings.Find(mapping => mapping.FilterFor(topic) is not null) is { } found
            ? found.MachineOf(found.Rules[0], topic, [])
            : null;
    }
}
