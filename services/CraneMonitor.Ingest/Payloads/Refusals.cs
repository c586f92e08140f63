using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Ingest.Payloads;

/// <param name="To">Inclusive.</param>
internal readonly record struct RefusedSpan(long From, long To, long Samples, bool IsDatedByArrival = false);

/// <summary>A motion's samples in one message that could not be used, and when they were probably taken.</summary>
internal sealed class Refusals
{
    private const long UsualPeriodMs = 1000;
    private const long ShortestLagMs = 5000;
    private const long LongestLagMs = 60_000;

    // Samples that lie further apart than this say nothing about what came between them in the message.
    private const long LongestSpanMs = 86_400_000;

    private readonly SortedDictionary<int, long> _countsByPlace = [];
    private readonly HashSet<long> _times = [];

    /// <summary>Samples whose time is unknown or wrong.</summary>
    /// <param name="place">How many good samples came before them in the message.</param>
    public void Add(int place, long count = 1) =>
        _countsByPlace[place] = _countsByPlace.GetValueOrDefault(place) + count;

    /// <summary>A sample whose time is sound, and whose signals are not.</summary>
    public void AddAt(long time) => _times.Add(time);

    /// <param name="good">In the order of the message.</param>
    public List<RefusedSpan> Spans(List<Sample> good, long arrivedAt)
    {
        // A wrong signal beside good ones leaves no silence.
        _times.ExceptWith(good.Where(sample => sample != new Sample(sample.Time)).Select(sample => sample.Time));
        var spans = _times.Select(time => new RefusedSpan(time, time, 1)).ToList();
        spans.AddRange(_countsByPlace.Select(run => SpanOf(run.Key, run.Value, good, arrivedAt)));
        return Merge(spans);
    }

    private static RefusedSpan SpanOf(int place, long count, List<Sample> good, long arrivedAt)
    {
        if (good.Count == 0)
        {
            var lag = Math.Clamp(count * UsualPeriodMs, ShortestLagMs, LongestLagMs);
            return new(arrivedAt - lag, arrivedAt, count, IsDatedByArrival: true);
        }

        if (place > 0 && place < good.Count && Math.Abs(good[place].Time - good[place - 1].Time) <= LongestSpanMs)
        {
            return Between(good[place - 1].Time, good[place].Time, count);
        }

        // They go on from their one neighbour at the pace of the others, and in their direction.
        var neighbour = Math.Max(place - 1, 0);
        var pair = Math.Max(neighbour, 1);
        var step = pair < good.Count ? good[pair].Time - good[pair - 1].Time : 0;
        var period = step == 0 || Math.Abs(step) > LongestLagMs ? UsualPeriodMs : step;
        var length = Math.Clamp(count * period, -LongestSpanMs, LongestSpanMs);
        var time = good[neighbour].Time;
        return Between(time, place == 0 ? time - length : time + length, count);
    }

    private static RefusedSpan Between(long one, long other, long count) =>
        new(Math.Min(one, other), Math.Max(one, other), count);

    private static List<RefusedSpan> Merge(List<RefusedSpan> spans)
    {
        List<RefusedSpan> merged = [];
        foreach (var span in spans.OrderBy(span => span.From))
        {
            if (merged is [.., var last] && span.From - last.To <= Clocks.FaultLog.RefusedMergeMs)
            {
                var isDatedByArrival = last.IsDatedByArrival && span.IsDatedByArrival;
                merged[^1] = new(last.From, Math.Max(last.To, span.To), last.Samples + span.Samples, isDatedByArrival);
            }
            else
            {
                merged.Add(span);
            }
        }

        return merged;
    }
}
