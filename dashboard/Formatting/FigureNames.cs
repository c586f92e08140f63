namespace CraneMonitor.Dashboard.Formatting;

/// <summary>Reads the snake_case names of figures and checks, so that a new kind of component needs no page of its own.</summary>
internal static class FigureNames
{
    private static readonly Dictionary<string, string> Suffixes = new()
    {
        ["m"] = "m",
        ["mm"] = "mm",
        ["km"] = "km",
        ["mps"] = "m/s",
        ["h"] = "h",
        ["s"] = "s",
        ["kg"] = "kg",
        ["n"] = "N",
        ["kn"] = "kN",
        ["nm"] = "N·m",
        ["mpa"] = "MPa",
        ["j"] = "J",
        ["kj"] = "kJ",
        ["mj"] = "MJ",
        ["kw"] = "kW",
        ["rpm"] = "rpm",
    };

    /// <summary><c>worst_at_m</c> gives "Worst at" and "m".</summary>
    public static (string Label, string Unit) Read(string key)
    {
        var words = key.Split('_');
        var unit = words.Length > 1 ? Suffixes.GetValueOrDefault(words[^1]) : null;
        return (Formats.Capital(string.Join(' ', unit is null ? words : words[..^1])), unit ?? "");
    }
}
