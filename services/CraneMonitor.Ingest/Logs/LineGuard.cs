using CraneMonitor.Life;

namespace CraneMonitor.Ingest.Logs;

/// <summary>Passes text on, refuses an endless line before it fills memory, and notes how the text ends.</summary>
internal sealed class LineGuard(StreamReader text, string name) : TextReader
{
    private long _breaks;
    private long _lineLength;
    private char _last;

    /// <summary>Whether a quote has come by. Until one does, no line needs to be searched for them.</summary>
    public bool AnyQuote { get; private set; }

    /// <summary>Whether no line break follows that line, which must have been read to its end.</summary>
    public bool IsUnfinished(long line) => line > _breaks;

    public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

    public override int Read(Span<char> buffer)
    {
        ReadOnlySpan<char> read;
        try
        {
            read = buffer[..text.Read(buffer[..Math.Min(buffer.Length, LogLimits.RowCharacters)])];
        }
        catch (Exception error) when (error is IOException or InvalidDataException)
        {
            throw LogFile.Unreadable(name, error);
        }

        if (read.IsEmpty)
        {
            return 0;
        }

        var firstBreak = read.IndexOfAny('\r', '\n');
        if (_lineLength + (firstBreak < 0 ? read.Length : firstBreak) > LogLimits.RowCharacters)
        {
            throw InputException.At(
                name,
                _breaks + 1,
                $"the line is longer than {Shown.Count(LogLimits.RowCharacters)} characters. A log has one row on each line."
            );
        }

        _lineLength = firstBreak < 0 ? _lineLength + read.Length : read.Length - 1 - read.LastIndexOfAny('\r', '\n');
        var returns = read.Count('\r');
        _breaks +=
            read.Count('\n')
            + (returns == 0 ? 0 : returns - read.Count("\r\n"))
            - (_last == '\r' && read[0] == '\n' ? 1 : 0);
        _last = read[^1];
        AnyQuote = AnyQuote || read.Contains('"');
        return read.Length;
    }

    protected override void Dispose(bool disposing)
    {
        text.Dispose();
        base.Dispose(disposing);
    }
}
