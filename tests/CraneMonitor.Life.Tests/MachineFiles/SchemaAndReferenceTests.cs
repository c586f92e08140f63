using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using CraneMonitor.Life.Components;
using CraneMonitor.Life.MachineFiles;
using CraneMonitor.Life.Quantities;
using CraneMonitor.Life.Tests.Pass;
using Json.Schema;

namespace CraneMonitor.Life.Tests.MachineFiles;

/// <summary>The schema and the table of keys come from the reader's own forms. With UPDATE_GENERATED set, these tests write them anew.</summary>
public class SchemaAndReferenceTests
{
    private static readonly JsonSchema Schema = JsonSchema.FromText(MachineSchema.Json());

    [Fact]
    public void The_shipped_schema_is_current() =>
        AssertCurrent("deploy/machines/machine.schema.json", MachineSchema.Json());

    [Fact]
    public void The_table_of_keys_is_current() => AssertCurrent("docs/machine-keys.md", Reference());

    [Theory]
    [MemberData(nameof(PassPropertyTests.AllExamples), MemberType = typeof(PassPropertyTests))]
    public void The_examples_satisfy_the_schema(string id) => Assert.True(IsValid(Examples.Yaml(id)));

    [Theory]
    [InlineData("rated_load: 1250 kg", "rated_lod: 1250 kg")]
    [InlineData("rated_load: 1250 kg", "rated_load: 1250")]
    [InlineData("diameter: 17 mm", "diameter: 17 kg")]
    [InlineData("breaking_force: 295.8 kN", "")]
    [InlineData("kind: shaft", "kind: shaff")]
    [InlineData("surface: ground", "surface: smooth")]
    public void The_schema_finds_slips_in_the_editor(string right, string wrong) =>
        Assert.False(IsValid(Examples.Yaml("stacker-1250").Replace(right, wrong)));

    private static bool IsValid(string yaml) =>
        Schema.Evaluate(JsonSerializer.SerializeToElement(ToJson(Node.Parse(yaml, "test.yaml")))).IsValid;

    private static JsonNode ToJson(Node node) =>
        node switch
        {
            { Items: { } items } => new JsonArray([.. items.Select(ToJson)]),
            { Entries: { } entries } => new JsonObject(
                entries.Select(entry => KeyValuePair.Create(entry.Key, ToJson(entry.Value)))
            ),
            { Text: "true" or "false" } => node.Text == "true",
            _ => double.TryParse(node.Text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
                ? number
                : node.Text,
        };

    private static void AssertCurrent(string file, string text)
    {
        var path = Path.Combine(Repository.Root, file);
        if (Environment.GetEnvironmentVariable("UPDATE_GENERATED") is not null)
        {
            File.WriteAllText(path, text);
        }

        Assert.Equal(text, File.ReadAllText(path));
    }

    private static string Reference()
    {
        var text = new StringBuilder(
            "# Keys of a machine file\n\nEvery key, section by section; **bold** ones are required. [Machine files](machine-files.md) explains how to write one.\n"
        );
        text.Append("The tests generate this page from the reader: `UPDATE_GENERATED=1 tests/run`.\n");
        var forms = MachineSchema.AllForms();
        foreach (var form in forms)
        {
            var keys = form.Keys.Where(key => !Component.IsCommon(key)).ToList();
            Table(
                form.Name,
                form.Help
                    + (
                        keys.Count < form.Keys.Length
                            ? " It also takes the keys of [every component](#every-component)."
                            : ""
                    ),
                keys
            );
        }

        Table(
            "every component",
            "Whatever its kind.",
            forms.SelectMany(form => form.Keys).Where(Component.IsCommon).Distinct()
        );
        text.Append("\n## Units\n\n| Quantity | Units |\n|---|---|\n");
        return text.AppendJoin(
                "",
                Units.Dimensions.Select(one =>
                    $"| {Units.NameOf(one)} | {string.Join(", ", Units.Of(one).Select(unit => $"`{unit.Symbol}`"))} |\n"
                )
            )
            .ToString();

        void Table(string title, string help, IEnumerable<Key> keys) =>
            text.Append(
                    CultureInfo.InvariantCulture,
                    $"\n## {title}\n\n{help}\n\n| Key | Value | Default | Meaning |\n|---|---|---|---|\n"
                )
                .AppendJoin(
                    "",
                    keys.Select(key =>
                        $"| {(key.IsRequired ? $"**`{key.Name}`**" : $"`{key.Name}`")} | {ValueOf(key)} | {key.Default} | {(key.Type is KeyType.Section or KeyType.Sections ? "" : key.Help)} |\n"
                    )
                );
    }

    private static string ValueOf(Key key) =>
        key.Type switch
        {
            KeyType.Quantity or KeyType.Count => (
                key.Type == KeyType.Count ? "count" : Units.NameOf(key.Dimension.Value)
            ) + (key.RangeText.StartsWith("from", StringComparison.Ordinal) ? $", {key.RangeText[5..]}" : ""),
            KeyType.Flag => "true or false",
            KeyType.Choice => string.Join(", ", key.Options),
            KeyType.Formula => key.Dimension is { } dimension ? $"formula for a {Units.NameOf(dimension)}" : "formula",
            KeyType.Texts => key.Options.Count == 0 ? "list of texts" : $"list of {string.Join(", ", key.Options)}",
            KeyType.Section or KeyType.Sections or KeyType.Named => (
                key.Type == KeyType.Sections ? "list of "
                : key.Type == KeyType.Named ? "by id: "
                : ""
            ) + string.Join(", ", key.Forms.Select(form => $"[{form.Name}](#{form.Name})")),
            _ => key.Type.ToString().ToLowerInvariant(),
        };
}
