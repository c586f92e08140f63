namespace CraneMonitor.Ingest.Mqtt;

/// <summary>Paces one connection, which may run a second's worth of packets ahead. Nothing is dropped: its acknowledgements come later.</summary>
internal sealed class RateLimit(int perSecond, TimeProvider clock)
{
    private readonly long _started = clock.GetTimestamp();
    private double _dueSeconds;

    /// <summary>How long the next packet must wait.</summary>
    public TimeSpan Next()
    {
        var now = clock.GetElapsedTime(_started).TotalSeconds;
        _dueSeconds = Math.Max(_dueSeconds, now) + (1.0 / perSecond);
        return TimeSpan.FromSeconds(Math.Max(0, _dueSeconds - now - 1));
    }
}
