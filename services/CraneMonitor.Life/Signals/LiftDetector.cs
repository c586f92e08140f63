using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Pass;

namespace CraneMonitor.Life.Signals;

/// <summary>
/// Finds lifts in a motion's load, each with the highest load that it reached. A lift is a rise above the level before
/// it, so a spreader that stays on the hook joins no two lifts. That level is never taken off the lift's load.
/// </summary>
internal sealed class LiftDetector(Motion motion) : ICarried
{
    private const long ShortestLiftMs = 1000;

    // A load that is unknown for so long, with the motion at rest, may have been set down meanwhile.
    private const long ShortestSetDownMs = 1500;

    private readonly double _rise = motion.Rules.LiftStart * motion.RatedLoad;
    private readonly double _rampMs = 1000 * motion.Speed / motion.Acceleration;

    // A level must outlast a ramp and a swing of the load.
    private readonly double _levelMs = Math.Max(2000, 1000 * motion.Speed / motion.Acceleration + 1000);

    private Action<MeasuredLift>? _listener;
    private long _aboveMs;
    private double _peak;

    // The level before the lift, and the highest level that the lift has held.
    private double _base;
    private double _carried;
    private Stretch _recent;
    private Stretch _lower;
    private long _unknownMs;

    /// <summary>The peak of the lift under way, or zero.</summary>
    public double OpenPeak
    {
        get
        {
            // What hangs there anyway reads as a small load while it gathers speed.
            var mayBeSurge = _peak <= _base + _rise + motion.SurgeAt(_base);
            return _aboveMs >= ShortestLiftMs + (mayBeSurge ? _rampMs : 0) ? _peak : 0;
        }
    }

    /// <summary>One that goes on from here, and tells the listener of each lift as it ends.</summary>
    public LiftDetector CopyFor(Action<MeasuredLift> listener)
    {
        var copy = (LiftDetector)MemberwiseClone();
        copy._listener = listener;
        return copy;
    }

    /// <summary>Tells the listener of the lift under way, if there is one.</summary>
    public void Announce(long until, bool hasEnded)
    {
        if (OpenPeak > 0)
        {
            _listener?.Invoke(new(motion, until - _aboveMs, hasEnded ? until : null, _peak));
        }
    }

    /// <summary>Gives the peak of the lift that this step ends, or zero.</summary>
    public double Add(StepColumns steps, int row)
    {
        if (steps.Has(row, StepFlags.Recount))
        {
            return 0;
        }

        var start = steps.Start[row];
        var runs = steps.Run[row] > 0;

        // Under a coarse clock, a step runs for longer than its timestamps say.
        var milliseconds = steps.End[row] - start;
        milliseconds = milliseconds <= 1 ? Math.Max(milliseconds, (long)(steps.Run[row] * 1000)) : milliseconds;
        if (steps.Has(row, StepFlags.LoadAssumed | StepFlags.LoadBridged))
        {
            _unknownMs += runs ? 0 : milliseconds;
            return _peak > 0 && _unknownMs >= ShortestSetDownMs ? End(start) : 0;
        }

        _unknownMs = 0;
        return Add(steps.Load[row], start, milliseconds, runs);
    }

    public void Carry(StateCodec state)
    {
        state.Carry(ref _aboveMs);
        state.Carry(ref _peak);
        if (state.Format >= 2)
        {
            state.Carry(ref _base);
            state.Carry(ref _carried);
            _recent.Carry(state);
            _lower.Carry(state);
            state.Carry(ref _unknownMs);
        }
    }

    private double Add(double load, long start, long milliseconds, bool runs)
    {
        FollowLevels(load, milliseconds);
        var isAbove = load > _base + _rise || (_peak > 0 && load >= _base + _rise / 2 && OpenPeak > 0);
        if (!isAbove)
        {
            return _peak > 0 ? End(start) : 0;
        }

        _aboveMs += milliseconds;
        _peak = load > _peak ? load : _peak;

        // The pull of a winch rises and falls with the ground.
        if (load >= _carried - _rise || (runs && motion.Kind == MotionKind.Winch))
        {
            _lower = default;
            return 0;
        }

        _lower.Add(load, milliseconds);
        if (!_lower.IsLevel(_levelMs))
        {
            return 0;
        }

        var level = _lower.Highest;
        _aboveMs -= _lower.Milliseconds;
        var peak = End(start + milliseconds - _lower.Milliseconds);
        _base = level;
        return peak;
    }

    private void FollowLevels(double load, long milliseconds)
    {
        if (load < _base - _rise)
        {
            _base = Math.Min(_base, load + _rise + motion.SurgeAt(_base));
        }

        _recent.Add(load, milliseconds);
        if (_recent.IsLevel(_levelMs))
        {
            _base = Math.Min(_base, _recent.Highest);
            _carried = _peak > 0 ? Math.Max(_carried, _recent.Lowest) : 0;
            _recent = default;
        }
    }

    private double End(long time)
    {
        var peak = OpenPeak;
        Announce(time, hasEnded: true);
        _aboveMs = 0;
        _peak = 0;
        _carried = 0;
        _lower = default;
        return peak;
    }

    /// <summary>Steps in a row, and the range of their loads.</summary>
    private struct Stretch
    {
        public double Lowest;
        public double Highest;
        public long Milliseconds;
        private long _steps;

        // One slow sample may have caught the crest of a swing.
        public readonly bool IsLevel(double shortestMs) => Milliseconds >= shortestMs && _steps >= 2;

        public void Add(double load, long milliseconds)
        {
            Lowest = _steps == 0 || load < Lowest ? load : Lowest;
            Highest = load > Highest ? load : Highest;
            Milliseconds += milliseconds;
            _steps++;
        }

        public void Carry(StateCodec state)
        {
            state.Carry(ref Lowest);
            state.Carry(ref Highest);
            state.Carry(ref Milliseconds);
            state.Carry(ref _steps);
        }
    }
}
