using CraneMonitor.Life;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Ingest.Logs;

/// <returns>False to stop.</returns>
internal delegate bool SampleTaker(in MotionSample sample);

/// <summary>One pass over a log's rows, in file order. It decides what becomes of those that cannot be read.</summary>
internal sealed class LogScan(LogTable table, Layout layout, IReadOnlyList<string> motions, LogOptions options)
{
    private const int RowsPerReport = 1 << 14;

    private readonly List<string> _warnings = [.. layout.Warnings];
    private readonly List<RejectedRow> _rejected = [];
    private LogFormat _format = table.Format;
    private long _rows;
    private long _rejectedCount;
    private bool _anySignal;
    private bool _datesOnly;

    /// <returns>False if <paramref name="take"/> stopped it.</returns>
    public bool Run(SampleTaker take, Action<double> report)
    {
        using var rows = table.OpenData();
        using var times = new TimeReader(table, layout.Time, options);
        var numbers = new NumberReader(
            table,
            [.. layout.Signals.Where(column => column.Signal.Unit is not null).Select(column => column.Heading.Column)],
            options.DecimalMark
        );
        var parser = new RowParser(table, layout, motions, times, numbers);
        while (rows.Next())
        {
            if (parser.Parse(rows) is { } problem)
            {
                SetAside(rows, parser, problem);
                continue;
            }

            foreach (ref readonly var sample in parser.Samples)
            {
                if (!take(sample))
                {
                    return false;
                }
            }

            if (++_rows % RowsPerReport == 0)
            {
                report(rows.Progress);
            }
        }

        if (times.WallClock.UncertainLine is { } line)
        {
            Warn(
                line,
                $"this time is in the hour that {times.WallClock.Zone.Id} repeats in autumn, and the clock does not jump back there. It was put next to the nearest row."
            );
        }

        _anySignal = parser.EmptyColumns.Count() < layout.Signals.Length;

        // A plain log may well have a column that its machine never sends. A map is a wish for values.
        foreach (var column in parser.EmptyColumns.Where(column => column.Heading.Signal is null))
        {
            Warn(table.HeaderLine, $"column {column.Heading} has no value in any row.");
        }

        _datesOnly = !times.AnyTimeOfDay;
        _format = _format with
        {
            DecimalMark = numbers.Mark,
            DateOrder = times.Order,
            AssumedZone = times.AssumedZone,
            ElapsedTimes = times.Elapsed == true,
        };
        return true;
    }

    public LogSummary Summarize(SampleSequencer delivered, bool sorted)
    {
        if (_rows == 0)
        {
            throw _rejected is [var first, ..]
                ? InputException.At(table.Name, first.Line, $"{first.Cause} No other row can be read either.")
                : table.HeaderError(
                    "the log has no rows under its header. Export it again, for a time when the machine worked."
                );
        }

        if (!_anySignal)
        {
            throw table.HeaderError("every cell of the signal columns is empty. Check the export and the maps.");
        }

        if (delivered.Shifted > 0 && _datesOnly)
        {
            throw table.HeaderError(
                $"column {layout.Time.Main} has dates without a time of day. Name that column too, as in --map ts=DATE+TIME."
            );
        }

        if (delivered.Shifted > 0)
        {
            _warnings.Add(
                $"{table.Name}: {Shown.Count(delivered.Shifted)} of the samples differ from another with the same time, and were kept a millisecond apart. "
                    + "Running time and speeds need a finer clock."
            );
        }

        if (delivered.LoneRows.Warning(table.Name) is { } lone)
        {
            _warnings.Add(lone);
        }

        return new LogSummary(
            _rows,
            delivered.Count,
            DateTimeOffset.FromUnixTimeMilliseconds(delivered.First),
            DateTimeOffset.FromUnixTimeMilliseconds(delivered.Last),
            _format with
            {
                Sorted = sorted,
            },
            layout.Columns,
            _warnings,
            _rejected,
            _rejectedCount
        );
    }

    private void SetAside(RowSource row, RowParser parser, string problem)
    {
        if (!parser.HasTime && IsNotData(row))
        {
            return;
        }

        if (parser.MayBeCut && row.IsUnfinished)
        {
            Warn(row.Line, "the last line is cut short, as when the logger is still writing. It was left out.");
            return;
        }

        var cause = problem[^1] is '.' or '?' ? problem : problem + ".";
        cause += cause.Contains('\uFFFD', StringComparison.Ordinal) ? " If letters look wrong, give --encoding." : "";
        if (!options.SkipBadRows)
        {
            throw InputException.At(
                table.Name,
                row.Line,
                $"{cause} Correct the row, or leave such rows out with --skip-bad-rows."
            );
        }

        if (_rejectedCount++ < LogLimits.ListedRejects)
        {
            _rejected.Add(new RejectedRow(row.Line, cause));
        }
    }

    /// <summary>A comment, or the title, header or units again.</summary>
    private bool IsNotData(RowSource row)
    {
        var cells = Filled(row.Cells());
        if (table.Top.Any(top => Filled(top).SequenceEqual(cells, StringComparer.OrdinalIgnoreCase)))
        {
            return true;
        }

        // Skipping one of these would put the rows under it in the wrong column or unit.
        var otherHeader =
            cells.Count(cell => table.Headings.Any(heading => cell.Length > 0 && Heading.Same(heading.Text, cell)))
            >= 2;
        var otherUnits =
            layout.Signals.Any(column =>
                ColumnUnits.Find(row[column.Heading.Column].Trim("[]()").ToString(), column.Signal) is { } unit
                && unit.Symbol != column.Unit
            )
            || layout.Signals.Any(column =>
                new Heading(1, row[column.Heading.Column].ToString(), null) is { Bracketed: not null } heading
                && heading.Key == column.Heading.Key
            );
        return otherHeader || otherUnits
            ? throw InputException.At(
                table.Name,
                row.Line,
                "the columns or their units change here. Split the file at this line, or make its parts alike."
            )
            : cells[0] is "#" or ['#', ' ', ..] || (cells[0].StartsWith('#') && cells.Length == 1);
    }

    private static string[] Filled(string[] cells) =>
        cells[..(Array.FindLastIndex(cells, cell => cell.Length > 0) + 1)];

    private void Warn(long line, string text) => _warnings.Add(InputException.At(table.Name, line, text).Message);
}
