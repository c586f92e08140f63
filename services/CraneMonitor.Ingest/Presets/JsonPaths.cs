using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using CraneMonitor.Life.MachineFiles;

namespace CraneMonitor.Ingest.Presets;

/// <summary>Where tags, values and times are in a payload that no preset knows.</summary>
public sealed partial class JsonPaths
{
    internal static readonly Form Form = new(
        "paths",
        "For the custom preset. A path is names and [n] or [*], with dots between. With '$.' it starts at the top of the message, and otherwise at the item.",
        Key.Text("items", "The items of a message, as in $.data[*]. The message itself unless given."),
        Key.Text("tag", "An item's tag."),
        Key.Text("value", "An item's value."),
        Key.Text("fields", "In place of tag and value: an object whose fields are tags."),
        Key.Text("time", "An item's time. The time of arrival unless given."),
        Key.Text("quality", "An item's quality."),
        Key.Texts("good", "The qualities that are good. true, good, ok and 192 unless given.")
    );

    private readonly Dictionary<string, string> _paths = [];
    private readonly string[] _good;

    internal JsonPaths(Section section)
    {
        foreach (
            var key in Form.Keys.Where(key => key.Type == KeyType.Text && section.Has(key.Name)).Select(key => key.Name)
        )
        {
            _paths[key] = Path().IsMatch(section.Text(key))
                ? section.Text(key)
                : throw section.Error(key, "This is not a path. Write one such as $.data[*] or reading.value.");
        }

        _ = section.OneOf("value", "fields") == "value" ? section.Text("tag") : null;
        _good = section.Texts("good") is { Count: > 0 } good ? [.. good] : ["true", "good", "ok", "192"];
    }

    internal void Read(JsonElement root, TagMessage message)
    {
        foreach (
            var item in _paths.TryGetValue("items", out var items)
                ? Find(items, root, root).SelectMany(JsonParts.Each)
                : [root]
        )
        {
            // A time that should be there and is not must not become the time of arrival.
            var time = _paths.ContainsKey("time") ? ((JsonElement?)Need("time")).Time() : null;
            var isGood =
                One("quality") is not { } quality || _good.Contains(quality.Text(), StringComparer.OrdinalIgnoreCase);
            var first = message.Values.Count;
            if (_paths.ContainsKey("fields"))
            {
                message.AddFields(Need("fields"), time);
            }
            else
            {
                message.Add(Need("tag").Text(), time, One("value")?.Value());
            }

            for (var index = first; !isGood && index < message.Values.Count; index++)
            {
                message.Values[index] = message.Values[index] with { Value = null };
            }

            JsonElement? One(string key) =>
                _paths.TryGetValue(key, out var path)
                    ? Find(path, root, item).Select(found => (JsonElement?)found).FirstOrDefault()
                    : null;

            JsonElement Need(string key) =>
                One(key) ?? throw new FormatException($"It has nothing at '{_paths[key]}'.");
        }

        message.Problem ??= message.Values.Count == 0 ? "The paths find no value in it." : null;
    }

    private static IEnumerable<JsonElement> Find(string path, JsonElement root, JsonElement item) =>
        Step()
            .Matches(path.TrimStart('$'))
            .Aggregate((IEnumerable<JsonElement>)[path.StartsWith('$') ? root : item], (found, step) =>
                step.Value switch
                {
                    "[*]" => found.SelectMany(JsonParts.Each),
                    ['[', .. var index, ']'] => found.SelectMany(element =>
                        element.Each().Skip(int.Parse(index, CultureInfo.InvariantCulture)).Take(1)
                    ),
                    var name => found.Select(element => element.Get(name)).OfType<JsonElement>(),
                }
            );

    [GeneratedRegex(@"^\$?(\.?[^.\[\]$]+|\[(\*|[0-9]{1,6})\])*$", RegexOptions.NonBacktracking)]
    private static partial Regex Path();

    [GeneratedRegex(@"\[[^\]]*\]|[^.\[]+")]
    private static partial Regex Step();
}
