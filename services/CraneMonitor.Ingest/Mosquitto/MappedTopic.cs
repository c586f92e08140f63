using System.Globalization;
using System.Text.RegularExpressions;
using CraneMonitor.Access;
using CraneMonitor.Ingest.Mappings;
using CraneMonitor.Ingest.Mqtt;
using CraneMonitor.Ingest.Presets;

namespace CraneMonitor.Ingest.Mosquitto;

/// <summary>A filter of a mapping, and the machines that a message on it can reach.</summary>
/// <param name="Wildcards">The level that each of {1}, {2} and so on stands for.</param>
/// <param name="Machines">Ids, which may hold {1} or {label}.</param>
/// <param name="IsNodeOfDevices">It holds no mapped tags, only the birth and death of a Sparkplug node whose devices have some.</param>
internal sealed partial record MappedTopic(
    Mapping Mapping,
    string Filter,
    string[] Levels,
    int[] Wildcards,
    string[] Machines,
    bool IsNodeOfDevices = false
)
{
    // No pattern can hold a control character, so only a * matches this.
    private const string AnyText = "\u0001";

    // The ways to split an id among its placeholders grow with the power of their number.
    private const int MostPlaceholders = 3;

    private static readonly string Sparkplug = SparkplugTopic.Prefix.TrimEnd('/');

    /// <summary>All that edge nodes publish, so no command and no host's state.</summary>
    public static IEnumerable<string[]> SparkplugTopics(string group, string node, string device) =>
        [
            [Sparkplug, group, "NBIRTH", node],
            [Sparkplug, group, "NDATA", node],
            [Sparkplug, group, "NDEATH", node],
            [Sparkplug, group, "DBIRTH", node, device],
            [Sparkplug, group, "DDATA", node, device],
            [Sparkplug, group, "DDEATH", node, device],
        ];

    public static IEnumerable<MappedTopic> Of(Mapping mapping)
    {
        string[] machines =
            mapping.Rules.Count > 0
                ? [.. mapping.Rules.Select(rule => rule.Machine).Distinct()]
                : [mapping.Machine ?? AnyText];
        foreach (var filter in mapping.Topics)
        {
            var levels = filter.Split('/');
            var whole = new MappedTopic(
                mapping,
                filter,
                levels,
                [.. levels.Index().Where(level => level.Item == "+").Select(level => level.Index)],
                machines
            );
            if (levels[0] != Sparkplug)
            {
                yield return whole;
                continue;
            }

            // Data means nothing without its births, and a death must get through, so the kinds go together.
            var kinds = SparkplugTopics(Level(levels, 1), Level(levels, 3), Level(levels, 4)).ToList();
            var taken = kinds.FindAll(kind => SubscriptionPlan.Overlap(levels, kind));
            var (hasNode, hasDevices) = (
                taken.Exists(kind => kind.Length == 4),
                taken.Exists(kind => kind.Length == 5)
            );
            foreach (var kind in kinds.Where(kind => hasDevices || (hasNode && kind.Length == 4)))
            {
                yield return whole with
                {
                    Levels = kind,
                    IsNodeOfDevices = kind.Length == 4 && !hasNode,
                };
            }
        }
    }

    /// <summary>Whether whatever this mapping makes of a message on <paramref name="filter"/> is for the login's own machines.</summary>
    public bool StaysWithin(MachinePattern login, string[] filter) =>
        Array.TrueForAll(Machines, machine =>
            login.Matches(
                !machine.Contains('{', StringComparison.Ordinal)
                    ? machine
                    : Placeholder()
                        .Replace(machine, placeholder =>
                            LevelOf(placeholder.Value) is { } level && Level(filter, level) is not "+" and var text
                                ? text
                                : AnyText
                        )
            )
        );

    /// <summary>This filter, narrowed in each way that spells the machine's id.</summary>
    public IEnumerable<string[]> NarrowedTo(string id) =>
        Machines
            .Where(machine => Placeholder().Count(machine) is > 0 and <= MostPlaceholders)
            .SelectMany(machine => Spell(Levels, Placeholder().Split(machine), id));

    private static string Level(string[] filter, int index) =>
        index < filter.Length && filter[index] != "#" ? filter[index] : "+";

    [GeneratedRegex(@"(\{[^}]*\}+)")]
    private static partial Regex Placeholder();

    private int? LevelOf(string placeholder) =>
        int.TryParse(
            placeholder.AsSpan(1, placeholder.Length - 2),
            NumberStyles.None,
            CultureInfo.InvariantCulture,
            out var number
        )
        && placeholder[1] != '0'
        && number <= Wildcards.Length
            ? Wildcards[number - 1]
            : null;

    // The parts are text and placeholders in turn.
    private IEnumerable<string[]> Spell(string[] filter, string[] parts, string id)
    {
        if (parts.Length == 1 || !id.StartsWith(parts[0], StringComparison.Ordinal))
        {
            return id == parts[0] ? [filter] : [];
        }

        var (rest, level) = (id[parts[0].Length..], LevelOf(parts[1]));
        return Enumerable
            .Range(1, rest.Length)
            .SelectMany(length =>
                Spell(
                    [.. filter.Select((text, index) => index == level && text == "+" ? rest[..length] : text)],
                    parts[2..],
                    rest[length..]
                )
            );
    }
}
