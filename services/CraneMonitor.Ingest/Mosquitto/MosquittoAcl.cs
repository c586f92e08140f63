using System.Text;
using CraneMonitor.Access;
using CraneMonitor.Ingest.Mappings;
using CraneMonitor.Ingest.Mqtt;
using CraneMonitor.Ingest.Presets;

namespace CraneMonitor.Ingest.Mosquitto;

/// <summary>
/// Mosquitto's topic rules. It does not say who sent a message, so a gateway may publish on a topic only if
/// no mapping leads from there to a machine that is not its own.
/// </summary>
internal sealed class MosquittoAcl(IReadOnlyList<string> machines, IEnumerable<Mapping> mappings)
{
    /// <summary>Each login has the topics under this and its name, to be heard before it has a mapping.</summary>
    public const string OwnRoot = "gateways";

    // Mosquitto refuses the whole file for a topic of more than 200 levels.
    private const int MostLevels = 100;
    private const int LongestTopic = 1000;

    private readonly List<MappedTopic> _mapped = [.. mappings.SelectMany(MappedTopic.Of)];
    private readonly HashSet<(Mapping, string)> _granted = [];

    /// <summary>The mappings' filters on which none of the logins so far may publish.</summary>
    public IEnumerable<(string Mapping, string Filter)> Closed =>
        _mapped
            .Where(topic => !_granted.Contains((topic.Mapping, topic.Filter)))
            .Select(topic => (topic.Mapping.Name, topic.Filter))
            .Distinct();

    public static string ForCraneMonitor(string name) =>
        Section(
            name,
            [
                "read #",
                $"write {LampOutlet.Root}/+/lamp",
                $"write {SparkplugTopic.Prefix}STATE/+",
                $"write {SparkplugTopic.Prefix}+/NCMD/+",
            ]
        );

    public string ForGateway(string name, MachinePattern login)
    {
        // Those named in full need no machine file yet: their messages wait in quarantine for it.
        List<string> own = login.MatchesAll
            ? ["+"]
            :
            [
                .. machines
                    .Where(login.Matches)
                    .Union(login.Named.Where(id => id.Length <= 64))
                    .Order(StringComparer.Ordinal),
            ];
        var foreign = _mapped.FindAll(topic => !topic.StaysWithin(login, topic.Levels));
        List<string[]> written =
        [
            .. MappedTopic
                .SparkplugTopics("+", name, "+")
                .Prepend([OwnRoot, name, "#"])
                .Where(filter => IsSafe(filter, foreign.Where(topic => !topic.IsNodeOfDevices))),
        ];
        foreach (var topic in _mapped)
        {
            var filters = (topic.StaysWithin(login, topic.Levels) ? [topic.Levels] : own.SelectMany(topic.NarrowedTo))
                .Where(filter => IsPlainText(filter) && IsSafe(filter, foreign))
                .ToList();
            written.AddRange(filters);
            if (filters.Count > 0)
            {
                _granted.Add((topic.Mapping, topic.Filter));
            }
        }

        var nodes = written
            .Where(filter =>
                filter is [_, _, "NBIRTH", _] && SparkplugTopic.Parse(string.Join('/', filter)) is not null
            )
            .ToList();
        return Section(
            name,
            [
                .. own.Select(machine => $"write cranes/{machine}/#"),
                .. written.Select(filter => $"write {string.Join('/', filter)}"),
                .. own.Select(machine => $"read {LampOutlet.Root}/{machine}/lamp"),
                $"read {SparkplugTopic.Prefix}STATE/+",
                .. nodes.SelectMany(node =>
                    new[] { $"read {node[0]}/{node[1]}/NCMD/{node[3]}", $"read {node[0]}/{node[1]}/DCMD/{node[3]}/+" }
                ),
            ]
        );

        bool IsSafe(string[] filter, IEnumerable<MappedTopic> others) =>
            others.All(other =>
                !SubscriptionPlan.Overlap(filter, other.Levels)
                || other.StaysWithin(login, Narrowed(filter, other.Levels))
            );
    }

    private static string[] Narrowed(string[] filter, string[] other) =>
        [.. other.Select((level, index) => level == "+" && index < filter.Length ? filter[index] : level)];

    // The file has no escapes. A line break would begin a rule, and Mosquitto trims a topic's ends.
    private static bool IsPlainText(string[] filter) =>
        string.Join('/', filter) is { Length: > 0 and <= LongestTopic } text
        && filter.Length <= MostLevels
        && text == text.Trim()
        && !text.EnumerateRunes().Any(rune => Rune.IsControl(rune) || rune == Rune.ReplacementChar);

    private static string Section(string user, IEnumerable<string> rules) =>
        $"\nuser {user}\n{string.Concat(rules.Distinct().Select(rule => $"topic {rule}\n"))}";
}
