using CraneMonitor.Alerts.Rules;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Screening;

namespace CraneMonitor.Alerts.Events;

/// <summary>
/// A spike: the load leaps by the threshold and falls back as far, each within half a second. Taking up a load only
/// rises.
/// </summary>
internal sealed class ShockDetector(Motion motion, RuleSetting setting) : Detector(Rule.ShockLoad, motion, setting)
{
    private const long WindowMs = 500;

    private readonly double _leapKg = setting.Threshold / 100 * motion.RatedLoad + motion.SurgeKg;

    // The lowest load of the window is at the front: each is lower than those after it.
    private readonly List<(long Time, double Load)> _lows = [];
    private (long Time, double Load, double From)? _peak;

    public override void Add(in ScreenedSample sample)
    {
        var (time, load) = (sample.Time, sample.Load);

        // A load beyond the possible that is not taken as real may be a snag all the same.
        if (sample.SnagLoad > 0 && !(load >= sample.SnagLoad))
        {
            Hold(time, time, 100 * sample.SnagLoad / Motion.RatedLoad);
            End(time);
        }

        if (double.IsNaN(load))
        {
            return;
        }

        if (_peak is { } peak && (time - peak.Time > WindowMs || peak.Load - load > _leapKg))
        {
            if (time - peak.Time <= WindowMs)
            {
                Hold(peak.Time, time, 100 * (peak.Load - Math.Max(peak.From, load)) / Motion.RatedLoad);
                End(time);
            }

            _peak = null;
        }

        while (_lows.Count > 0 && (_lows[^1].Load >= load || _lows[^1].Time == time))
        {
            _lows.RemoveAt(_lows.Count - 1);
        }

        while (_lows.Count > 0 && time - _lows[0].Time > WindowMs)
        {
            _lows.RemoveAt(0);
        }

        if (_lows.Count > 0 && load - _lows[0].Load > _leapKg && !(load <= _peak?.Load))
        {
            _peak = (time, load, _lows[0].Load);
        }

        _lows.Add((time, load));
    }
}
