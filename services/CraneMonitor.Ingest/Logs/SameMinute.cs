namespace CraneMonitor.Ingest.Logs;

/// <summary>The fast path for times such as 2026-09-21T14:13:20.5Z: most differ from the row before only in their seconds.</summary>
internal sealed class SameMinute
{
    private const int SecondsAt = 17;

    // The text before the seconds, then the text after them.
    private readonly char[] _text = new char[32];
    private int _length;
    private long _minute;

    public TimeKind Kind { get; private set; }

    public void Remember(ReadOnlySpan<char> cell, long time, TimeKind kind)
    {
        _length = 0;
        if (
            TrySeconds(cell, out var ms, out var end)
            && cell[SecondsAt - 1] == ':'
            && cell[SecondsAt - 4] == ':'
            && cell.IndexOf(':') == SecondsAt - 4
            && cell[end..].TryCopyTo(_text.AsSpan(SecondsAt))
            && cell[end..] is not [',' or ':', ..]
        )
        {
            cell[..SecondsAt].CopyTo(_text);
            (_length, _minute, Kind) = (SecondsAt + cell.Length - end, time - ms, kind);
        }
    }

    public bool TryRead(ReadOnlySpan<char> cell, out long time)
    {
        var same =
            TrySeconds(cell, out var ms, out var end)
            && _length == SecondsAt + cell.Length - end
            && cell[..SecondsAt].SequenceEqual(_text.AsSpan(0, SecondsAt))
            && cell[end..].SequenceEqual(_text.AsSpan(SecondsAt.._length));
        time = same ? _minute + ms : 0;
        return same;
    }

    private static bool TrySeconds(ReadOnlySpan<char> cell, out int ms, out int end)
    {
        var at = SecondsAt + 2;
        if (cell.Length < at || cell[SecondsAt] is < '0' or > '5' || !char.IsAsciiDigit(cell[SecondsAt + 1]))
        {
            (ms, end) = (0, 0);
            return false;
        }

        var sum = ((cell[SecondsAt] - '0') * 10_000) + ((cell[SecondsAt + 1] - '0') * 1000);
        if (at + 1 < cell.Length && cell[at] == '.' && char.IsAsciiDigit(cell[at + 1]))
        {
            for (var weight = 100; ++at < cell.Length && char.IsAsciiDigit(cell[at]); weight /= 10)
            {
                sum += weight * (cell[at] - '0');
            }
        }

        (ms, end) = (sum, at);
        return true;
    }
}
