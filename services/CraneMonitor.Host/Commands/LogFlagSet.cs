using System.CommandLine;
using CraneMonitor.Ingest.Logs;

namespace CraneMonitor.Host.Commands;

/// <summary>The flags that say how to read a log.</summary>
internal static class LogFlagSet
{
    private static readonly Option<string[]> Map = new("--map") { HelpName = "M", Description = "Ties a column to a signal, as in ts=Date or 'hoist.load_kg=LoadTare[t]'. Repeat it." };
    private static readonly Option<string?> Zone = Flags.Text("--zone", "ZONE", "The zone of times that state none, such as Europe/Prague.");
    private static readonly Option<string?> DateOrder = Flags.Text("--date-order", "dmy|mdy|ymd", "For dates that the file leaves in doubt.");
    private static readonly Option<string?> Decimal = Flags.Text("--decimal", "comma|point", "For numbers that the file leaves in doubt.");
    private static readonly Option<string?> Encoding = Flags.Text("--encoding", "NAME", "Such as windows-1250.");
    private static readonly Option<string?> Shift = Flags.Text("--shift", "SPAN", "Added to every time, to mend a wrong clock: -1h, 2d12h.");
    private static readonly Option<string?> Sheet = Flags.Text("--sheet", "NAME", "A workbook's sheet.");
    private static readonly Option<bool> SkipBadRows = new("--skip-bad-rows") { Description = "List rows that cannot be read and go on." };

    public static Argument<string> Log { get; } = new("LOG") { Description = "A CSV, TSV or XLSX file, gzipped or not." };

    public static Command WithLogFlags(this Command command)
    {
        foreach (var option in new Option[] { Map, Zone, DateOrder, Decimal, Encoding, Shift, Sheet, SkipBadRows })
        {
            command.Add(option);
        }

        return command;
    }

    public static LogOptions LogOptions(this ParseResult parsed, TimeZoneInfo defaultZone) => new()
    {
        Maps = parsed.GetValue(Map) ?? [],
        Zone = parsed.GetValue(Zone) is { } zone ? LogFlags.Zone(zone) : defaultZone,
        DateOrder = LogFlags.DateOrder(parsed.GetValue(DateOrder)),
        DecimalMark = LogFlags.DecimalMark(parsed.GetValue(Decimal)),
        Encoding = LogFlags.Encoding(parsed.GetValue(Encoding)),
        Shift = LogFlags.Shift(parsed.GetValue(Shift)),
        Sheet = parsed.GetValue(Sheet),
        SkipBadRows = parsed.GetValue(SkipBadRows),
    };

    /// <summary>Tells on standard error what was assumed and what was left out.</summary>
    public static void Report(LogSummary summary, string path)
    {
        if (summary.Format.AssumedZone is { } zone)
        {
            Console.Error.WriteLine($"{path}: Its times state no zone, and were read as {zone}. Use --zone for another.");
        }

        foreach (var line in summary.Warnings.Concat(summary.Rejected.Select(row => $"{path}:{row.Line}: Skipped. {row.Cause}")))
        {
            Console.Error.WriteLine(line);
        }
    }
}
