using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Quantities;

namespace CraneMonitor.Life.MachineFiles;

/// <summary>The JSON Schema of a machine file, for completion and hints in editors. The reader checks more than a schema can.</summary>
public static class MachineSchema
{
    private const string Assumed = @"(\s*\(assumed\))?";

    public static string Json()
    {
        var schema = Of(Machine.Form);
        schema.Insert(0, "$schema", "http://json-schema.org/draft-07/schema#");
        schema.Insert(1, "title", "CraneMonitor machine file");
        schema["definitions"] = new JsonObject(
            AllForms().Skip(1).Select(form => KeyValuePair.Create(form.Name, (JsonNode?)Of(form)))
        );
        return schema.ToJsonString(
                new JsonSerializerOptions
                {
                    WriteIndented = true,
                    NewLine = "\n",
                    Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
                }
            ) + "\n";
    }

    /// <summary>The top level first, and each form before those inside it.</summary>
    internal static List<Form> AllForms() => [.. Within(Machine.Form).DistinctBy(form => form.Name)];

    private static IEnumerable<Form> Within(Form form) =>
        form.Keys.SelectMany(key => key.Forms).SelectMany(Within).Prepend(form);

    private static JsonObject Of(Form form)
    {
        var properties = new JsonObject(form.Keys.Select(key => KeyValuePair.Create(key.Name, (JsonNode?)Of(key))))
        {
            ["<<"] = true,
        };
        var schema = new JsonObject
        {
            ["description"] = form.Help,
            ["type"] = Array("object", "null"),
            ["properties"] = properties,
            ["additionalProperties"] = false,
        };
        if (form.Keys.Where(key => key.IsRequired).Select(key => key.Name).ToArray() is { Length: > 0 } required)
        {
            // Merged keys may supply what is required.
            schema["if"] = new JsonObject { ["required"] = Array("<<") };
            schema["else"] = new JsonObject { ["required"] = Array(required) };
        }

        return schema;
    }

    private static JsonObject Of(Key key)
    {
        var schema = key.Type switch
        {
            KeyType.Quantity or KeyType.Count => Quantity(key.Dimension!.Value),
            KeyType.Flag => AnyOf(new() { ["type"] = "boolean" }, Pattern("(true|false|yes|no|on|off)")),
            KeyType.Choice => Choice(key),
            KeyType.Texts => OneOrList(key.Options.Count > 0 ? Choice(key) : new() { ["type"] = "string" }),
            KeyType.Section => new() { ["allOf"] = new JsonArray(Reference(key.Forms[0])) },
            KeyType.Sections => OneOrList(Reference(key.Forms[0])),
            KeyType.Named => Named(key.Forms),
            _ => new() { ["type"] = Array("string", "number") },
        };
        schema.Insert(0, "description", key.Help);
        if (key.Default is not null)
        {
            schema["default"] = key.Default;
        }

        return schema;
    }

    private static JsonObject Quantity(Dimension dimension)
    {
        // Any of the ways of writing a product or a power may stand between a unit's letters.
        var units = Units
            .Of(dimension)
            .Select(unit =>
                string.Join(
                    "[·⋅.*^ -]?",
                    unit.Symbol.Replace("-", "")
                        .Select(c =>
                            c switch
                            {
                                '2' => "[2²]",
                                '3' => "[3³]",
                                _ => $"{c}",
                            }
                        )
                )
            );
        var text = Pattern(
            $@"[-+−]?[0-9.][0-9.,_ ]*([eE][-+]?[0-9]+)?\s*({string.Join('|', units)}){(dimension == Dimension.None ? "?" : "")}"
        );
        text["patternErrorMessage"] =
            dimension == Dimension.None
                ? "Give a number."
                : $"Give a number and a unit: {string.Join(", ", Units.Of(dimension).Select(unit => unit.Symbol))}.";
        return dimension == Dimension.None ? AnyOf(new() { ["type"] = "number" }, text) : text;
    }

    private static JsonObject Choice(Key key) =>
        AnyOf(
            new() { ["enum"] = Array([.. key.Options]) },
            Pattern(
                $"({string.Join('|', key.Options.Select(option => option.Replace(".", @"\.").Replace(" ", " ?")))})"
            )
        );

    // A component's kind is its 'kind', or else its id.
    private static JsonObject Named(IReadOnlyList<Form> forms)
    {
        if (forms.Count == 1)
        {
            return new() { ["type"] = Array("object", "null"), ["additionalProperties"] = Reference(forms[0]) };
        }

        var byKind = new JsonObject
        {
            ["properties"] = new JsonObject
            {
                ["kind"] = new JsonObject { ["enum"] = Array([.. forms.Select(form => form.Name)]) },
            },
            ["allOf"] = new JsonArray([
                .. forms.Select(form => new JsonObject
                {
                    ["if"] = new JsonObject
                    {
                        ["type"] = "object",
                        ["required"] = Array("kind"),
                        ["properties"] = new JsonObject { ["kind"] = new JsonObject { ["const"] = form.Name } },
                    },
                    ["then"] = Reference(form),
                }),
            ]),
        };
        var byId = forms.Select(form =>
            KeyValuePair.Create(
                form.Name,
                (JsonNode?)
                    new JsonObject
                    {
                        ["if"] = new JsonObject { ["type"] = "object", ["required"] = Array("kind") },
                        ["else"] = Reference(form),
                    }
            )
        );
        return new()
        {
            ["type"] = Array("object", "null"),
            ["properties"] = new JsonObject(byId),
            ["patternProperties"] = new JsonObject { [""] = byKind },
        };
    }

    private static JsonObject Pattern(string value) =>
        new() { ["type"] = "string", ["pattern"] = $"^{value}{Assumed}$" };

    private static JsonObject OneOrList(JsonObject item) =>
        AnyOf(new() { ["type"] = "array", ["items"] = item }, item.DeepClone().AsObject());

    private static JsonObject AnyOf(JsonObject first, JsonObject second) =>
        new() { ["anyOf"] = new JsonArray(first, second) };

    private static JsonObject Reference(Form form) => new() { ["$ref"] = $"#/definitions/{form.Name}" };

    private static JsonArray Array(params string[] items) => new([.. items.Select(item => (JsonNode)item)]);
}
