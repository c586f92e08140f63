using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Ingest.Clocks;

/// <summary>What is remembered of a motion between batches. To forget it costs one reading of the store.</summary>
internal sealed class MotionClock
{
    // Signals that come in separate messages are slightly out of step. A clock step this small goes unnoticed.
    private const long SkewMs = 2000;
    private const long CoarseMs = 1000;

    // Nothing is stored between these two.
    private long _emptyAfter = long.MaxValue;
    private long _emptyUntil;
    private long _watchUntil;
    private long _lastTime;
    private SignalSet _lastSignals;

    public SuspectRun Run { get; } = new();

    /// <summary>True if the samples only go on where nothing is stored, which needs no look at the store.</summary>
    public bool TryGoOn(List<Delivery> deliveries)
    {
        var newest = _emptyAfter;
        foreach (var delivery in deliveries)
        {
            if (delivery.First <= Math.Max(newest - SkewMs, _watchUntil) || delivery.Last >= _emptyUntil)
            {
                return false;
            }

            newest = Math.Max(newest, delivery.Last);
        }

        _emptyAfter = newest;
        deliveries.ForEach(Saw);
        return true;
    }

    /// <summary>After a batch that was held against the store.</summary>
    public void Resume(long newest, long nextStored, List<ClockStep> steps)
    {
        _emptyAfter = newest;
        _emptyUntil = nextStored - StoredWindow.NearMs;
        _watchUntil = steps.Select(step => step.Reach).DefaultIfEmpty().Max();
        if (Run.Suspects is [.., var last])
        {
            _watchUntil = Math.Max(_watchUntil, last.Sample.Time + SuspectRun.LongestPauseMs);
        }
    }

    public void Saw(Delivery delivery)
    {
        var signals = Comparison.SignalsOf(delivery.Series.Samples[^1]);
        _lastSignals = IsAtLastTime(delivery.Last) ? _lastSignals | signals : signals;
        _lastTime = delivery.Last;
    }

    /// <summary>It gives a signal again for the timestamp of the message before, as a coarse clock does.</summary>
    public bool StandsStillFor(Sample sample) =>
        IsAtLastTime(sample.Time) && (Comparison.SignalsOf(sample) & _lastSignals) != SignalSet.None;

    private bool IsAtLastTime(long time) => time <= _lastTime && time > _lastTime - CoarseMs;
}
