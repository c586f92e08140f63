namespace CraneMonitor.Ingest.Logs;

/// <summary>Steps through the rows of a table. Cells come trimmed, and are valid until the next step.</summary>
internal abstract class RowSource : IDisposable
{
    /// <summary>The line, or the sheet's row, on which this row begins.</summary>
    public long Line { get; protected set; }

    public int Count { get; protected set; }

    /// <summary>How many cells the header has, once that is known.</summary>
    public int Width { get; set; } = int.MaxValue;

    /// <summary>The share of the file that has been read.</summary>
    public abstract double Progress { get; }

    /// <summary>Whether this is the last line, and has no line break after it.</summary>
    public virtual bool IsUnfinished => false;

    /// <summary>Empty past the end of the row.</summary>
    public abstract ReadOnlySpan<char> this[int column] { get; }

    /// <summary>Whether the file stores the cell as a number. Its text then has a decimal point, whatever other cells have.</summary>
    public virtual bool IsNumber(int column) => false;

    /// <summary>Steps to the next row that is not empty.</summary>
    public bool Next()
    {
        while (Step())
        {
            if (!IsEmptyFrom(0))
            {
                return true;
            }
        }

        return false;
    }

    public bool IsEmptyFrom(int first)
    {
        for (var column = first; column < Count; column++)
        {
            if (!this[column].IsEmpty)
            {
                return false;
            }
        }

        return true;
    }

    public string[] Cells() => [.. Enumerable.Range(0, Count).Select(column => this[column].ToString())];

    public IEnumerable<(long Line, string[] Cells)> Take(int count)
    {
        for (; count > 0 && Next(); count--)
        {
            yield return (Line, Cells());
        }
    }

    public abstract void Dispose();

    protected abstract bool Step();

    protected static ReadOnlySpan<char> Trim(ReadOnlySpan<char> cell) =>
        cell.IsEmpty || (cell[0] is > ' ' and <= '~' && cell[^1] is > ' ' and <= '~') ? cell : TrimPadding(cell);

    private static ReadOnlySpan<char> TrimPadding(ReadOnlySpan<char> cell)
    {
        while (!cell.IsEmpty && IsPadding(cell[0]))
        {
            cell = cell[1..];
        }

        while (!cell.IsEmpty && IsPadding(cell[^1]))
        {
            cell = cell[..^1];
        }

        return cell;
    }

    // Also the zeros of a power cut, the end mark of DOS, and the byte-order mark of a file that was appended.
    private static bool IsPadding(char c) =>
        c <= ' ' || (c >= '\u00A0' && (char.IsWhiteSpace(c) || c is '\uFEFF' or '\u200B' or '\u200E'));
}
