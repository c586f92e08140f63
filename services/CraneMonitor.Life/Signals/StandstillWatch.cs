using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Screening;

namespace CraneMonitor.Life.Signals;

/// <summary>The signs of life of a whole machine, which its motions share.</summary>
internal sealed class MachineActivity : ICarried
{
    /// <summary>When any value of any motion was last new.</summary>
    public long ChangedAt;

    /// <summary>Of all the motions together.</summary>
    public long Runs;

    public void Carry(StateCodec state)
    {
        state.Carry(ref ChangedAt);
        state.Carry(ref Runs);
    }
}

/// <summary>
/// Doubts a standstill that is far beyond the motion's habit, as when a gateway has lost its controller and sends only
/// heartbeats or its last reading. Either no value of the whole machine changes for days, or the other motions work on
/// while this one shows nothing. A parked machine whose sensors still show their noise raises no doubt.
/// </summary>
/// <param name="confirmed">The standstills that people have confirmed. Those become a habit.</param>
internal sealed class StandstillWatch(MachineActivity machine, TimeSpans confirmed, Coverage coverage, DoubtLog doubts)
    : ICarried
{
    private const long HourMs = 3_600_000;
    private const long DayMs = 24 * HourMs;
    private const double TimesTheHabit = 3;

    // Longer than a weekend with a holiday. A motion that has worked on fewer days has no habit yet.
    private const long ShortestMs = 4 * DayMs;
    private const int FewestWorkingDays = 3;
    private const long ShortestWithoutHabitMs = 14 * DayMs;

    // Sensors whose noise has never paused through a whole week do not pause for hours.
    private const long ShortestOfNoisyMs = 3 * HourMs;
    private const long WeekMs = 7 * DayMs;

    private const int FewestOwnRuns = 20;
    private const int FewestRunsOfOthers = 200;

    private Quiet _values;
    private Quiet _work;
    private long _longestQuietMs;
    private long _mostRunsOfOthers;
    private long _machineRunsAtWork;
    private long _ownRuns;
    private bool _ran;
    private long _firstRunAt;
    private long _workingDays;
    private long _lastWorkingDay;
    private long _observedMs;
    private bool _isAlone;

    /// <summary>Call it once the time up to the sample has been booked.</summary>
    public void Add(in ScreenedSample sample, bool isOff)
    {
        doubts.Expose(DoubtKind.LongStandstill, (coverage.ObservedMs - _observedMs) * 0.001);
        _observedMs = coverage.ObservedMs;
        CountRun(sample);
        machine.ChangedAt = sample.Has(SampleFlags.Changed)
            ? Math.Max(machine.ChangedAt, sample.Time)
            : machine.ChangedAt;
        var works = isOff || sample.Has(SampleFlags.Ran | SampleFlags.LoadChanged);
        if (works)
        {
            NoteWork(sample.Time);
        }

        if (works || machine.ChangedAt > _values.Since)
        {
            NoteChange(sample.Time);
        }

        if (_ownRuns > 0 && !doubts.Lasts(DoubtKind.LongStandstill))
        {
            Judge(sample.Time);
        }
    }

    public void Carry(StateCodec state)
    {
        _values.Carry(state);
        _work.Carry(state);
        state.Carry(ref _longestQuietMs);
        state.Carry(ref _mostRunsOfOthers);
        state.Carry(ref _machineRunsAtWork);
        state.Carry(ref _ownRuns);
        state.Carry(ref _ran);
        state.Carry(ref _firstRunAt);
        state.Carry(ref _workingDays);
        state.Carry(ref _lastWorkingDay);
        state.Carry(ref _observedMs);
        state.Carry(ref _isAlone);
    }

    private void CountRun(in ScreenedSample sample)
    {
        var starts = sample.Has(SampleFlags.Ran) && !_ran;
        _ran = sample.Has(SampleFlags.Ran);
        if (starts)
        {
            _firstRunAt = _ownRuns++ == 0 ? sample.Time : _firstRunAt;
            machine.Runs++;
            _workingDays += sample.Time / DayMs == _lastWorkingDay ? 0 : 1;
            _lastWorkingDay = sample.Time / DayMs;
        }
    }

    private bool IsHabit(in Quiet quiet, long until) =>
        !doubts.Lasts(DoubtKind.LongStandstill) || confirmed.Contains(quiet.Since + (until - quiet.Since) / 2);

    private void NoteWork(long time)
    {
        if (_ownRuns > 1 && IsHabit(_work, time))
        {
            _mostRunsOfOthers = Math.Max(_mostRunsOfOthers, machine.Runs - _machineRunsAtWork);
        }

        _isAlone = false;
        _machineRunsAtWork = machine.Runs;
        _work = new Quiet { Since = time, ObservedMs = _observedMs };
    }

    private void NoteChange(long time)
    {
        if (_values.Since != 0 && IsHabit(_values, time))
        {
            _longestQuietMs = Math.Max(_longestQuietMs, _observedMs - _values.ObservedMs);
        }

        if (!_isAlone)
        {
            doubts.End(DoubtKind.LongStandstill, time);
        }

        _values = new Quiet { Since = time, ObservedMs = _observedMs };
    }

    private void Judge(long time)
    {
        var runsOfOthers = machine.Runs - _machineRunsAtWork;
        var isAlone =
            _ownRuns >= FewestOwnRuns && runsOfOthers > Math.Max(FewestRunsOfOthers, TimesTheHabit * _mostRunsOfOthers);
        var observedQuietMs = _observedMs - _values.ObservedMs;
        var isBeyondHabit = observedQuietMs > Math.Max(HourMs, TimesTheHabit * _longestQuietMs);
        if (isAlone || (isBeyondHabit && time - _values.Since > ShortestDoubted()))
        {
            _isAlone = isAlone;
            var quiet = isAlone ? _work : _values;
            var observedSeconds = (_observedMs - quiet.ObservedMs) * 0.001;
            doubts.Raise(DoubtKind.LongStandstill, quiet.Since, time, time - quiet.Since, observedSeconds);
        }
    }

    private long ShortestDoubted()
    {
        if (_longestQuietMs < HourMs && _values.Since - _firstRunAt > WeekMs)
        {
            return ShortestOfNoisyMs;
        }

        return _workingDays >= FewestWorkingDays ? ShortestMs : ShortestWithoutHabitMs;
    }

    /// <summary>The beginning of a quiet spell, and the observed time up to it.</summary>
    private struct Quiet
    {
        public long Since;
        public long ObservedMs;

        public void Carry(StateCodec state)
        {
            state.Carry(ref Since);
            state.Carry(ref ObservedMs);
        }
    }
}
