using System.Globalization;
using CraneMonitor.Life;

namespace CraneMonitor.Ingest.Logs;

/// <summary>Finds the separator or sheet, and the header under any title: the row that names the most columns of use.</summary>
internal sealed class HeaderFinder(LogFile file, IReadOnlyList<ColumnMap> maps, IReadOnlyList<string> motions)
{
    private const string Separators = ",;\t|";

    public static LogTable Find(
        LogFile file,
        LogOptions options,
        IReadOnlyList<ColumnMap> maps,
        IReadOnlyList<string> motions
    )
    {
        var finder = new HeaderFinder(file, maps, motions);
        var found = file.IsZip ? finder.InWorkbook(options.Sheet) : finder.InText(options);
        return found.Table
            ?? throw new InputException(
                $"{file.Name} is empty. A log has a header, such as ts,motion,load_kg, and rows under it."
            );
    }

    private Candidate InText(LogOptions options)
    {
        if (options.Sheet is not null)
        {
            throw new InputException($"{file.Name} is not a workbook, so it has no sheets. Leave out --sheet.");
        }

        var encoding = TextEncodings.Detect(
            file,
            options.Encoding,
            [.. motions, .. maps.SelectMany(map => map.Source.Split('[', '*', '+', '!', ' '))]
        );
        var firstLine = encoding.GetString(file.Head, 0, Math.Min(file.Head.Length, 64)).TrimStart('\uFEFF', '"');
        var separators =
            firstLine.Length > 4
            && firstLine.StartsWith("sep=", StringComparison.OrdinalIgnoreCase)
            && firstLine[4] is '\t' or (>= ' ' and <= '~' and not '"')
                ? firstLine[4..5]
                : Separators;
        if (separators == "#")
        {
            throw InputException.At(
                file.Name,
                1,
                "# begins a comment, so it cannot be the separator. Save the file with commas, semicolons or tabs."
            );
        }

        return separators
            .Select(separator =>
            {
                RowSource Open() => new TextRows(file, encoding, separator);
                using var rows = Open();
                return Examine(
                    rows,
                    Open,
                    new LogFormat
                    {
                        Gzipped = file.Gzipped,
                        Encoding = encoding.WebName,
                        Separator = separator,
                    }
                );
            })
            .ToList()
            .OrderByDescending(candidate => (candidate.Score, candidate.Width))
            .First()
            .OrThrow();
    }

    private Candidate InWorkbook(string? wanted)
    {
        List<(string Name, Candidate Found)> sheets = [];
        using var rows = new WorkbookRows(file);
        do
        {
            var index = sheets.Count;
            sheets.Add(
                (
                    rows.Sheet,
                    Examine(
                        rows,
                        () => new WorkbookRows(file, index),
                        new LogFormat { Gzipped = file.Gzipped, Sheet = rows.Sheet }
                    )
                )
            );
        } while (rows.NextSheet());

        if (wanted is not null)
        {
            var index = sheets.FindIndex(sheet => Heading.Same(sheet.Name, wanted));
            index =
                index < 0 && int.TryParse(wanted, CultureInfo.InvariantCulture, out var number) && number > 0
                    ? number - 1
                    : index;
            return index >= 0 && index < sheets.Count
                ? sheets[index].Found.OrThrow()
                : throw new InputException(
                    $"{file.Name} has no sheet {Shown.Quote(wanted)}. Its sheets are {Shown.List([.. sheets.Select(sheet => sheet.Name)])}."
                );
        }

        var logs = sheets.Where(sheet => sheet.Found.Score >= 2).Select(sheet => sheet.Name).ToList();
        return logs.Count <= 1
            ? sheets.Select(sheet => sheet.Found).MaxBy(found => (found.Score, found.Width))!.OrThrow()
            : throw new InputException(
                $"{file.Name} has a log on each of the sheets {Shown.List(logs)}. Choose one with --sheet."
            );
    }

    private Candidate Examine(RowSource source, Func<RowSource> open, LogFormat format)
    {
        List<(long Line, string[] Cells)> rows = [];
        InputException? error = null;
        try
        {
            foreach (var row in source.Take(LogLimits.HeaderRows + 1))
            {
                rows.Add(row);
            }
        }
        catch (InputException thrown)
        {
            // Under the wrong separator this means nothing. Under the right one it comes again when the rows are read.
            error = thrown;
        }

        if (rows.Count == 0)
        {
            return new Candidate(null, 0, 0, error);
        }

        var usualWidth = rows.CountBy(row => Filled(row.Cells)).MaxBy(width => (width.Value, width.Key)).Key;
        var scores = rows.Take(LogLimits.HeaderRows).Select(row => Score(row.Cells)).ToList();
        var best = scores.Max();

        // A title such as "Date,2026-09-21,Time,14:13" names as much as a small header does, but holds values too.
        var at =
            best < 2
                ? rows.FindIndex(row => Filled(row.Cells) >= usualWidth)
                : Enumerable
                    .Range(0, scores.Count)
                    .Where(index => scores[index] == best)
                    .MinBy(index => rows[index].Cells.Count(cell => cell is [>= '0' and <= '9', ..]));
        var header = rows[at].Cells;
        var units = at + 1 < rows.Count && IsUnitsRow(rows[at + 1].Cells, header) ? rows[at + 1].Cells : null;
        var headings = header
            .Select((text, column) => new Heading(column, text, units?.ElementAtOrDefault(column)))
            .ToList();
        var top = rows.Take(at + (units is null ? 1 : 2)).Select(row => row.Cells).ToList();
        return new Candidate(
            new LogTable(file.Name, open, format, rows[at].Line, headings, top),
            best,
            Filled(header),
            best < 2 ? error : null
        );
    }

    private int Score(string[] cells)
    {
        // Numbers and dates are data, and need no closer look.
        var headings = cells
            .Select((text, column) => new Heading(column, text, null))
            .Where(heading => heading.Text.Any(char.IsLetter))
            .ToList();
        return headings.Count(heading => heading.IsKnown) + maps.Count(map => map.Matches(headings));
    }

    private static int Filled(string[] cells) => cells.Count(cell => cell.Length > 0);

    // Every row of data has a time, which has digits. A unit has them only as in m/s2, 1/min, 0/1 or UTC+1.
    private bool IsUnitsRow(string[] cells, string[] header) =>
        !cells.SequenceEqual(header, StringComparer.OrdinalIgnoreCase)
        && !(cells[0].StartsWith('#') && Filled(cells) == 1)
        && !cells.Any(cell => NumberText.IsNumber(cell) || NumberText.IsOneOf(cell, [.. motions, "true", "false"]))
        && cells.All(cell =>
            cell.Count(char.IsAsciiDigit) <= 2 || cell.TrimStart('[', '(') is ['U', 'T', 'C', ..] or ['I', 'S', 'O', ..]
        );

    private sealed record Candidate(LogTable? Table, int Score, int Width, InputException? Error)
    {
        public Candidate OrThrow() => Error is null ? this : throw Error;
    }
}
