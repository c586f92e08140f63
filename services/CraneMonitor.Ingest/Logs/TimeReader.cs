using CraneMonitor.Life;

namespace CraneMonitor.Ingest.Logs;

/// <summary>Reads each row's time as milliseconds since 1970 UTC. Its methods return the problem, or null.</summary>
internal sealed class TimeReader : IDisposable
{
    /// <summary>The years 1 to 9999, less a day at each end to leave room for any zone.</summary>
    public const long Earliest = -62_135_510_400_000;
    public const long Latest = 253_402_214_400_000;

    private const string OutOfRange = "falls outside the years 1 to 9999";

    private readonly LogTable _table;
    private readonly TimeColumns _columns;
    private readonly NumberReader _numbers;
    private readonly NumericTimes _numeric;
    private readonly SameMinute _sameMinute = new();
    private readonly long _shift;
    private WrittenDate _date;
    private long? _midnight;
    private bool _anyLocal;

    public TimeReader(LogTable table, TimeColumns columns, LogOptions options)
    {
        (_table, _columns, Order) = (table, columns, options.DateOrder);
        _numbers = new NumberReader(
            table,
            [columns.Main.Column, (columns.Clock ?? columns.Main).Column],
            options.DecimalMark
        );
        _numeric = new NumericTimes(table, columns, _numbers);
        _shift = (long)options.Shift.TotalMilliseconds;
        WallClock = new WallClock(table, columns.Zone ?? options.Zone, row =>
            ReadAsWritten(row, out var ms, out var kind) is null && kind == TimeKind.Local ? ms : null
        );
    }

    public WallClock WallClock { get; }

    public DateOrder? Order { get; private set; }

    public bool? Elapsed { get; private set; }

    /// <summary>Whether any row had more than a date.</summary>
    public bool AnyTimeOfDay { get; private set; }

    public string? AssumedZone => _anyLocal && _columns.Zone is null ? WallClock.Zone.Id : null;

    public string? Read(RowSource row, out long time)
    {
        var kind = _sameMinute.Kind;
        if (
            !_sameMinute.TryRead(row[_columns.Main.Column], out time)
            && ReadAndRemember(row, out time, out kind) is { } problem
        )
        {
            return problem;
        }

        if ((Elapsed ??= kind == TimeKind.Elapsed) != (kind == TimeKind.Elapsed))
        {
            return Problem(
                row,
                Elapsed.Value
                    ? "is a date, but the rows above count from the log's start"
                    : "is too small for a date, which the rows above have"
            );
        }

        _anyLocal |= kind == TimeKind.Local;
        if (kind == TimeKind.Local && !WallClock.TryToUtc(ref time, row.Line))
        {
            return Problem(
                row,
                "is in the hour that "
                    + WallClock.Zone.Id
                    + " skips in spring (for a clock without summer time, give its offset, as in --zone +01:00)"
            );
        }

        time += _shift;
        return time is < Earliest or > Latest ? Problem(row, OutOfRange) : null;
    }

    public void Dispose() => WallClock.Dispose();

    private string? ReadAndRemember(RowSource row, out long time, out TimeKind kind)
    {
        var problem = ReadAsWritten(row, out time, out kind);
        if (problem is null && _columns.Clock is null)
        {
            _sameMinute.Remember(row[_columns.Main.Column], time, kind);
        }

        return problem;
    }

    private string? ReadAsWritten(RowSource row, out long time, out TimeKind kind)
    {
        (time, kind) = (0, TimeKind.Local);
        var cell = row[_columns.Main.Column];
        int? offset = null;
        if (DateText.TryParse(cell, out var written))
        {
            if (written.Date != _date)
            {
                (_midnight, _date) = (
                    written.Date.Midnight(written.Date.Order ?? (Order ??= SettleOrder(row))),
                    written.Date
                );
            }

            if (_midnight is not { } midnight)
            {
                return Problem(
                    row,
                    "is not a day of the calendar"
                        + (written.Date.Order is null ? " in the order " + Flag(Order!.Value) : "")
                );
            }

            if (_columns.Clock is not null && written.Clock > 0)
            {
                return Problem(row, "already has a time of day (name this column alone, with --map ts=COLUMN)");
            }

            AnyTimeOfDay |= written.Clock is not null;
            (time, offset) = (midnight + (written.Clock ?? 0), written.Offset);
        }
        else if (_numbers.TryRead(row, _columns.Main.Column, cell, out var number))
        {
            if (NumericTimes.IsRounded(cell, number) && !row.IsNumber(_columns.Main.Column))
            {
                return Problem(row, "is a time that a spreadsheet has rounded (export it again with all its digits)");
            }

            (var ms, kind) = _numeric.Read(_columns.Clock is null ? number : Math.Floor(number), row.Line);
            time = (long)Math.Clamp(ms, Earliest - 1, Latest + 1);
            AnyTimeOfDay = true;
        }
        else
        {
            return Problem(
                row,
                DateText.TryClock(cell, out _, out _)
                    ? "has no date (for a date in its own column, give --map ts=DATE+TIME)"
                    : "is not a time such as 2026-09-21T14:13:20Z"
            );
        }

        if (_columns.Clock is { } clock && !TryAddClock(row, clock.Column, ref time, ref offset))
        {
            return Problem(row, "is not a time of day such as 14:13:20", clock);
        }

        if (offset is { } minutes)
        {
            (time, kind) = (time - (minutes * DateText.Minute), TimeKind.Instant);
        }

        return time is < Earliest or > Latest ? Problem(row, OutOfRange) : null;
    }

    private bool TryAddClock(RowSource row, int column, ref long time, ref int? offset)
    {
        var cell = row[column];
        if (!DateText.TryClock(cell, out var clock, out var clockOffset))
        {
            // A spreadsheet keeps a time of day as a share of the day.
            if (
                !_numbers.TryRead(row, column, cell, out var number)
                || number * (_columns.UnitMs ?? DateText.Day) is not (>= 0 and < DateText.Day and var ms)
            )
            {
                return false;
            }

            clock = (long)Math.Round(ms);
        }

        AnyTimeOfDay = true;
        (time, offset) = (time + clock, clockOffset ?? offset);
        return true;
    }

    private DateOrder SettleOrder(RowSource row)
    {
        var possible = DateOrderSurvey.Run(_table, _columns);
        return possible is [var only]
            ? only
            : throw InputException.At(
                _table.Name,
                row.Line,
                $"no date in the file shows which number of {Shown.Quote(row[_columns.Main.Column])} is the day. Give {string.Join(" or ", possible.Select(order => $"--date-order {Flag(order)}"))}."
            );
    }

    private static string Flag(DateOrder order) => order.ToString().ToLowerInvariant();

    private string Problem(RowSource row, string text, Heading? column = null) =>
        $"{Shown.Quote(row[(column ?? _columns.Main).Column])} in column {column ?? _columns.Main} {text}";
}
