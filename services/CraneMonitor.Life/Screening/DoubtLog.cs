using System.Runtime.CompilerServices;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Pass;

namespace CraneMonitor.Life.Screening;

/// <summary>A stretch of time in which one kind of doubt was there. Times are epoch milliseconds.</summary>
/// <param name="From">When the fault probably began.</param>
/// <param name="RaisedAt">When there was enough to show it.</param>
/// <param name="To">Its end. While it lasts, the time that it was last raised.</param>
/// <param name="Value">The figure that its kind's wording gives, such as the load that an empty hook reads.</param>
/// <param name="Exposure">The seconds of running, or of observation, that it may have left uncounted.</param>
internal readonly record struct DoubtSpan(
    DoubtKind Kind,
    long From,
    long RaisedAt,
    long To,
    bool Lasts,
    double Value,
    double Exposure
);

/// <summary>
/// Keeps a motion's doubts. Its size is bounded: the oldest spans of a kind merge, and none is forgotten.
/// </summary>
internal sealed class DoubtLog : ICarried
{
    private const int MostOfAKind = 4;
    private const long SameSpanMs = 3_600_000;

    private readonly List<DoubtSpan> _spans = [];

    // A bit for each kind that lasts.
    private long _lasting;

    public IReadOnlyList<DoubtSpan> Spans => _spans;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Lasts(DoubtKind kind) => (_lasting & Bit(kind)) != 0;

    /// <summary>
    /// Begins a doubt, or gives one that lasts its latest value. One that returns within the hour goes on.
    /// </summary>
    public void Raise(DoubtKind kind, long from, long now, double value = 0, double exposure = 0)
    {
        var index = LastOf(kind);
        if (index >= 0 && (Lasts(kind) || from - _spans[index].To <= SameSpanMs))
        {
            var span = _spans[index];
            _spans[index] = span with { To = now, Lasts = true, Value = value, Exposure = span.Exposure + exposure };
        }
        else
        {
            _spans.Add(new DoubtSpan(kind, from, now, now, Lasts: true, value, exposure));
            MergeOldest(kind);
        }

        _lasting |= Bit(kind);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void End(DoubtKind kind, long now)
    {
        if (Lasts(kind))
        {
            var index = LastOf(kind);
            _spans[index] = _spans[index] with { To = now, Lasts = false };
            _lasting &= ~Bit(kind);
        }
    }

    /// <summary>A doubt about something that happened, and is over at once.</summary>
    public void Note(DoubtKind kind, long from, long now, double value)
    {
        Raise(kind, from, now, value);
        End(kind, now);
    }

    /// <summary>Adds to the exposure of a doubt, if it lasts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Expose(DoubtKind kind, double seconds)
    {
        if (Lasts(kind))
        {
            var index = LastOf(kind);
            _spans[index] = _spans[index] with { Exposure = _spans[index].Exposure + seconds };
        }
    }

    public void Carry(StateCodec state)
    {
        state.Carry(ref _lasting);
        var count = state.Carried(_spans.Count);
        for (var index = 0; index < count; index++)
        {
            if (state.IsLoading)
            {
                _spans.Add(default);
            }

            var (kind, from, raisedAt, to, lasts, value, exposure) = _spans[index];
            state.CarryFlags(ref kind);
            state.Carry(ref from);
            state.Carry(ref raisedAt);
            state.Carry(ref to);
            state.Carry(ref lasts);
            state.Carry(ref value);
            state.Carry(ref exposure);
            _spans[index] = new DoubtSpan(kind, from, raisedAt, to, lasts, value, exposure);
        }
    }

    private static long Bit(DoubtKind kind) => 1L << (int)kind;

    private int LastOf(DoubtKind kind)
    {
        var index = _spans.Count - 1;
        while (index >= 0 && _spans[index].Kind != kind)
        {
            index--;
        }

        return index;
    }

    private void MergeOldest(DoubtKind kind)
    {
        var places = Enumerable.Range(0, _spans.Count).Where(index => _spans[index].Kind == kind).ToList();
        if (places.Count > MostOfAKind)
        {
            var oldest = _spans[places[0]];
            var next = _spans[places[1]];
            _spans[places[1]] = next with { From = oldest.From, Exposure = oldest.Exposure + next.Exposure };
            _spans.RemoveAt(places[0]);
        }
    }
}
