using System.Runtime.CompilerServices;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Quantities;

namespace CraneMonitor.Life.Signals;

/// <summary>Finds lifts in a motion's load, each with the highest load that it reached.</summary>
internal sealed class LiftDetector(Motion motion) : ICarried
{
    private const long ShortestLiftMs = 1000;

    private readonly double _start = motion.Rules.LiftStart * motion.RatedLoad;

    // A heavy carriage reads as a small load while it gathers speed, and twice that as its rope rings.
    private readonly double _carriageSurge = 2 * motion.DeadMass * motion.Acceleration / Units.Gravity;
    private readonly double _rampMs = 1000 * motion.Speed / motion.Acceleration;
    private Action<MeasuredLift>? _listener;
    private long _aboveMs;
    private double _peak;

    /// <summary>The peak of the lift under way, or zero.</summary>
    public double OpenPeak => _aboveMs >= ShortestLiftMs + (_peak > _start + _carriageSurge ? 0 : _rampMs) ? _peak : 0;

    /// <summary>One that goes on from here, and tells the listener of each lift as it ends.</summary>
    public LiftDetector CopyFor(Action<MeasuredLift> listener) =>
        new(motion)
        {
            _aboveMs = _aboveMs,
            _peak = _peak,
            _listener = listener,
        };

    /// <summary>Tells the listener of the lift under way, if there is one.</summary>
    public void Announce(long until, bool hasEnded)
    {
        if (OpenPeak > 0)
        {
            _listener?.Invoke(new(motion, until - _aboveMs, hasEnded ? until : null, _peak));
        }
    }

    /// <summary>Gives the peak of the lift that this step ends, or zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Add(StepColumns steps, int row)
    {
        var load = steps.Load[row];
        if (steps.Has(row, StepFlags.Recount | StepFlags.LoadAssumed) || (_peak == 0 && load <= _start))
        {
            return 0;
        }

        if (load > _start || (load >= _start / 2 && OpenPeak > 0))
        {
            // Under a coarse clock, a step runs for longer than its timestamps say.
            var milliseconds = steps.End[row] - steps.Start[row];
            _aboveMs += milliseconds <= 1 ? Math.Max(milliseconds, (long)(steps.Run[row] * 1000)) : milliseconds;
            _peak = load > _peak ? load : _peak;
            return 0;
        }

        var ended = OpenPeak;
        Announce(steps.Start[row], hasEnded: true);
        (_aboveMs, _peak) = (0, 0);
        return ended;
    }

    public void Carry(StateCodec state)
    {
        state.Carry(ref _aboveMs);
        state.Carry(ref _peak);
    }
}
