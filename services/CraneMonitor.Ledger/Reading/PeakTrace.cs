namespace CraneMonitor.Ledger.Reading;

/// <summary>Keeps of each bucket the first, lowest, highest and last value, which draw the same line as all of them (M4, Jugel et al. 2014), and its last break.</summary>
internal sealed class PeakTrace(long from, long to, long width)
{
    private readonly List<HistoryPoint> _points = [];
    private readonly List<(long Time, double Value)> _bucket = [];
    private double _held = double.NaN;
    private bool _begun;
    private bool _ended;

    /// <param name="value">NaN breaks the line.</param>
    public void Add(long time, bool isSent, double value)
    {
        if (!isSent || _ended)
        {
            return;
        }

        if (time >= from)
        {
            if (!_begun && !double.IsNaN(_held))
            {
                Keep(from, _held);
            }

            (_begun, _ended) = (true, time >= to);
            if (!double.IsNaN(_held) && (_ended || double.IsNaN(value)))
            {
                Keep(Math.Min(time, to), _held);
                Keep(Math.Min(time, to), double.NaN);
            }
            else if (!_ended && !double.IsNaN(value))
            {
                Keep(time, value);
            }
        }

        _held = value;
    }

    public List<HistoryPoint> Finish()
    {
        Flush();
        return _points;
    }

    private void Keep(long time, double value)
    {
        if (_bucket.Count > 0 && (time - from) / width != (_bucket[0].Time - from) / width)
        {
            Flush();
        }

        _bucket.Add((time, value));
    }

    private void Flush()
    {
        var known = Enumerable.Range(0, _bucket.Count).Where(index => !double.IsNaN(_bucket[index].Value)).ToList();
        if (known.Count > 0)
        {
            int[] kept =
            [
                known[0],
                known.MinBy(index => _bucket[index].Value),
                known.MaxBy(index => _bucket[index].Value),
                known[^1],
                _bucket.FindLastIndex(point => double.IsNaN(point.Value)),
            ];
            _points.AddRange(
                kept.Where(index => index >= 0)
                    .Distinct()
                    .Order()
                    .Select(index => _bucket[index])
                    .Select(point => new HistoryPoint(
                        DateTimeOffset.FromUnixTimeMilliseconds(point.Time),
                        double.IsNaN(point.Value) ? null : point.Value
                    ))
            );
        }

        _bucket.Clear();
    }
}
