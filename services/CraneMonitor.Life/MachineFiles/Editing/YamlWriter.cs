using System.Globalization;
using System.Text.RegularExpressions;

namespace CraneMonitor.Life.MachineFiles.Editing;

/// <summary>Writes a value as YAML that reads back as the same.</summary>
internal static partial class YamlWriter
{
    /// <summary>On one line.</summary>
    public static string Flow(Node node) =>
        node switch
        {
            { Entries: { } entries } => $"{{ {string.Join(", ", entries.Select(Flow))} }}",
            { Items: { } items } => $"[{string.Join(", ", items.Select(Flow))}]",
            _ => Text(node.Text!),
        };

    public static string Flow(Entry entry) => $"{Text(entry.Key)}: {Flow(entry.Value)}";

    /// <summary>A line for each key, not yet indented to its place.</summary>
    public static IEnumerable<string> Block(Entry entry)
    {
        IEnumerable<string> inner = entry.Value switch
        {
            { Entries: { } entries } => entries.SelectMany(Block),
            { Items: [{ Entries: not null }, ..] items } => items.Select(item => $"- {Flow(item)}"),
            _ => [],
        };
        List<string> lines = [.. inner.Select(line => "  " + line)];
        return lines.Count == 0 ? [Flow(entry)] : [$"{Text(entry.Key)}:", .. lines];
    }

    private static string Text(string text) =>
        Plain().IsMatch(text) ? text : $"\"{string.Concat(text.Select(Escaped))}\"";

    private static string Escaped(char letter) =>
        letter switch
        {
            '"' or '\\' => $"\\{letter}",
            _ when char.IsControl(letter) || letter is '\u2028' or '\u2029' or >= '\uFFFE' => string.Create(
                CultureInfo.InvariantCulture,
                $"\\u{(int)letter:X4}"
            ),
            _ => letter.ToString(),
        };

    [GeneratedRegex(@"\A-?[\w(][\w ()%*+./·²³°^-]*\z")]
    private static partial Regex Plain();
}
