using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Signals;

/// <summary>
/// Gives each step its path. Steps between two positions wait here for the second, and then share the movement. Without
/// a working position signal, distance is speed times running time.
/// </summary>
internal sealed class PathTracker(Motion motion, RunDetector next) : ICarried
{
    private readonly StrokeGate _gate = new(motion);
    private readonly Ring<Step> _waiting = new();
    private bool _located;
    private bool _everLocated;
    private bool _frozen;
    private double _blindDistance;
    private long _jumps;

    // The highest load since the last position, if a gap has passed since then; otherwise negative.
    private double _loadAcrossGap = -1;

    // Running since the position last changed, to be counted blind if the sensor turns out to be stuck.
    private Step _unmoved;
    private int _unmovedRuns;

    public long Jumps => _jumps;

    /// <summary>The brake or the speed says that the motion runs, but the position has stopped changing.</summary>
    public bool IsFrozen => _frozen;

    public double LastPosition => _located ? _gate.RawPosition : double.NaN;

    /// <summary>Takes the step that ends at the reading. True if that shows the motion to have run.</summary>
    public bool Add(ref Step step, in Reading reading, double loadAfter, StepFlags loadAfterFlags, bool hasBrake)
    {
        next.HasBrakeSignal = hasBrake;
        var position = reading.Position;
        if (!_located)
        {
            // The first reading ends a step of no length, which says nothing.
            if (step.Start < step.End)
            {
                EmitBlind(step);
            }

            if (!double.IsNaN(position) && !(_frozen && position == _gate.RawPosition))
            {
                Relocate(step.AtRest(), position, loadAfter, loadAfterFlags);
            }

            return false;
        }

        // By far the most common case, and what Resolve would make of it: driven on along the same stroke.
        if (_waiting.Count == 0 && step.Has(StepFlags.Driven) && _loadAcrossGap < 0 && _unmovedRuns == 0 && _gate.TryDriveOn(position, ref step))
        {
            step.Run = step.Seconds;
            step.Flags |= StepFlags.Located;
            next.Add(ref step, Math.Abs(step.To - step.From) / step.Run, restarts: false, stillInStroke: true);
            return true;
        }

        if (step.Has(StepFlags.Gap))
        {
            _loadAcrossGap = Math.Max(_loadAcrossGap, step.Load);
        }

        _waiting.Add(step);
        if (!double.IsNaN(position))
        {
            return Resolve(position, step.End, loadAfter, loadAfterFlags);
        }

        var failed = (reading.Faulty & SignalSet.Position) != 0;
        while (_waiting.Count > 0 && (failed || _waiting[0].Has(StepFlags.Halted) || step.End - _waiting[0].Start > motion.Rules.GapMs))
        {
            EmitUnmoved(_waiting.TakeFirst());
        }

        if (failed)
        {
            LosePosition(step.AtRest());
        }

        return false;
    }

    /// <summary>Emits what is waiting as if the position had not changed, and then the last instant.</summary>
    public void Settle(in Step last)
    {
        _waiting.Add(last);
        while (_waiting.Count > 0)
        {
            EmitUnmoved(_waiting.TakeFirst());
        }

        next.EndRun();
    }

    public void Carry(StateCodec state)
    {
        _gate.Carry(state);
        _waiting.Carry(state);
        state.Carry(ref _located);
        state.Carry(ref _everLocated);
        state.Carry(ref _frozen);
        state.Carry(ref _blindDistance);
        state.Carry(ref _jumps);
        state.Carry(ref _loadAcrossGap);
        _unmoved.Carry(state);
        state.Carry(ref _unmovedRuns);
    }

    private bool Resolve(double position, long time, double loadAfter, StepFlags loadAfterFlags)
    {
        var (driven, highestLoad) = (0.0, _loadAcrossGap);
        for (var index = 0; index < _waiting.Count; index++)
        {
            driven += _waiting[index].Has(StepFlags.Driven) ? _waiting[index].Seconds : 0;
            highestLoad = _waiting[index].Load > highestLoad ? _waiting[index].Load : highestLoad;
        }

        var (last, change, interval) = (_waiting[_waiting.Count - 1].AtRest(), Math.Abs(position - _gate.RawPosition), time - _gate.RawTime);

        // Samples a millisecond apart had one timestamp, and say nothing about speed.
        var jumped = interval > 1 && change > motion.ReachIn(interval);
        var missed = jumped || _loadAcrossGap >= 0;
        var move = _gate.Advance(position, time, halted: driven == 0 && _waiting[_waiting.Count - 1].Has(StepFlags.Halted));
        _jumps += jumped ? 1 : 0;
        _loadAcrossGap = -1;
        if (driven > 0)
        {
            _gate.Rest();
        }

        if (missed || move.From == move.To)
        {
            while (_waiting.Count > 0)
            {
                EmitUnmoved(_waiting.TakeFirst(), move.From, watchFrozen: change == 0);
            }

            if (move.From != move.To)
            {
                EmitMissed(last, move, highestLoad, loadAfter, loadAfterFlags, driven);
            }
        }
        else
        {
            Share(move, driven, time);
        }

        if (change > 0)
        {
            (_unmoved, _unmovedRuns) = (default, 0);
        }

        return move.Run > 0;
    }

    // Over the time that the brake or the speed gives, if that is enough; otherwise over the last part of the interval.
    private void Share(in Move move, double driven, long time)
    {
        var distance = Math.Abs(move.To - move.From);
        var byDrive = driven > 0 && distance <= motion.ReachIn((long)(driven * 1000) + 1);
        var run = driven > 0 ? Math.Max(driven, byDrive ? 0 : distance / motion.Speed) : move.Run;
        var windowStart = Math.Max(_waiting[0].Start, time - Math.Max(1, (long)Math.Round(run * 1000)));
        var (remaining, at, fresh) = (byDrive ? driven : (time - windowStart) / 1000.0, move.From, driven == 0);
        var (whole, speed) = (remaining, run > 0 ? distance / run : 0);
        while (_waiting.Count > 0)
        {
            var step = _waiting.TakeFirst();
            var seconds = byDrive ? step.Has(StepFlags.Driven) ? step.Seconds : 0 : Math.Max(0, step.End - Math.Max(step.Start, windowStart)) / 1000.0;
            remaining -= seconds;
            (step.From, step.To) = (at, remaining < 1e-6 ? move.To : move.To - (move.To - move.From) * remaining / whole);
            step.Run = run * seconds / whole;
            step.Flags |= StepFlags.Located;
            var restarts = fresh && (move.AfterRest || move.Reverses);
            next.Add(ref step, speed, restarts, stillInStroke: run == 0 ? _gate.InStroke(step.End) : seconds > 0 || !(restarts || driven > 0));
            (at, fresh) = (step.To, fresh && seconds == 0);
        }
    }

    // Movement that no sample shows counts at the higher of the loads on either side, at rated speed.
    private void EmitMissed(Step step, in Move move, double loadBefore, double loadAfter, StepFlags loadAfterFlags, double secondsCounted)
    {
        (step.From, step.To, step.Load) = (move.From, move.To, Math.Max(loadBefore, loadAfter));
        step.Run = step.Distance < motion.Rules.Reversal ? 0 : Math.Max(0, step.Distance / motion.Speed - secondsCounted);
        step.Flags = (loadAfter > loadBefore ? loadAfterFlags : step.Flags) | StepFlags.Located;
        next.Add(ref step, motion.Speed, restarts: false, stillInStroke: true);
    }

    private void EmitUnmoved(Step step, double? at = null, bool watchFrozen = true)
    {
        if (!_located)
        {
            EmitBlind(step);
            return;
        }

        step.From = step.To = at ?? _gate.Position;
        step.Run = step.Has(StepFlags.Driven) ? step.Seconds : 0;
        step.Flags |= StepFlags.Located;
        next.Add(ref step, 0, restarts: false, _gate.InStroke(step.End));
        if (watchFrozen && step.Run > 0)
        {
            _unmovedRuns += step.Has(StepFlags.Starts) || _unmovedRuns == 0 ? 1 : 0;
            _unmoved.Run += step.Run;
            _unmoved.Blind += BlindSpeed(step) * step.Run;
            _unmoved.Load = Math.Max(_unmoved.Load, step.Load);
            if (_unmoved.Blind > motion.Speed * motion.Rules.GapMs / 1000)
            {
                LosePosition(step.AtRest());
                _frozen = true;
            }
        }
    }

    private void LosePosition(Step now)
    {
        for (var run = 0; run < _unmovedRuns; run++)
        {
            (now.Load, now.Blind, now.Flags) = (_unmoved.Load, _unmoved.Blind / _unmovedRuns, StepFlags.Recount | StepFlags.NewPass);
            next.Recount(now);
        }

        (_located, _blindDistance, _loadAcrossGap, _unmoved, _unmovedRuns) = (false, _unmoved.Blind, -1, default, 0);
    }

    private void Relocate(in Step now, double position, double loadAfter, StepFlags loadAfterFlags)
    {
        if (_everLocated && Math.Abs(position - _gate.Position) > _blindDistance + motion.Rules.Reversal)
        {
            EmitMissed(now, new Move(_gate.Position, position, 0), now.Load, loadAfter, loadAfterFlags, _blindDistance / motion.Speed);
        }

        (_located, _everLocated, _frozen) = (true, true, false);
        _gate.Reset(position, now.End);
    }

    private void EmitBlind(Step step)
    {
        step.Run = step.Has(StepFlags.Driven) ? step.Seconds : 0;
        step.Blind = BlindSpeed(step) * step.Run;
        _blindDistance += step.Blind;
        next.Add(ref step, motion.Speed, restarts: false, stillInStroke: false);
    }

    private double BlindSpeed(in Step step) => double.IsNaN(step.Speed) ? motion.Speed : Math.Abs(step.Speed);
}
