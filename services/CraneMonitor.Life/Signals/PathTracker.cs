using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Screening;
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
    private double _noiseBand;

    // The highest load since the last position, if a gap has passed since then; otherwise negative.
    private double _loadAcrossGap = -1;

    // Running since the motion was last seen to move, and running since its last position sample.
    private UnplacedRunning _unmoved;
    private UnplacedRunning _unsampled;
    private double _unmovedAt;
    private long _unmovedSince;
    private bool _speedFrozen;

    // Running time given to samples that shared a timestamp, which the interval after them must not count again.
    private double _borrowed;

    public long Jumps => _jumps;

    /// <summary>The signals that show no movement though the brake or the speed says that the motion runs.</summary>
    public SignalSet Frozen =>
        (_frozen ? SignalSet.Position : SignalSet.None) | (_speedFrozen ? SignalSet.Speed : SignalSet.None);

    /// <summary>When the running that a frozen signal missed began. Zero if that is not known.</summary>
    public long UnmovedSince => _unmovedSince;

    public double LastPosition => _located ? _gate.RawPosition : double.NaN;

    /// <summary>The least movement that is no noise.</summary>
    private double Reversal => double.MaxNative(motion.Rules.Reversal, _noiseBand);

    /// <summary>Takes the step that ends at the sample. True if that shows the motion to have run.</summary>
    public bool Add(in Step step, in ScreenedSample sample, double loadAfter, StepFlags loadAfterFlags)
    {
        var position = sample.Position;
        _noiseBand = sample.NoiseBand;
        if (!_located)
        {
            // The first reading ends a step of no length, which says nothing.
            if (step.Start < step.End)
            {
                EmitBlind(step);
            }

            if (!double.IsNaN(position) && !(_frozen && Math.Abs(position - _unmovedAt) < Reversal))
            {
                Relocate(step.AtRest(), position, loadAfter, loadAfterFlags);
            }

            return false;
        }

        if (step.Has(StepFlags.Gap))
        {
            _loadAcrossGap = Math.Max(_loadAcrossGap, step.Load);
        }

        _waiting.Add(step);
        if (step.Has(StepFlags.Driven))
        {
            _unsampled.Add(step, motion.Speed);
        }

        if (!double.IsNaN(position))
        {
            return Resolve(position, step.End, loadAfter, loadAfterFlags);
        }

        var failed = sample.IsFaulty(SignalSet.Position);
        while (
            _waiting.Count > 0
            && (failed || _waiting[0].Has(StepFlags.Halted) || step.End - _waiting[0].Start > motion.Rules.GapMs)
        )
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
        _unsampled.Carry(state);
        state.Carry(ref _unmovedAt);
        state.Carry(ref _speedFrozen);
        state.Carry(ref _borrowed);
        if (state.Format >= 2)
        {
            state.Carry(ref _noiseBand);
            state.Carry(ref _unmovedSince);
        }
    }

    private bool Resolve(double position, long time, double loadAfter, StepFlags loadAfterFlags)
    {
        var (driven, highestLoad) = (0.0, _loadAcrossGap);
        for (var index = 0; index < _waiting.Count; index++)
        {
            driven += _waiting[index].Has(StepFlags.Driven) ? _waiting[index].Seconds : 0;
            highestLoad = _waiting[index].Load > highestLoad ? _waiting[index].Load : highestLoad;
        }

        var (last, change, interval) = (
            _waiting[_waiting.Count - 1].AtRest(),
            Math.Abs(position - _gate.RawPosition),
            time - _gate.RawTime
        );

        var jumped = motion.IsJump(change, interval, _noiseBand);
        var missed = jumped || _loadAcrossGap >= 0;
        var isHalted = driven == 0 && _waiting[_waiting.Count - 1].Has(StepFlags.Halted);
        var move = _gate.Advance(position, time, isHalted ? motion.ClearMove(_noiseBand) : Reversal);
        _jumps += jumped ? 1 : 0;
        var (unsampled, moved) = (
            _unsampled,
            Math.Abs(move.To - (_unmoved.Runs > 0 ? _unmovedAt : move.From)) >= Reversal
        );
        (_loadAcrossGap, _unsampled) = (-1, default);
        if (driven > 0)
        {
            _gate.Rest();
        }

        if (missed || move.From == move.To)
        {
            while (_waiting.Count > 0)
            {
                EmitUnmoved(_waiting.TakeFirst(), move.From, watchFrozen: !moved);
            }

            if (move.From != move.To)
            {
                EmitMissed(last, move, highestLoad, loadAfter, loadAfterFlags, driven);
            }
        }
        else
        {
            Share(move, driven, time, sharedTimestamp: interval <= 1);
        }

        // Several runs between two positions may have gone out and come back.
        var unexplained = unsampled.Distance - change;
        if (_located && unsampled.Runs > 1 && unsampled.Seconds * 1000 > motion.Rules.FaultMs && unexplained > change)
        {
            unsampled.Book(
                last with
                {
                    From = move.To,
                    To = move.To,
                },
                unsampled.Runs - (moved ? 1 : 0),
                unexplained,
                next
            );
            _unmoved = default;
        }

        _unmoved = moved ? default : _unmoved;

        return move.Run > 0;
    }

    // Over the time that the brake or the speed gives, if that is enough; otherwise over the last part of the interval.
    private void Share(in Move move, double driven, long time, bool sharedTimestamp)
    {
        var distance = Math.Abs(move.To - move.From);
        var byDrive = driven > 0 && distance <= motion.ReachIn((long)(driven * 1000) + 1, _noiseBand);
        var run = driven > 0 ? Math.Max(driven, byDrive ? 0 : distance / motion.Speed) : move.Run;
        var windowStart = Math.Max(_waiting[0].Start, time - Math.Max(1, (long)Math.Round(run * 1000)));
        var (remaining, at, fresh) = (byDrive ? driven : (time - windowStart) / 1000.0, move.From, driven == 0);
        var (whole, speed) = (
            remaining,
            run > 0 ? Math.Min(distance / run, sharedTimestamp ? motion.Speed : double.MaxValue) : 0
        );
        var booked =
            run == 0 ? 0
            : sharedTimestamp ? Math.Max(run, distance / motion.Speed)
            : Math.Max(run - _borrowed, Math.Min(run, 0.001));
        (run, _borrowed) = (booked, sharedTimestamp ? _borrowed + Math.Max(0, booked - 0.001) : 0);
        while (_waiting.Count > 0)
        {
            var step = _waiting.TakeFirst();
            var seconds = byDrive
                ? step.Has(StepFlags.Driven)
                    ? step.Seconds
                    : 0
                : Math.Max(0, step.End - Math.Max(step.Start, windowStart)) / 1000.0;
            remaining -= seconds;
            (step.From, step.To) = (
                at,
                remaining < 1e-6 ? move.To : move.To - (move.To - move.From) * remaining / whole
            );
            step.Run = run * seconds / whole;
            step.Flags |= StepFlags.Located;
            var restarts = fresh && (move.AfterRest || move.Reverses);
            next.Add(
                ref step,
                speed,
                restarts,
                stillInStroke: run == 0 ? _gate.InStroke(step.End) : seconds > 0 || !(restarts || driven > 0)
            );
            (at, fresh) = (step.To, fresh && seconds == 0);
        }
    }

    // Movement that no sample shows counts at the higher of the loads on either side, at rated speed.
    private void EmitMissed(
        Step step,
        in Move move,
        double loadBefore,
        double loadAfter,
        StepFlags loadAfterFlags,
        double secondsCounted
    )
    {
        (step.From, step.To, step.Load) = (move.From, move.To, Math.Max(loadBefore, loadAfter));
        step.Run = step.Distance < Reversal ? 0 : Math.Max(0, step.Distance / motion.Speed - secondsCounted);
        step.Flags = (loadAfter > loadBefore ? loadAfterFlags : step.Flags & ~StepFlags.Unseen) | StepFlags.Located;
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
        if (watchFrozen && IsStuckAfter(step))
        {
            LosePosition(step.AtRest());
            _frozen = true;
        }
    }

    private bool IsStuckAfter(in Step step)
    {
        if (step.Run > 0)
        {
            _unmovedAt = _unmoved.Runs == 0 && _located ? step.To : _unmovedAt;
            _unmovedSince = _unmoved.Runs == 0 ? step.Start : _unmovedSince;
            _unmoved.Add(step, motion.Speed);
        }

        var stuck = _unmoved.Seconds * 1000 > motion.Rules.GapMs;
        _speedFrozen |= stuck && step.Speed == 0;
        return stuck;
    }

    private void LosePosition(in Step now)
    {
        _unmoved.Book(now, _unmoved.Runs, _unmoved.Distance, next);
        (_blindDistance, _located, _loadAcrossGap, _unmoved, _unsampled) = (
            _unmoved.Distance + (_located ? 0 : _blindDistance),
            false,
            -1,
            default,
            default
        );
    }

    private void Relocate(in Step now, double position, double loadAfter, StepFlags loadAfterFlags)
    {
        if (_everLocated && Math.Abs(position - _gate.Position) > _blindDistance + Reversal)
        {
            EmitMissed(
                now,
                new Move(_gate.Position, position, 0),
                now.Load,
                loadAfter,
                loadAfterFlags,
                _blindDistance / motion.Speed
            );
        }

        (_located, _everLocated, _frozen, _speedFrozen, _unmoved) = (true, true, false, false, default);
        _gate.Reset(position, now.End);
    }

    private void EmitBlind(Step step)
    {
        step.Run = step.Has(StepFlags.Driven) ? step.Seconds : 0;
        _speedFrozen &= !(Math.Abs(step.Speed) > 0);
        step.Blind = (double.IsNaN(step.Speed) || _speedFrozen ? motion.Speed : Math.Abs(step.Speed)) * step.Run;
        _blindDistance += step.Blind;
        next.Add(ref step, motion.Speed, restarts: false, stillInStroke: false);
        _unmoved = step.Blind > 0 ? default : _unmoved;
        if (step.Blind == 0 && IsStuckAfter(step))
        {
            LosePosition(step.AtRest());
        }
    }
}
