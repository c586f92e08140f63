using CraneMonitor.Life;

namespace CraneMonitor.Ingest.Logs;

internal enum TimeKind
{
    /// <summary>A moment in UTC.</summary>
    Instant,

    /// <summary>What a clock on the wall showed, in a zone that the text does not state.</summary>
    Local,

    /// <summary>Time since the log began.</summary>
    Elapsed,
}

/// <summary>Times that are written as numbers: epoch times, Excel's serial dates, and time since the start.</summary>
internal sealed class NumericTimes(LogTable table, TimeColumns columns, NumberReader numbers)
{
    /// <summary>1970-01-01 as a serial date.</summary>
    private const double SerialEpoch = 25_569;

    /// <summary>2200-01-01 as a serial date.</summary>
    private const double LastSerial = 109_575;

    /// <summary>About three years. No log is that long, and no clock is that close to 1970.</summary>
    private const double LongestElapsedMs = 1e11;

    private const int SurveyedRows = 1000;

    private bool? _serial =
        columns.Serial || columns.Clock is not null ? true
        : columns.UnitMs is null or DateText.Day ? null
        : false;

    public (double Ms, TimeKind Kind) Read(double number, long line)
    {
        if (
            columns.Clock is not null
            && number is >= 19700101 and < 22000101
            && Compact((long)number * 1_000_000) is { } day
        )
        {
            return (day, TimeKind.Local);
        }

        if (
            number < LongestElapsedMs / 1e3
            && (_serial ??= number is > SerialEpoch and < LastSerial && AreSerial(line))
        )
        {
            return (Math.Round((number - SerialEpoch) * DateText.Day), TimeKind.Local);
        }

        if (columns.UnitMs is null && number is >= 19700101e6 and < 22000101e6 && Compact((long)number) is { } compact)
        {
            return (compact + Math.Round(number % 1 * 1000), TimeKind.Local);
        }

        var ms =
            number
            * (
                columns.UnitMs
                ?? Math.Abs(number) switch
                {
                    < 1e11 => 1e3,
                    < 1e14 => 1,
                    < 1e17 => 1e-3,
                    _ => 1e-6,
                }
            );

        // The addend is above a double's error at today's dates, so that a whole millisecond stays whole.
        return (Math.Floor(ms + 0.0007), ms < LongestElapsedMs ? TimeKind.Elapsed : TimeKind.Instant);
    }

    /// <summary>Whether a spreadsheet has cut an epoch time to a few digits, as in 1.79E+12.</summary>
    public static bool IsRounded(ReadOnlySpan<char> cell, double number) =>
        number >= 1e9 && cell.IndexOfAny('E', 'e') is > 0 and < 8;

    // yyyyMMddHHmmss. As epoch milliseconds it would lie in the 27th century.
    private static long? Compact(long number)
    {
        var (day, clock) = ((int)(number / 1_000_000), number % 1_000_000);
        var (hour, minute, second) = (clock / 10_000, clock / 100 % 100, clock % 100);
        return hour > 23 || minute > 59 || second > 59
            ? null
            : new WrittenDate(day / 10_000, day / 100 % 100, day % 100, DateOrder.Ymd).Midnight(DateOrder.Ymd)
                + (hour * DateText.Hour)
                + (minute * DateText.Minute)
                + (second * 1000);
    }

    // 46286.5926 is a date or a count of seconds. As days, rows lie far closer than 0.001; as seconds, they are whole milliseconds.
    private bool AreSerial(long line)
    {
        List<double> values = [];
        using var rows = table.OpenData();
        while (values.Count < SurveyedRows && rows.Next())
        {
            if (numbers.TryRead(rows, columns.Main.Column, rows[columns.Main.Column], out var value))
            {
                values.Add(value);
            }
        }

        var step = values
            .Zip(values.Skip(1), (a, b) => Math.Abs(b - a))
            .Where(difference => difference > 0)
            .DefaultIfEmpty(0)
            .Min();
        var wholeMs = values.TrueForAll(value => Math.Abs((value * 1000) - Math.Round(value * 1000)) < 1e-4);
        if (columns.UnitMs is not null || (!wholeMs && step < 0.0009))
        {
            return true;
        }

        return wholeMs || step >= 0.05
            ? false
            : throw InputException.At(
                table.Name,
                line,
                $"the times may be Excel dates or seconds. Give --map {Shown.Quote($"ts={columns.Main.Text}[excel]")} or {Shown.Quote($"ts={columns.Main.Text}[s]")}."
            );
    }
}
