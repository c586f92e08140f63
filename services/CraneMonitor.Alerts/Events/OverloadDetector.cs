using CraneMonitor.Alerts.Rules;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Alerts.Events;

/// <summary>
/// A load above the threshold. A moving machine adds to the reading by its own acceleration, and as much again as its rope
/// rings, so a reading within that allowance counts only once it has outlasted the ramp and a swing of the ring.
/// </summary>
internal sealed class OverloadDetector(Motion motion, RuleSetting setting) : Detector(Rule.Overload, motion, setting)
{
    private const double DeadBandPercent = 10;
    private const long RingDiesMs = 5000;
    private const long Never = long.MinValue / 2;

    // A gateway that sends the load more often than this has only been cut off in the middle of a batch, and its silence proves nothing.
    private const long SparseMs = 1000;

    private readonly double _allowancePercent = 100 * motion.SurgeKg / motion.RatedLoad;
    private readonly long _surgeMs = (long)(1000 * (motion.Speed / motion.Acceleration + Math.Tau / motion.Ring));
    private long _aboveSince = Never;
    private double _highest;
    private bool _isBeyondDoubt;
    private long _loadAt = Never;
    private bool _isSparse;
    private long _movedAt = Never;
    private bool _braked;
    private double _position = double.NaN;

    public override void Add(in Sample sample)
    {
        _braked = sample.BrakeClosed == Switch.NotSent ? _braked : sample.BrakeClosed == Switch.On;
        var travelled = Math.Abs(sample.PositionM - _position) > Motion.Rules.Reversal;
        _movedAt =
            travelled
            || sample.BrakeClosed == Switch.Off
            || Math.Abs(sample.SpeedMps) > Motion.Rules.Standstill * Motion.Speed
            || (!_braked && _movedAt != Never)
                ? sample.Time
                : _movedAt;
        _position = travelled || double.IsNaN(_position) ? sample.PositionM : _position;

        Confirm(sample.Time);
        var percent = 100 * Motion.LoadIn(sample) / Motion.RatedLoad;
        if (double.IsNaN(percent))
        {
            return;
        }

        (_isSparse, _loadAt) = (sample.Time - _loadAt > SparseMs, sample.Time);
        if (percent > Setting.Threshold + 1e-9)
        {
            var stands = _braked && sample.Time - _movedAt > RingDiesMs;
            (_aboveSince, _highest, _isBeyondDoubt) =
                _aboveSince == Never
                    ? (sample.Time, percent, false)
                    : (_aboveSince, Math.Max(_highest, percent), _isBeyondDoubt);
            _isBeyondDoubt |= stands || percent > Setting.Threshold + _allowancePercent;
            Confirm(sample.Time);
            return;
        }

        _aboveSince = Never;
        if (percent <= Setting.Threshold - DeadBandPercent)
        {
            End(sample.Time);
        }
    }

    public override void Wait(long time)
    {
        if (_isSparse && !IsOpen)
        {
            Confirm(time);
        }
    }

    private void Confirm(long time)
    {
        if (
            _aboveSince != Never
            && (IsOpen || time - _aboveSince >= Math.Max(Setting.DelayMs, _isBeyondDoubt ? 0 : _surgeMs))
        )
        {
            Hold(_aboveSince, Math.Min(time, Math.Max(_loadAt, _aboveSince)), _highest);
        }
    }
}
