using CraneMonitor.Alerts.Rules;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Alerts.Events;

internal sealed class EmergencyStopDetector(Motion motion, RuleSetting setting)
    : Detector(Rule.EmergencyStop, motion, setting)
{
    public override void Add(in Sample sample)
    {
        if (sample.Estop == Switch.On)
        {
            Hold(sample.Time, sample.Time, null);
        }
        else if (sample.Estop == Switch.Off)
        {
            End(sample.Time);
        }
    }
}

/// <summary>The position falls while the brake is closed, once the way that a stop takes is over.</summary>
internal sealed class BrakeSlipDetector(Motion motion, RuleSetting setting) : Detector(Rule.BrakeSlip, motion, setting)
{
    private const long StoppingMs = 1500;

    private long? _closedAt;
    private long _lastAt;
    private double _heldAt = double.NaN;
    private long? _sunkSince;

    public override void Add(in Sample sample)
    {
        // The brake may have opened and closed again in a gap.
        if (sample.BrakeClosed == Switch.Off || sample.Time - _lastAt > Motion.Rules.GapMs)
        {
            (_closedAt, _heldAt, _sunkSince) = (null, double.NaN, null);
            End(sample.BrakeClosed == Switch.Off ? sample.Time : _lastAt);
        }

        (_lastAt, _closedAt) = (sample.Time, _closedAt ?? (sample.BrakeClosed == Switch.On ? sample.Time : null));
        var position = Motion.PositionIn(sample);
        if (_closedAt is not { } closedAt || double.IsNaN(position))
        {
            return;
        }

        _heldAt = double.IsNaN(_heldAt) || sample.Time - closedAt <= StoppingMs ? position : _heldAt;
        var sunkMm = 1000 * (_heldAt - position);

        // One reading alone may be a spike, or may have overtaken the message that the brake has opened.
        if (sunkMm <= Setting.Threshold)
        {
            _sunkSince = null;
        }
        else if (sample.Time - (_sunkSince ??= sample.Time) >= Math.Max(1, Setting.DelayMs))
        {
            Hold(_sunkSince.Value, sample.Time, sunkMm);
        }
    }
}

/// <summary>An end of the travel is reached above the threshold's speed.</summary>
internal sealed class BufferHitDetector(Motion motion, RuleSetting setting) : Detector(Rule.BufferHit, motion, setting)
{
    private double _position = double.NaN;
    private long _time;

    public override void Add(in Sample sample)
    {
        var position = Motion.PositionIn(sample);
        if (double.IsNaN(position))
        {
            return;
        }

        var percent = 100 * Math.Abs(position - _position) * 1000 / Math.Max(1, sample.Time - _time) / Motion.Speed;
        if (
            Motion.ReachesAnEnd(_position, position)
            && percent > Setting.Threshold
            && percent <= 100 * Motion.MaxSpeed / Motion.Speed
        )
        {
            Hold(sample.Time, sample.Time, percent);
            End(sample.Time);
        }

        (_position, _time) = (position, sample.Time);
    }
}
