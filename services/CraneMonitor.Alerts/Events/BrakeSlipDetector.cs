using CraneMonitor.Alerts.Rules;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Screening;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Alerts.Events;

/// <summary>
/// The position falls while the brake is closed, once the way that a stop takes is over. Small drops add up. Large ones
/// count only when <see cref="SinkingSteps"/> has ruled out a reset encoder and unseen inching.
/// </summary>
internal sealed class BrakeSlipDetector(Motion motion, RuleSetting setting) : Detector(Rule.BrakeSlip, motion, setting)
{
    private const long StoppingMs = 1500;

    // No brake opens and closes again in less time, and no inch is shorter.
    private const long ShortestOpeningMs = 120;
    private const double ShortestInchM = 0.003;

    // A brake that is repeated less often is only being kept alive, if its changes come in between.
    private const long SlowestPollMs = 10_000;

    // Of rated speed: what a drive does, and a slipping load only in passing.
    private const double SlowestDriven = 0.25;
    private const double FastestDriven = 1.5;

    private readonly SinkingSteps _steps = new(motion);
    private long? _closedAt;
    private long _lastAt;
    private double _position = double.NaN;
    private long _positionAt;
    private double _heldAt = double.NaN;
    private long? _sunkSince;
    private bool _isSlipping;
    private bool _isDrivenDown;

    private bool _isOpen;
    private long _brakeAt;
    private long _pollMs;
    private bool _sendsChanges;
    private bool _isFastWhenOpen;
    private bool _mayMissOpenings;

    public override void Add(in ScreenedSample sample)
    {
        NotePolling(sample);

        // The brake may have opened and closed again in a gap.
        var followsGap = sample.Time - _lastAt > Motion.Rules.GapMs;
        if (sample.BrakeClosed == Switch.Off || sample.IsFaulty(SignalSet.Brake) || followsGap)
        {
            End(followsGap ? _lastAt : sample.Time);
            _closedAt = null;
            _isDrivenDown = false;
            HoldAt(double.NaN);
        }

        _lastAt = sample.Time;
        _closedAt ??= sample.BrakeClosed == Switch.On ? sample.Time : null;

        // Between two polls of the brake, a position may belong to a run that the brake has yet to show.
        var isBrakeFresh = !_mayMissOpenings || _brakeAt > _positionAt;
        if (_closedAt is { } closedAt && isBrakeFresh && !double.IsNaN(sample.Position))
        {
            if (double.IsNaN(_heldAt) || sample.Time - closedAt <= StoppingMs || IsDrivenDown(sample))
            {
                HoldAt(sample.Position);
            }
            else
            {
                Follow(sample);
            }

            _position = sample.Position;
            _positionAt = sample.Time;
        }

        // An encoder may come back with another count.
        if (sample.Powered == Switch.Off || sample.IsFaulty(SignalSet.Position))
        {
            HoldAt(double.NaN);
        }
    }

    // A gateway that sends the brake only when it changes, or that speeds up when it opens, misses no opening.
    private void NotePolling(in ScreenedSample sample)
    {
        if (sample.BrakeClosed == Switch.NotSent)
        {
            return;
        }

        var milliseconds = sample.Time - _brakeAt;
        var isFast = milliseconds <= ShortestOpeningMs;
        var isOpen = sample.BrakeClosed == Switch.Off;
        if (isOpen != _isOpen)
        {
            _sendsChanges |= milliseconds < _pollMs / 2 && _pollMs >= SlowestPollMs;
        }
        else if (_brakeAt != 0)
        {
            // One late poll must not look like keeping alive.
            _pollMs = _pollMs == 0 ? milliseconds : Math.Min(milliseconds, 2 * _pollMs);
            _isFastWhenOpen = isOpen ? isFast : _isFastWhenOpen;
            _mayMissOpenings = !isFast && !_isFastWhenOpen && !_sendsChanges;
        }

        _isOpen = isOpen;
        _brakeAt = sample.Time;
    }

    // With a brake signal that is stuck or inverted, every lowering would look like a slip.
    private bool IsDrivenDown(in ScreenedSample sample)
    {
        var drop = _position - sample.Position - sample.NoiseBand / 2;
        var share = drop * 1000 / Math.Max(1, sample.Time - _positionAt) / Motion.Speed;
        _isDrivenDown |= sample.Has(SampleFlags.BrakeInDoubt) && share >= SlowestDriven;
        return _isDrivenDown && share <= FastestDriven;
    }

    private void HoldAt(double position)
    {
        _heldAt = position;
        _sunkSince = null;
        _isSlipping = false;
        _steps.Clear();
    }

    private void Follow(in ScreenedSample sample)
    {
        var drop = _position - sample.Position;
        var milliseconds = sample.Time - _positionAt;
        if (!_isSlipping && IsLarge(drop, milliseconds, sample.NoiseBand))
        {
            _isSlipping = _steps.Add(drop, milliseconds, sample.NoiseBand, _mayMissOpenings);
            if (!_isSlipping)
            {
                return;
            }
        }
        else if (!_isSlipping)
        {
            _heldAt -= _steps.Sum;
            _steps.Clear();
        }

        // Noise hides inching that slow polling has missed, so then only a far longer way is a slip.
        var hidesInching = _mayMissOpenings && !_isSlipping && sample.NoiseBand > 2 * ShortestInchM;
        var noiseMm = 1000 * sample.NoiseBand * (hidesInching ? 5 : 1);
        var sunkMm = 1000 * (_heldAt - sample.Position);

        // One reading alone may be a spike, or may have overtaken the message that the brake has opened.
        if (sunkMm <= Math.Max(Setting.Threshold, noiseMm))
        {
            _sunkSince = null;
            return;
        }

        _sunkSince ??= _isSlipping ? _positionAt : sample.Time;
        if (sample.Time - _sunkSince >= Math.Max(1, Setting.DelayMs))
        {
            Hold(_sunkSince.Value, sample.Time, sunkMm);
        }
    }

    private bool IsLarge(double drop, long milliseconds, double noiseBand)
    {
        if (_mayMissOpenings)
        {
            return drop > ShortestInchM + noiseBand / 2;
        }

        var followsSilence = milliseconds > Motion.Rules.PauseMs && drop > Motion.ClearMove(noiseBand);
        return drop > 0 && (followsSilence || Motion.IsJump(drop, milliseconds, noiseBand));
    }
}
