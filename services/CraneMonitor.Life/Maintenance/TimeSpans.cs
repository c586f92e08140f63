namespace CraneMonitor.Life.Maintenance;

/// <summary>Half-open spans of epoch milliseconds, in order and without overlaps. Immutable.</summary>
internal sealed class TimeSpans
{
    private readonly List<(long From, long To)> _spans = [];

    public TimeSpans(IEnumerable<(long From, long To)> spans)
    {
        foreach (var (from, to) in spans.Where(span => span.From < span.To).Order())
        {
            if (_spans.Count > 0 && from <= _spans[^1].To)
            {
                _spans[^1] = (_spans[^1].From, Math.Max(to, _spans[^1].To));
            }
            else
            {
                _spans.Add((from, to));
            }
        }
    }

    public IReadOnlyList<(long From, long To)> All => _spans;

    public bool IsEmpty => _spans.Count == 0;

    public bool Contains(long time) => !IsEmpty && FirstIn(time, time + 1) is not null;

    /// <summary>The first instant of that span which one of these covers, or null.</summary>
    public long? FirstIn(long from, long to)
    {
        // The search finds the first span that begins at or after the time. The one before it may reach past it.
        var found = _spans.BinarySearch((from, long.MinValue));
        var next = found < 0 ? ~found : found;
        if (next > 0 && _spans[next - 1].To > from)
        {
            return from;
        }

        return next < _spans.Count && _spans[next].From < to ? _spans[next].From : null;
    }

    /// <summary>The parts of that span which none of these covers.</summary>
    public IEnumerable<(long From, long To)> Outside(long from, long to)
    {
        foreach (var span in _spans.Where(span => span.To > from && span.From < to).ToList())
        {
            if (span.From > from)
            {
                yield return (from, span.From);
            }

            from = span.To;
        }

        if (from < to)
        {
            yield return (from, to);
        }
    }
}
