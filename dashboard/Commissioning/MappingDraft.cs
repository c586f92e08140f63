using System.Globalization;
using System.Text.RegularExpressions;
using CraneMonitor.Dashboard.Setup;
using CraneMonitor.Ingest.Mappings;
using CraneMonitor.Ingest.Presets;
using CraneMonitor.Life;
using YamlDotNet.Core;
using YamlDotNet.RepresentationModel;

namespace CraneMonitor.Dashboard.Commissioning;

/// <summary>
/// A mapping that is not saved yet. Its text is all that there is, so the form and the editor cannot disagree.
/// A change gives a new draft, or throws an <see cref="InputException"/> if that would not be valid.
/// </summary>
public sealed partial class MappingDraft
{
    private const string Tags = "tags";

    public MappingDraft(string yaml)
    {
        Yaml = yaml;
        try
        {
            Mapping = Mapping.Parse(Draft.FileName, yaml, Draft.FileName);
        }
        catch (InputException error)
        {
            (Error, Line) = Draft.Locate(error);
        }
    }

    public string Yaml { get; }

    public Mapping? Mapping { get; }

    public string? Error { get; }

    public int? Line { get; }

    public static MappingDraft For(string topic, string preset)
    {
        // Births and data of one Sparkplug node differ in the third level.
        var filter =
            preset == Preset.Sparkplug
                ? string.Join('/', topic.Split('/').Select((level, index) => index == 2 ? "+" : level))
                : topic;
        return new(Write(new YamlMappingNode { { "topic", Quoted(filter) }, { "preset", preset } }));
    }

    public static string NameFor(string topic) =>
        NotInName().Replace(topic, "-").Trim('-') is { Length: > 0 } name
            ? name[..Math.Min(name.Length, 64)]
            : "gateway";

    public Mapping Valid() => Mapping ?? throw new InputException(Error!);

    public MappingDraft WithTopic(string filter) => Change(top => top.Children["topic"] = Quoted(filter));

    public MappingDraft WithPreset(string preset) =>
        Change(top =>
        {
            top.Children["preset"] = new YamlScalarNode(preset);
            top.Children.Remove("paths");
            if (preset == Preset.Custom)
            {
                top.Add("paths", new YamlMappingNode { { "fields", Quoted("$") } });
            }
        });

    /// <param name="index">Of the rule that it replaces. Null adds it last.</param>
    public MappingDraft With(Assignment assignment, int? index)
    {
        var changed = Change(top =>
        {
            var rules = RulesIn(top);
            if (index is { } place)
            {
                rules[place] = assignment.ToYaml();
            }
            else
            {
                rules.Add(assignment.ToYaml());
            }
        });
        var written = changed.Valid().Rules;
        return written[index ?? written.Count - 1].Tag == assignment.Tag
            ? changed
            : throw new InputException(
                "A mapping cannot name this tag exactly, as when it begins or ends with a space. Rename it in the gateway."
            );
    }

    public MappingDraft Without(int index) => Change(top => RulesIn(top).RemoveAt(index));

    public Assignment AssignmentAt(int index) =>
        Assignment.Of(Valid().Rules[index], (YamlMappingNode)RulesIn(Read())[index]);

    internal static YamlScalarNode Quoted(string text) => new(text) { Style = ScalarStyle.DoubleQuoted };

    private static IList<YamlNode> RulesIn(YamlMappingNode top)
    {
        top.Children.TryGetValue(Tags, out var given);
        var rules =
            given as YamlSequenceNode
            ?? (
                given is YamlMappingNode only
                    ? new YamlSequenceNode(new List<YamlNode> { only })
                    : new YamlSequenceNode()
            );
        rules.Style = YamlDotNet.Core.Events.SequenceStyle.Block;
        top.Children[Tags] = rules;
        return rules.Children;
    }

    private static string Write(YamlMappingNode top)
    {
        using var text = new StringWriter(CultureInfo.InvariantCulture) { NewLine = "\n" };
        new YamlStream(new YamlDocument(top)).Save(text, assignAnchors: false);

        // The reader takes a bare no-break space for a space, and a tag may hold one.
        var yaml = text.ToString()
            .Replace("\r\n", "\n", StringComparison.Ordinal)
            .Replace("\u00A0", "\\_", StringComparison.Ordinal);
        return yaml.EndsWith("\n...\n", StringComparison.Ordinal) ? yaml[..^4] : yaml;
    }

    [GeneratedRegex("[^A-Za-z0-9]+")]
    private static partial Regex NotInName();

    private StringReader Open() => new(Yaml.TrimStart('\uFEFF').TrimEnd('\u001A', '\0').Replace('\u00A0', ' '));

    // Only a valid text is loaded, which bounds its depth.
    private YamlMappingNode Read()
    {
        Valid();
        var stream = new YamlStream();
        using var text = Open();
        stream.Load(text);
        return (YamlMappingNode)stream.Documents[0].RootNode;
    }

    // The library's model has no place for comments, so they move to the top.
    private MappingDraft Change(Action<YamlMappingNode> change)
    {
        var top = Read();
        change(top);
        using var text = Open();
        List<string> comments = [];
        for (var scanner = new Scanner(text, skipComments: false); scanner.MoveNext(); )
        {
            if (scanner.Current is YamlDotNet.Core.Tokens.Comment comment)
            {
                comments.Add($"# {comment.Value}\n");
            }
        }

        var changed = new MappingDraft(string.Concat(comments) + Write(top));
        changed.Valid();
        return changed;
    }
}
