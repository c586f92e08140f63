using System.Text;
using CraneMonitor.Life;
using nietras.SeparatedValues;

namespace CraneMonitor.Ingest.Logs;

/// <summary>
/// The rows of separated text. Sep splits the lines. Quotes are handled here, because Sep lets one open in the middle of
/// a cell, so that a note such as <c>12" hook</c> would swallow the rows after it.
/// </summary>
internal sealed class TextRows : RowSource
{
    private readonly string _name;
    private readonly char _separator;
    private readonly Stream _stored;
    private readonly LineGuard _text;
    private readonly List<int> _ends = [];
    private SepReader? _reader;
    private char[] _unquoted = [];
    private int _used;
    private bool _hasQuotes;
    private long _lines;

    public TextRows(LogFile file, Encoding encoding, char separator)
    {
        (_name, _separator) = (file.Name, separator);
        (var content, _stored) = file.OpenStream();
        _text = new LineGuard(
            new StreamReader(content, encoding, detectEncodingFromByteOrderMarks: false, 1 << 16),
            file.Name
        );
    }

    public override double Progress => (double)_stored.Position / Math.Max(1, _stored.Length);

    public override bool IsUnfinished => _text.IsUnfinished(_lines);

    public override ReadOnlySpan<char> this[int column] =>
        column >= Count
            ? default
            : Trim(
                _hasQuotes
                    ? _unquoted.AsSpan()[(column == 0 ? 0 : _ends[column - 1]).._ends[column]]
                    : _reader!.Current[column].Span
            );

    public override void Dispose()
    {
        _reader?.Dispose();
        _text.Dispose();
    }

    protected override bool Step()
    {
        if (!NextLine())
        {
            return false;
        }

        Line = _lines;
        var row = _reader!.Current;
        Count = row.ColCount;
        _hasQuotes = _text.AnyQuote && row.Span.Contains('"');
        if (_hasQuotes)
        {
            Unquote();
        }

        return Count <= LogLimits.Columns ? true : throw TooWide();
    }

    private InputException TooWide() =>
        InputException.At(
            _name,
            Line,
            $"the row has more than {Shown.Count(LogLimits.Columns)} columns. Export only those that are needed."
        );

    private bool NextLine()
    {
        _reader ??= new Sep(_separator)
            .Reader(options =>
                options with
                {
                    HasHeader = false,
                    DisableColCountCheck = true,
                    DisableQuotesParsing = true,
                }
            )
            .From(_text);
        var found = _reader.MoveNext();
        _lines += found ? 1 : 0;
        return found;
    }

    private void Unquote()
    {
        _ends.Clear();
        _used = 0;
        var open = Append(_reader!.Current.Span, open: false);
        while (open && !(Line == _lines && IsUnfinished))
        {
            // Two lines that are each as wide as the header are two rows, not one with a long note.
            if (!NextLine() || Math.Min(Count, _reader.Current.ColCount) >= Width || _used > LogLimits.RowCharacters)
            {
                throw InputException.At(
                    _name,
                    Line,
                    "a cell opens with a quote (\") that is not closed. Close or remove it."
                );
            }

            _unquoted[_used++] = ' ';
            open = Append(_reader.Current.Span, open);
        }

        // A cell that was cut off inside its quotes is left out, which makes the row short.
        if (!open)
        {
            _ends.Add(_used);
        }

        Count = _ends.Count;
    }

    /// <returns>Whether the line ends inside quotes.</returns>
    private bool Append(ReadOnlySpan<char> line, bool open)
    {
        if (_unquoted.Length <= _used + line.Length)
        {
            Array.Resize(ref _unquoted, 2 * (_used + line.Length + 1));
        }

        for (var i = 0; i < line.Length; i++)
        {
            var c = line[i];
            if (c == _separator && !open)
            {
                _ends.Add(_used);
            }
            else if (c != '"')
            {
                _unquoted[_used++] = c;
            }
            else if (open)
            {
                open = i + 1 < line.Length && line[i + 1] == '"';
                if (open)
                {
                    _unquoted[_used++] = line[++i];
                }
            }
            else
            {
                // ="0042" is how exports keep a spreadsheet from changing a value.
                var start = _ends.Count == 0 ? 0 : _ends[^1];
                open = Trim(_unquoted.AsSpan(start.._used)) is "" or "=";
                _unquoted[_used] = c;
                _used = open ? start : _used + 1;
            }
        }

        return open;
    }
}
