namespace CraneMonitor.Ingest.Payloads;

/// <summary>A message past one of these goes to quarantine.</summary>
public static class PayloadLimits
{
    public const int Bytes = 16 << 20;

    /// <summary>Almost seven hours of one motion at 10 Hz.</summary>
    public const int Samples = 250_000;

    /// <summary>Our own payload needs two levels. The rest is for fields that we pass over.</summary>
    public const int Nesting = 32;

    /// <summary>2000-01-01 UTC. An earlier time comes from a clock that was never set.</summary>
    public const long EarliestTime = 946_684_800_000;

    /// <summary>How far a sample may be dated after its arrival: a day.</summary>
    public const long AheadMs = 86_400_000;

    internal static bool IsPossibleTime(long time, long arrivedAt) =>
        time >= EarliestTime && time <= arrivedAt + AheadMs;
}
