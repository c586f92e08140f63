using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Pass;

namespace CraneMonitor.Life.Signals;

/// <summary>
/// Divides a motion's time into what was observed, what was silent for a reason, and what was missed.
/// </summary>
/// <param name="entered">
/// Periods whose use a person has entered, each with its rate as a multiple of the measured one.
/// </param>
internal sealed class Coverage(WorkingHours hours, TimeZoneInfo zone, (long From, long To, double Rate)[] entered)
    : ICarried
{
    private const int GapsListed = 30;

    private readonly Ring<ListedGap> _recentGaps = new();
    private readonly OffHabit _offHabit = new(zone);
    private bool _begun;
    private long _first;
    private long _last;

    // The calendar is consulted once for each unbroken stretch, not for each sample.
    private long _stretchStart;
    private long _observedMs;
    private double _observedWorking;
    private double _offWorking;
    private double _missed;
    private double _entered;
    private long _gaps;
    private bool _inGap;

    /// <summary>
    /// Of the working time in a silence: what nobody has accounted for, and what has been entered, as seconds at the
    /// measured rate.
    /// </summary>
    public static (double Missed, double Entered) Unseen(
        long from,
        long to,
        WorkingHours hours,
        TimeZoneInfo zone,
        (long From, long To, double Rate)[] entered
    )
    {
        var (missed, seconds) = (hours.SecondsBetween(from, to, zone), 0.0);
        foreach (var period in entered)
        {
            var (start, end) = (Math.Max(from, period.From), Math.Min(to, period.To));
            var overlap = start < end ? hours.SecondsBetween(start, end, zone) : 0;
            (missed, seconds) = (missed - overlap, seconds + overlap * period.Rate);
        }

        return (missed < 1e-3 && entered.Length > 0 ? 0 : missed, seconds);
    }

    public long ObservedMs => _observedMs;

    public void Begin(long time) => (_begun, _first, _last, _stretchStart) = (true, time, time, time);

    public void Add(long from, long to, bool observed, bool explained)
    {
        _last = to;
        if (observed)
        {
            _observedMs += to - from;
            _inGap = false;
        }
        else
        {
            AddSilence(from, to, explained);
        }
    }

    /// <summary>
    /// Adds a silence that nothing explains. If such silences recur, they become off time, this one too.
    /// </summary>
    public void AddUnexplained(long from, long to, SilenceEnds ends)
    {
        Add(from, to, observed: false, explained: false);

        // A calendar in the machine file says all that a habit could.
        if (hours.Share == 1 && to - from >= OffHabit.ShortestMs)
        {
            foreach (var (start, end) in _offHabit.Add(_first, from, to, ends))
            {
                TakeAsOff(start, end);
            }
        }
    }

    /// <summary>The running totals of unseen time at a moment after the last sample.</summary>
    /// <param name="isGap">The silence since that sample is an unexplained gap.</param>
    public (double Missed, double Entered) UnseenAt(long time, bool isGap)
    {
        var (missed, seconds) = _begun && isGap ? Unseen(_last, time, hours, zone, entered) : (0, 0);
        return (_missed + missed, _entered + seconds);
    }

    public CoverageTotals? Totals()
    {
        if (!_begun)
        {
            return null;
        }

        var observedWorking = _observedWorking + hours.SecondsBetween(_stretchStart, _last, zone);
        var skipped = Math.Min(_offHabit.SkippedWorkingSeconds(), _offWorking);
        var gaps = _gaps + (skipped > 0 && _gaps == 0 ? 1 : 0);
        return new(_first, _last, _observedMs / 1000.0, observedWorking, _offWorking - skipped, _missed + skipped, gaps)
        {
            EnteredSeconds = _entered,
            RecentGaps = [.. ListedGaps().Select(gap => new Gap(gap.From, gap.To))],
            OffHabit = _offHabit.Totals(),
        };
    }

    public void Carry(StateCodec state)
    {
        _recentGaps.Carry(state);
        state.Carry(ref _begun);
        state.Carry(ref _first);
        state.Carry(ref _last);
        state.Carry(ref _stretchStart);
        state.Carry(ref _observedMs);
        state.Carry(ref _observedWorking);
        state.Carry(ref _offWorking);
        state.Carry(ref _missed);
        state.Carry(ref _entered);
        state.Carry(ref _gaps);
        state.Carry(ref _inGap);
        if (state.Format >= 2)
        {
            _offHabit.Carry(state);
        }
    }

    private List<ListedGap> ListedGaps() =>
        [.. Enumerable.Range(0, _recentGaps.Count).Select(index => _recentGaps[index])];

    private void TakeAsOff(long from, long to)
    {
        var missed = Unseen(from, to, hours, zone, entered).Missed;
        _missed = _missed - missed < 1e-3 ? 0 : _missed - missed;
        _offWorking += missed;
        var others = ListedGaps().FindAll(gap => gap.From != from || gap.To != to);
        _gaps -= _recentGaps.Count - others.Count;
        _inGap = false;
        _recentGaps.Clear();
        others.ForEach(gap => _recentGaps.Add(gap));
    }

    private void AddSilence(long from, long to, bool explained)
    {
        _observedWorking += hours.SecondsBetween(_stretchStart, from, zone);
        _stretchStart = to;
        if (explained)
        {
            _offWorking += hours.SecondsBetween(from, to, zone);
            return;
        }

        var (missed, seconds) = Unseen(from, to, hours, zone, entered);
        (_missed, _entered) = (_missed + missed, _entered + seconds);
        if (missed > 0)
        {
            if (!_inGap)
            {
                _ = _recentGaps.Count == GapsListed ? _recentGaps.TakeFirst() : default;
                _recentGaps.Add(new ListedGap { From = from });
                _gaps++;
            }

            (_recentGaps[_recentGaps.Count - 1].To, _inGap) = (to, true);
        }
    }

    private struct ListedGap : ICarried
    {
        public long From;
        public long To;

        public void Carry(StateCodec state)
        {
            state.Carry(ref From);
            state.Carry(ref To);
        }
    }
}
