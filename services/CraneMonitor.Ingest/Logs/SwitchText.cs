using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Ingest.Logs;

/// <summary>True and false as loggers write them, and as spreadsheets do in several languages.</summary>
internal static class SwitchText
{
    private static readonly string[] On =
    [
        "true",
        "yes",
        "on",
        "y",
        "t",
        "wahr",
        "ja",
        "pravda",
        "ano",
        "prawda",
        "vrai",
        "vero",
        "verdadero",
        "waar",
    ];
    private static readonly string[] Off =
    [
        "false",
        "no",
        "off",
        "n",
        "f",
        "falsch",
        "nein",
        "nepravda",
        "ne",
        "fałsz",
        "faux",
        "falso",
        "onwaar",
    ];

    public static bool TryParse(ReadOnlySpan<char> cell, out Switch value)
    {
        value = cell switch
        {
            "1" or "true" => Switch.On,
            "0" or "false" => Switch.Off,
            _ => NumberText.IsOneOf(cell, On) ? Switch.On
            : NumberText.IsOneOf(cell, Off) ? Switch.Off
            : Switch.NotSent,
        };
        if (value != Switch.NotSent || NumberText.MeansNotSent(cell))
        {
            return true;
        }

        if (!NumberText.TryParse(cell, cell.Contains(',') ? ',' : '.', out var number))
        {
            return false;
        }

        value = number switch
        {
            1 => Switch.On,
            0 => Switch.Off,
            _ => Switch.NotSent,
        };
        return value != Switch.NotSent || NullMarkers.Contains(number);
    }

    public static bool IsBeginning(string cell) =>
        On.Concat(Off).Any(word => word.StartsWith(cell, StringComparison.OrdinalIgnoreCase));
}
