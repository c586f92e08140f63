using System.Text;
using System.Text.RegularExpressions;

namespace CraneMonitor.Ingest.Logs;

/// <summary>A column's name, and the unit stated with it.</summary>
internal sealed partial class Heading
{
    private static readonly string[] TimeKeys =
    [
        "ts",
        "timestamp",
        "datetime",
        "time",
        "date",
        "tsdate",
        "tstime",
        "datum",
        "zeit",
        "uhrzeit",
        "zeitstempel",
        "čas",
    ];

    public Heading(int column, string text, string? unitBelow)
    {
        Column = column;
        Text = column == 0 && text.Length > 1 ? text.TrimStart('#').TrimStart() : text;
        var match = EndsInBrackets().Match(Text);
        Bare = match.Success ? Text[..match.Index].TrimEnd() : Text;
        Bracketed = match.Success ? AsUnit(match.Value) : null;
        UnitBelow = AsUnit(unitBelow ?? "");
        Key = KeyOf(Bare);
        var dot = Bare.LastIndexOf('.');
        Signal = LogSignal.Find(Bare) ?? LogSignal.Find(Text);
        if (
            Signal is null
            && dot > 0
            && (Signal = LogSignal.Find(Bare[dot..]) ?? LogSignal.Find(Text[dot..])) is not null
        )
        {
            Motion = Bare[..dot].Trim();
        }
    }

    public int Column { get; }

    public string Text { get; }

    /// <summary>The text without the brackets at its end.</summary>
    public string Bare { get; }

    public string Key { get; }

    public string? Bracketed { get; }

    public string? UnitBelow { get; }

    /// <summary>The signal of a column named as <c>load_kg</c> or <c>hoist.load_kg</c>.</summary>
    public LogSignal? Signal { get; }

    public string? Motion { get; }

    public bool IsTime => TimeKeys.Contains(Key);

    public bool IsDate => Key is "date" or "datum" or "tsdate";

    public bool IsKnown => IsTime || Key == "motion" || Signal is not null;

    /// <summary>The lower-case words of the name, parted at punctuation and at capitals.</summary>
    public string[] Words => [.. Word().Matches(Bare).Select(word => word.Value.ToLowerInvariant())];

    public static string KeyOf(string name) => string.Concat(name.Where(char.IsLetterOrDigit)).ToLowerInvariant();

    public static bool Same(string a, string b) =>
        Comparable(a).Equals(Comparable(b), StringComparison.OrdinalIgnoreCase);

    public override string ToString() => Shown.Quote(Text);

    // Going through runes mends half a surrogate pair, which Normalize refuses, as it does U+FFFE.
    private static string Comparable(string name) =>
        Ascii.IsValid(name)
            ? name.Trim()
            : string.Concat(name.EnumerateRunes().Where(rune => rune.Value != 0xFFFE))
                .Normalize()
                .Replace('\u00A0', ' ')
                .Trim();

    // The 3 of Data[3] is an index.
    private static string? AsUnit(string text) =>
        text.Trim('[', ']', '(', ')', ' ') is var unit && unit.Any(c => !char.IsAsciiDigit(c) && c is not ('-' or '–'))
            ? unit
            : null;

    [GeneratedRegex(@"(?<=.)(\[[^\[\]]{0,40}\]|\([^()]{0,40}\))$", RegexOptions.RightToLeft)]
    private static partial Regex EndsInBrackets();

    [GeneratedRegex(@"\p{Lu}?\p{Ll}+|\p{Lu}+(?!\p{Ll})|[0-9]+")]
    private static partial Regex Word();
}
