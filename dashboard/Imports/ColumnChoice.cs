using System.Globalization;
using System.Text.RegularExpressions;
using CraneMonitor.Ingest.Logs;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Dashboard.Imports;

/// <summary>What the user says that a column holds: one map, in the form of selects.</summary>
public sealed partial class ColumnChoice(string name, string? statedUnit, string examples)
{
    public const string Time = "ts";
    public const string Motion = "motion";

    public string Name => name;

    public string? StatedUnit =>
        statedUnit ?? (name.Split('_', ' ') is [_, .., var last] && last != "in" && Units.Contains(last) ? last : null);

    public string Examples => examples;

    /// <summary>The target that the column's name gives it with no map.</summary>
    public string? OwnTarget { get; private set; }

    /// <summary>Empty for a column that is left out.</summary>
    public string Target { get; set; } = "";

    /// <summary>Empty for the file's own.</summary>
    public string Unit { get; set; } = "";

    public double Scale { get; set; } = 1;

    public double Offset { get; set; }

    public bool Inverted { get; set; }

    public bool IsSwitch => Signal is "brake_closed" or "estop" or "powered";

    public bool IsNumber => Target != Time && Units.Count > 0;

    /// <summary>For a signal, the first is the one that is taken where the file states none.</summary>
    public IReadOnlyList<string> Units =>
        Signal switch
        {
            "load_kg" => ["kg", "t", "lb", "US-ton", "N", "daN", "kN", "MN", "lbf", "kip"],
            "force_kn" => ["kN", "N", "daN", "MN", "lbf", "kip", "kg", "t", "lb", "US-ton"],
            "position_m" => ["m", "mm", "cm", "km", "in", "ft"],
            "speed_mps" => ["m/s", "m/min", "mm/s", "ft/s", "ft/min"],
            Time => ["ns", "us", "ms", "s", "min", "h", "d", "excel"],
            _ => [],
        };

    private string Signal => Target[(Target.LastIndexOf('.') + 1)..];

    public static IEnumerable<string> Targets(IEnumerable<string> motions) =>
        [
            Time,
            Motion,
            .. motions.SelectMany(motion => SignalNames.All.Select(signal => $"{motion}.{signal}")),
            .. SignalNames.All,
        ];

    /// <param name="others">The maps that selects cannot show, which stay as they were typed.</param>
    public static List<ColumnChoice> From(LogPreview preview, IReadOnlyList<string> motions, out List<string> others)
    {
        var targets = Targets(motions).ToList();
        var columns = preview
            .Header.Select(
                (name, index) =>
                    new ColumnChoice(
                        name,
                        preview.Units[index],
                        string.Join(
                            " · ",
                            preview
                                .Rows.Select(row => row.ElementAtOrDefault(index))
                                .Where(cell => !string.IsNullOrWhiteSpace(cell))
                                .Distinct()
                                .Take(2)
                        )
                    )
            )
            .ToList();
        foreach (var column in columns)
        {
            column.OwnTarget = targets.Find(target => Key(target) == Key(column.Name));
            column.Target = column.OwnTarget ?? "";
        }

        others = [.. preview.Maps.Where(map => !Apply(map, columns, targets))];
        return columns;
    }

    public static List<string> Maps(IReadOnlyList<ColumnChoice> columns)
    {
        var time = columns.Where(column => column.Target == Time).Select(column => column.Source()).ToList();
        return
        [
            .. time.Count > 0 ? [$"{Time}={string.Join('+', time)}"] : Array.Empty<string>(),
            .. columns
                .Where(column =>
                    column.Target is not ("" or Time)
                    && (column.Target != column.OwnTarget || column.Source() != column.Name)
                )
                .Select(column => $"{column.Target}={column.Source()}"),
        ];
    }

    private static string Key(string text) => string.Concat(text.Where(char.IsLetterOrDigit)).ToUpperInvariant();

    private static bool Apply(string map, List<ColumnChoice> columns, List<string> targets)
    {
        if (
            map.Split('=', 2, StringSplitOptions.TrimEntries) is not [var typed, var source]
            || targets.Find(known => Key(known) == Key(typed)) is not { } target
        )
        {
            return false;
        }

        // Two columns of a time are written back in the file's order.
        if (
            target == Time
            && columns.FindAll(column => source.Split('+').Contains(column.Name)) is [var date, var clock]
            && source == $"{date.Name}+{clock.Name}"
        )
        {
            date.Target = clock.Target = Time;
            return true;
        }

        var inverted =
            source.StartsWith("not ", StringComparison.OrdinalIgnoreCase)
            && !columns.Exists(column => column.Name == source);
        source = inverted ? source[4..] : source;
        var found = columns
            .Where(column => column.Name != "" && source.StartsWith(column.Name, StringComparison.OrdinalIgnoreCase))
            .MaxBy(column => column.Name.Length);
        if (
            found is null
            || (found.Target != "" && found.Target != found.OwnTarget)
            || Suffix().Match(source[found.Name.Length..]) is not { Success: true } suffix
        )
        {
            return false;
        }

        (found.Target, found.Inverted, found.Unit, found.Scale, found.Offset) = (
            target,
            inverted,
            suffix.Groups["unit"].Value,
            Number("scale") ?? 1,
            Number("offset") ?? 0
        );
        return true;

        double? Number(string group) =>
            suffix.Groups[group].Success
                ? double.Parse(suffix.Groups[group].Value, CultureInfo.InvariantCulture)
                : null;
    }

    [GeneratedRegex(
        @"^(\*(?<scale>-?[0-9]*\.?[0-9]+(E[+-][0-9]+)?))?(?<offset>[+-][0-9]*\.?[0-9]+(E[+-][0-9]+)?)?(\[(?<unit>[^\[\]]+)\])?$"
    )]
    private static partial Regex Suffix();

    private string Source()
    {
        var unit =
            Units.FirstOrDefault(known => known.Equals(Unit, StringComparison.OrdinalIgnoreCase)) is { } chosen
                ? $"[{chosen}]"
            : Unit == "" || Units.Count == 0 ? ""
            : $"[{Unit}]";
        if (!IsNumber)
        {
            return $"{(IsSwitch && Inverted ? "not " : "")}{Name}{unit}";
        }

        // Only with a scale does a unit overrule the file's.
        var scale =
            Scale != 1 || (Unit != "" && StatedUnit is not null && StatedUnit != Unit)
                ? "*" + Scale.ToString(CultureInfo.InvariantCulture)
                : "";
        return $"{Name}{scale}{(Offset > 0 ? "+" : "")}{(Offset == 0 ? "" : Offset.ToString(CultureInfo.InvariantCulture))}{unit}";
    }
}
