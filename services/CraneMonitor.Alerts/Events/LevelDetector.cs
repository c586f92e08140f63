using CraneMonitor.Alerts.Rules;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Screening;

namespace CraneMonitor.Alerts.Events;

/// <summary>
/// Two synchronised motions differ by more than their tolerance. Their samples come in separate messages and at other
/// instants,
/// so each of this motion's positions waits until the other's lie on both sides of it.
/// </summary>
internal sealed class LevelDetector(Motion motion, Motion other, RuleSetting setting)
    : Detector(Rule.OutOfLevel, motion, setting)
{
    private const int MostWaiting = 4096;
    private const double DeadBandShare = 0.5;

    private readonly Queue<(long Time, double At)> _own = [];
    private readonly Queue<(long Time, double At)> _others = [];
    private (long Time, double At) _before = (long.MinValue, double.NaN);
    private long? _apartSince;
    private double _widest;

    // How far each position may be off by its noise alone.
    private double _ownNoise;
    private double _otherNoise;

    public Motion Other => other;

    public override void Add(in ScreenedSample sample)
    {
        _ownNoise = sample.NoiseBand / 2;
        Put(_own, sample.Time, sample.Position - Motion.LowestPosition);
    }

    public void AddOther(in ScreenedSample sample)
    {
        _otherNoise = sample.NoiseBand / 2;
        Put(_others, sample.Time, sample.Position - other.LowestPosition);
    }

    private void Put(Queue<(long, double)> queue, long time, double position)
    {
        if (double.IsNaN(position))
        {
            return;
        }

        queue.Enqueue((time, position));
        _before = _others.Count > MostWaiting ? _others.Dequeue() : _before;
        _ = _own.Count > MostWaiting && _own.TryDequeue(out _);
        while (_own.TryPeek(out var own) && _others.TryPeek(out var after))
        {
            if (after.Time < own.Time)
            {
                _before = _others.Dequeue();
            }
            else
            {
                Compare(_own.Dequeue(), after);
            }
        }
    }

    private void Compare((long Time, double At) own, (long Time, double At) after)
    {
        if (after.Time > own.Time && !(_before.Time < own.Time && !double.IsNaN(_before.At)))
        {
            return;
        }

        // Between two samples the other may have strayed from the straight line by ½·a·t₁·t₂, though not past either
        // end.
        var (since, until) =
            after.Time == own.Time
                ? (0.0, 0.0)
                : ((own.Time - _before.Time) / 1000.0, (after.Time - own.Time) / 1000.0);
        var level = until == 0 ? after.At : after.At + (_before.At - after.At) * until / (since + until);
        var doubt = until == 0 ? 0 : 0.5 * other.Acceleration * since * until;
        doubt = Math.Abs(after.At - _before.At) < other.Rules.Reversal ? 0 : doubt;

        // Noise within the reversal is allowed for by the tolerance.
        doubt += Math.Max(0, double.Hypot(_ownNoise, _otherNoise) - Motion.Rules.Reversal);
        var percent = 100 * (Math.Abs(own.At - level) - doubt) / Motion.LevelTolerance;
        if (percent > Setting.Threshold + 1e-6)
        {
            (_widest, _apartSince) = (
                _apartSince is null ? percent : Math.Max(_widest, percent),
                _apartSince ?? own.Time
            );
            if (IsOpen || own.Time - _apartSince >= Setting.DelayMs)
            {
                Hold(_apartSince.Value, own.Time, _widest);
            }

            return;
        }

        _apartSince = null;
        if (100 * (Math.Abs(own.At - level) + doubt) / Motion.LevelTolerance <= DeadBandShare * Setting.Threshold)
        {
            End(own.Time);
        }
    }
}
