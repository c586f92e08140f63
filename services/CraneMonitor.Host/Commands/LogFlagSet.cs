using System.CommandLine;
using CraneMonitor.Imports;
using CraneMonitor.Ingest.Logs;

namespace CraneMonitor.Host.Commands;

/// <summary>The flags that say how to read a log.</summary>
internal static class LogFlagSet
{
    private static readonly Option<string[]> Map = new("--map")
    {
        HelpName = "M",
        Description = "Ties a column to a signal, as in ts=Date or 'hoist.load_kg=LoadTare[t]'. Repeat it.",
    };
    private static readonly Option<string?> Zone = Flags.Text(
        "--zone",
        "ZONE",
        "The zone of times that state none, such as Europe/Prague."
    );
    private static readonly Option<string?> DateOrder = Flags.Text(
        "--date-order",
        "dmy|mdy|ymd",
        "For dates that the file leaves in doubt."
    );
    private static readonly Option<string?> Decimal = Flags.Text(
        "--decimal",
        "comma|point",
        "For numbers that the file leaves in doubt."
    );
    private static readonly Option<string?> Encoding = Flags.Text("--encoding", "NAME", "Such as windows-1250.");
    private static readonly Option<string?> Shift = Flags.Text(
        "--shift",
        "SPAN",
        "Added to every time, to mend a wrong clock: -1h, 2d12h."
    );
    private static readonly Option<string?> Sheet = Flags.Text("--sheet", "NAME", "A workbook's sheet.");
    private static readonly Option<bool> SkipBadRows = new("--skip-bad-rows")
    {
        Description = "List rows that cannot be read and go on.",
    };

    public static Argument<string> Log { get; } =
        new("LOG") { Description = "A CSV, TSV or XLSX file, gzipped or not." };

    public static Command WithLogFlags(this Command command)
    {
        foreach (var option in new Option[] { Map, Zone, DateOrder, Decimal, Encoding, Shift, Sheet, SkipBadRows })
        {
            command.Add(option);
        }

        return command;
    }

    public static LogMapping LogMapping(this ParseResult parsed) =>
        new(
            parsed.GetValue(Map) ?? [],
            parsed.GetValue(Zone),
            parsed.GetValue(DateOrder),
            parsed.GetValue(Decimal),
            parsed.GetValue(Encoding),
            parsed.GetValue(Sheet)
        );

    /// <param name="mapping">The flags' own unless given.</param>
    public static LogOptions LogOptions(
        this ParseResult parsed,
        TimeZoneInfo defaultZone,
        LogMapping? mapping = null
    ) =>
        (mapping ?? parsed.LogMapping()).Options(defaultZone) with
        {
            Shift = LogFlags.Shift(parsed.GetValue(Shift)),
            SkipBadRows = parsed.GetValue(SkipBadRows),
        };

    /// <summary>Tells on standard error what was assumed and what was left out.</summary>
    public static void Report(LogSummary summary, string path)
    {
        if (summary.Format.AssumedZone is { } zone)
        {
            Console.Error.WriteLine(
                $"{path}: Its times state no zone, and were read as {zone}. Use --zone for another."
            );
        }

        foreach (
            var line in summary.Warnings.Concat(
                summary.Rejected.Select(row => $"{path}:{row.Line}: Skipped. {row.Cause}")
            )
        )
        {
            Console.Error.WriteLine(line);
        }
    }
}
