using CraneMonitor.Life;

namespace CraneMonitor.Ingest.Logs;

/// <summary>Reads the numbers of some columns under one decimal mark, which the first number that shows it settles.</summary>
internal sealed class NumberReader(LogTable table, int[] columns, DecimalMark? given)
{
    private char _mark = given switch
    {
        DecimalMark.Point => '.',
        DecimalMark.Comma => ',',
        _ => default,
    };

    public DecimalMark? Mark =>
        _mark switch
        {
            '.' => DecimalMark.Point,
            ',' => DecimalMark.Comma,
            _ => null,
        };

    public bool TryRead(RowSource row, int column, ReadOnlySpan<char> cell, out double value) =>
        NumberText.TryPlain(cell, _mark, out value) || TryReadUnusual(row, column, cell, out value);

    private bool TryReadUnusual(RowSource row, int column, ReadOnlySpan<char> cell, out double value)
    {
        if (row.IsNumber(column))
        {
            return NumberText.TryParse(cell, '.', out value);
        }

        if (_mark == default && cell.ContainsAny('.', ',') && NumberText.IsNumber(cell))
        {
            _mark = ShownBy(cell) ?? LookThroughFile() ?? throw Ambiguous(row.Line, cell);
        }

        return NumberText.TryParse(cell, _mark == default ? '.' : _mark, out value);
    }

    /// <summary>Why <see cref="TryRead"/> failed.</summary>
    public string Explain(ReadOnlySpan<char> cell) =>
        NumberText.IsNumber(cell)
            ? $"does not fit the decimal {Mark.ToString()!.ToLowerInvariant()} {(given is null ? "of the file's other numbers" : "that --decimal gives")}"
            : "is not a number";

    private static char? ShownBy(ReadOnlySpan<char> cell) =>
        !cell.ContainsAny('.', ',')
            ? null
            : (NumberText.TryParse(cell, '.', out _), NumberText.TryParse(cell, ',', out _)) switch
            {
                (true, false) => '.',
                (false, true) => ',',
                _ => null,
            };

    private InputException Ambiguous(long line, ReadOnlySpan<char> cell) =>
        InputException.At(
            table.Name,
            line,
            $"{Shown.Quote(cell)} may have a decimal mark or a thousands mark, and no other number shows which. Give --decimal comma or --decimal point."
        );

    private char? LookThroughFile()
    {
        char? elsewhere = null;
        var commas = false;
        using var rows = table.OpenData();
        while (rows.Next())
        {
            for (var column = 0; column < rows.Count; column++)
            {
                var own = columns.Contains(column);
                if ((own || elsewhere is null) && !rows.IsNumber(column))
                {
                    commas |= own && rows[column].Contains(',');
                    var shown = ShownBy(rows[column]);
                    if (own && shown is not null)
                    {
                        return shown;
                    }

                    elsewhere ??= shown;
                }
            }
        }

        // Those who part cells with commas write decimal points.
        return table.Format.Separator == ',' && !commas ? '.' : elsewhere;
    }
}
