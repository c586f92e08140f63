using CraneMonitor.Alerts.Rules;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Screening;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Alerts.Events;

/// <summary>An end of the travel is reached above the threshold's speed.</summary>
internal sealed class BufferHitDetector(Motion motion, RuleSetting setting) : Detector(Rule.BufferHit, motion, setting)
{
    private double _position = double.NaN;
    private long _time;

    public override void Add(in ScreenedSample sample)
    {
        if (!double.IsNaN(sample.Position))
        {
            var way = Math.Abs(sample.Position - _position) - sample.NoiseBand / 2;
            var speed = way * 1000 / Math.Max(1, sample.Time - _time);
            var percent = 100 * speed / Motion.Speed;
            if (
                Motion.ReachesAnEnd(_position, sample.Position)
                && percent > Setting.Threshold
                && speed <= Motion.MaxSpeed
            )
            {
                Hold(sample.Time, sample.Time, percent);
                End(sample.Time);
            }

            _position = sample.Position;
            _time = sample.Time;
        }

        // An encoder may come back from a power cut at zero, which is an end.
        if (sample.Powered == Switch.Off || sample.IsFaulty(SignalSet.Position))
        {
            _position = double.NaN;
        }
    }
}
