using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Pass;

namespace CraneMonitor.Life.Signals;

/// <summary>How a motion was found on the two sides of a silence. Saved in checkpoints.</summary>
internal enum SilenceEnds
{
    Running = 0,
    AtTwoPositions = 1,

    /// <summary>It sends no position to compare.</summary>
    AtRest = 2,
    AtOnePosition = 3,
}

/// <param name="Shifts">The hours in which the gateway is usually on, in the form of <c>working_hours</c>.</param>
/// <param name="SwitchOffs">When its latest off times began, in epoch milliseconds.</param>
internal sealed record OffHabitTotals(IReadOnlyList<string> Shifts, IReadOnlyList<long> SwitchOffs);

/// <summary>
/// Recognises a gateway that is switched off with its machine and cannot say so: its silences begin and end at rest,
/// at one position, and recur at the same time of day. It also learns the hours in which the gateway is on, so that a
/// working day which such a silence swallows still counts as missed.
/// </summary>
internal sealed class OffHabit(TimeZoneInfo zone) : ICarried
{
    public const long ShortestMs = HourMs;

    private const long HourMs = 3_600_000;
    private const long DayMs = 24 * HourMs;
    private const int HoursAWeek = 168;
    private const long AlikeMs = 2 * HourMs;
    private const int Remembered = 10;
    private const int EarlierAlike = 2;

    // After so many weeks an hour's counts are halved, so that new shifts take over.
    private const int WeeksRemembered = 12;

    private readonly Ring<Silence> _silences = new();

    // For each hour of the week from Monday on: how often it has passed, and how often with the gateway on.
    private double[] _passed = new double[HoursAWeek];
    private double[] _on = new double[HoursAWeek];

    // For each weekday: how often it lay wholly in off time.
    private double[] _skippedDays = new double[7];
    private long _onSince;
    private bool _isKnown;

    /// <summary>Whether two instants lie within a couple of hours of the same time of day.</summary>
    public static bool IsSameTimeOfDay(long one, long other)
    {
        var apart = Math.Abs(one - other) % DayMs;
        return Math.Min(apart, DayMs - apart) <= AlikeMs;
    }

    /// <summary>Takes a long silence, and gives those that are now known to be off time.</summary>
    public List<(long From, long To)> Add(long firstSample, long from, long to, SilenceEnds ends)
    {
        CountHours(HourOf(_onSince == 0 ? firstSample : _onSince), HourOf(from), isOn: true);
        _onSince = to;
        var silence = new Silence
        {
            From = from,
            To = to,
            Ends = ends,
        };
        if (ends == SilenceEnds.Running || (ends == SilenceEnds.AtTwoPositions && !_isKnown))
        {
            return [];
        }

        var alike = Enumerable.Range(0, _silences.Count).Where(index => silence.Resembles(_silences[index])).ToList();
        _silences.Add(silence);
        List<(long From, long To)> off = [];
        if (alike.Count >= EarlierAlike)
        {
            foreach (var index in alike.Append(_silences.Count - 1).Where(index => !_silences[index].IsOff))
            {
                TakeAsOff(ref _silences[index]);
                off.Add((_silences[index].From, _silences[index].To));
            }
        }

        if (_silences.Count > Remembered)
        {
            _silences.TakeFirst();
        }

        return off;
    }

    /// <summary>The usual working time of the days that lay wholly in off time.</summary>
    public double SkippedWorkingSeconds()
    {
        var hours = _isKnown ? Enumerable.Range(0, HoursAWeek).Where(IsWorking) : [];
        return 3600 * hours.Sum(hour => _skippedDays[hour / 24]);
    }

    /// <summary>Null while no habit is known.</summary>
    public OffHabitTotals? Totals()
    {
        if (!_isKnown)
        {
            return null;
        }

        var shifts = WorkingHours.ShiftsOf([.. Enumerable.Range(0, HoursAWeek).Select(IsWorking)]);
        var silences = Enumerable.Range(0, _silences.Count).Select(index => _silences[index]);
        return new(shifts, [.. silences.Where(silence => silence.IsOff).Select(silence => silence.From)]);
    }

    public void Carry(StateCodec state)
    {
        _silences.Carry(state);
        state.Carry(ref _passed);
        state.Carry(ref _on);
        state.Carry(ref _skippedDays);
        state.Carry(ref _onSince);
        state.Carry(ref _isKnown);
    }

    private static int InWeek(long hour) => (int)((hour % HoursAWeek + HoursAWeek) % HoursAWeek);

    private bool IsWorking(int hour) => _on[hour] > 0 && 2 * _on[hour] >= _passed[hour];

    // Whole hours of the plant's clock since year 1, which began on a Monday.
    private long HourOf(long time) =>
        TimeZoneInfo.ConvertTime(DateTimeOffset.FromUnixTimeMilliseconds(time), zone).Ticks / TimeSpan.TicksPerHour;

    private void TakeAsOff(ref Silence silence)
    {
        silence.IsOff = true;
        _isKnown = true;
        var first = HourOf(silence.From) + 1;
        var last = HourOf(silence.To) - 1;

        // A holiday or an outage of weeks says nothing about the usual hours.
        if (last - first < HoursAWeek)
        {
            CountHours(first, last, isOn: false);
        }

        for (var day = (first + 23) / 24; day * 24 + 23 <= last; day++)
        {
            _skippedDays[day % 7]++;
        }
    }

    private void CountHours(long first, long last, bool isOn)
    {
        for (var hour = Math.Max(first, last - WeeksRemembered * HoursAWeek); hour <= last; hour++)
        {
            var index = InWeek(hour);
            _on[index] += isOn ? 1 : 0;
            if (++_passed[index] > WeeksRemembered)
            {
                _passed[index] /= 2;
                _on[index] /= 2;
            }
        }
    }

    private struct Silence : ICarried
    {
        public long From;
        public long To;
        public SilenceEnds Ends;
        public bool IsOff;

        // Without the proof of one position, both of its ends must be the usual ones.
        public readonly bool Resembles(in Silence other)
        {
            var beginsAlike = IsSameTimeOfDay(From, other.From);
            var endsAlike = IsSameTimeOfDay(To, other.To);
            var isProven = Ends == SilenceEnds.AtOnePosition && other.Ends == SilenceEnds.AtOnePosition;
            var isAnotherDay = From - other.From > DayMs / 2;
            var mayBeOff = other.IsOff || other.Ends != SilenceEnds.AtTwoPositions;
            return isAnotherDay && mayBeOff && (isProven ? beginsAlike || endsAlike : beginsAlike && endsAlike);
        }

        public void Carry(StateCodec state)
        {
            state.Carry(ref From);
            state.Carry(ref To);
            state.CarryFlags(ref Ends);
            state.Carry(ref IsOff);
        }
    }
}
