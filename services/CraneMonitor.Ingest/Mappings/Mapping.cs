using System.IO.Enumeration;
using System.Text.RegularExpressions;
using CraneMonitor.Ingest.Presets;
using CraneMonitor.Life;
using CraneMonitor.Life.MachineFiles;
using MQTTnet;

namespace CraneMonitor.Ingest.Mappings;

/// <summary>How the messages on some topics become samples. Immutable.</summary>
public sealed partial class Mapping
{
    private static readonly Form Form = new(
        "mapping",
        "The top level of a mapping.",
        Key.Texts("topic", "An MQTT topic filter, or a list of them.").Required(),
        Key.Choice("preset", Presets.Preset.Names, "The form of the messages.").Required(),
        Key.Text("machine", "The machine that its tags belong to."),
        Key.Flag(
            "on_change",
            "Values come only when they change, so any message shows that all the mapped motions are observed. True for Sparkplug unless given."
        ),
        Key.Section("paths", JsonPaths.Form),
        Key.Sections("tags", TagRule.Form) with
        {
            MostItems = 5000,
        },
        Key.Texts(
            "ignore",
            "Tags that are of no use, with * for any text. A message with no mapped tag goes to quarantine unless all its tags are here."
        )
    );

    private readonly ILookup<string, TagRule> _byTag;
    private readonly List<string> _ignored;

    private Mapping(string name, Section section)
    {
        (Name, Topics, Preset, _ignored) = (
            name,
            section.Texts("topic"),
            section.Text("preset"),
            section.Texts("ignore")
        );
        if (
            Topics.FirstOrDefault(topic =>
                !Filter().IsMatch(topic) || topic.Split('/')[0] is "cranes" or "cranemonitor" or "#" or "+"
            ) is
            { } wrong
        )
        {
            throw section.Error(
                "topic",
                $"'{wrong}' cannot be mapped. Write a filter such as plant/hall-1/+/data, which begins with a name other than cranes and cranemonitor."
            );
        }

        section.Refuse("unless the preset is custom", Preset == Presets.Preset.Custom ? [] : ["paths"]);
        Paths =
            Preset == Presets.Preset.Custom
                ? new JsonPaths(section.Child("paths") ?? throw section.Missing("paths"))
                : null;
        OnChange = section.Flag("on_change") ?? Preset == Presets.Preset.Sparkplug;
        Machine = section.OptionalText("machine");
        Rules = [.. section.Children("tags").Select(tag => new TagRule(tag, Machine))];
        _byTag = Rules.ToLookup(rule => rule.Tag);
    }

    public string Name { get; }

    public IReadOnlyList<string> Topics { get; }

    public string Preset { get; }

    public JsonPaths? Paths { get; }

    /// <summary>For the tags that name no other.</summary>
    public string? Machine { get; }

    public bool OnChange { get; }

    public IReadOnlyList<TagRule> Rules { get; }

    /// <exception cref="InputException">With the file, the line and the remedy.</exception>
    public static Mapping Parse(string name, string yaml, string fileName) =>
        new(name, MachineFile.TopSection(name, yaml, fileName, Form));

    /// <summary>The filter that the topic matches, or null.</summary>
    public string? FilterFor(string topic) =>
        Topics.FirstOrDefault(filter =>
            MqttTopicFilterComparer.Compare(topic, filter) == MqttTopicFilterCompareResult.IsMatch
        );

    public IEnumerable<TagRule> RulesFor(TagValue value) =>
        _byTag[value.Tag].Where(rule => rule.Where.All(value.Labels.Contains));

    /// <summary>The id that a rule's machine stands for. Null where it names a label that is not there.</summary>
    public string? MachineOf(TagRule rule, string topic, IReadOnlyList<string> labels)
    {
        if (!rule.Machine.Contains('{', StringComparison.Ordinal))
        {
            return rule.Machine;
        }

        var levels = (FilterFor(topic) ?? "")
            .Split('/')
            .Zip(topic.Split('/'))
            .Where(level => level.First == "+")
            .Select((level, index) => $"{index + 1}={level.Second}");
        var id = levels
            .Concat(labels)
            .Select(label => label.Split('=', 2))
            .Aggregate(rule.Machine, (text, label) =>
                text.Replace($"{{{label[0]}}}", label[1], StringComparison.Ordinal)
            );
        return id.Contains('{', StringComparison.Ordinal) ? null : id;
    }

    internal bool Ignores(string tag) =>
        _ignored.Exists(pattern => FileSystemName.MatchesSimpleExpression(pattern, tag, ignoreCase: false));

    [GeneratedRegex(@"^(([^/+#\x00]*|\+)/)*([^/+#\x00]*|\+|#)$", RegexOptions.NonBacktracking)]
    private static partial Regex Filter();
}
