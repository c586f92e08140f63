using System.Globalization;
using System.Text;
using System.Text.Json;
using CraneMonitor.Ingest.Payloads;

namespace CraneMonitor.Ingest.Presets;

/// <summary>Forgiving access to a gateway's JSON. What is absent is null; what is required and absent is a <see cref="FormatException"/>.</summary>
internal static class JsonParts
{
    public static JsonElement? Get(this JsonElement element, string name) =>
        element.ValueKind == JsonValueKind.Object
        && element.TryGetProperty(name, out var value)
        && value.ValueKind != JsonValueKind.Null
            ? value
            : null;

    public static JsonElement Need(this JsonElement element, string name) =>
        element.Get(name) ?? throw new FormatException($"It has no '{name}'.");

    /// <summary>An array's items, or else the one element.</summary>
    public static IEnumerable<JsonElement> Each(this JsonElement element) =>
        element.ValueKind == JsonValueKind.Array ? element.EnumerateArray() : [element];

    public static IEnumerable<JsonProperty> Fields(this JsonElement element) =>
        element.ValueKind == JsonValueKind.Object
            ? element.EnumerateObject()
            : throw new FormatException("An object is expected where it has something else.");

    public static string Text(this JsonElement element) =>
        element.ValueKind == JsonValueKind.String ? element.GetString()! : element.GetRawText();

    /// <summary>A number or a truth value in quotes counts as that value.</summary>
    public static object? Value(this JsonElement element) =>
        element.ValueKind switch
        {
            JsonValueKind.Number => element.TryGetDouble(out var number) ? number : null,
            JsonValueKind.True or JsonValueKind.False => element.GetBoolean(),
            JsonValueKind.String => Value(element.GetString()!),
            _ => null,
        };

    public static object? Value(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number
        : bool.TryParse(text, out var truth) ? truth
        : string.IsNullOrWhiteSpace(text) ? null
        : text.Trim();

    public static double? Number(this JsonElement? element) => element?.Value() as double?;

    public static long? Time(this JsonElement? element)
    {
        if (element is not { } present)
        {
            return null;
        }

        var text = Encoding.UTF8.GetBytes(present.Text().Trim());
        return Timestamps.TryReadEpoch(text, out var time) || Timestamps.TryReadIso(text, out time, out _)
            ? time
            : throw new FormatException(
                $"{Problem.Quote(present.Text())} is not a time. Send ISO 8601, or a count since 1970."
            );
    }

    /// <summary>Adds each field as a tag, and those of an object inside it with a dot between.</summary>
    public static void AddFields(
        this TagMessage message,
        JsonElement fields,
        long? time,
        IReadOnlyList<string>? labels = null,
        string prefix = "",
        Func<string, bool>? skips = null
    )
    {
        foreach (
            var field in fields
                .Fields()
                .Where(field => skips?.Invoke(field.Name) != true && field.Value.ValueKind != JsonValueKind.Array)
        )
        {
            if (field.Value.ValueKind == JsonValueKind.Object)
            {
                message.AddFields(field.Value, time, labels, $"{prefix}{field.Name}.");
            }
            else
            {
                message.Add(prefix + field.Name, time, field.Value.Value(), labels);
            }
        }
    }
}
