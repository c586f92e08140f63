namespace CraneMonitor.Life.Maintenance;

/// <summary>Stored by name.</summary>
internal enum ArrivalFaultKind
{
    /// <summary>Samples that were taken in about this span went to quarantine, so a silence in it hides work.</summary>
    Refused,

    /// <summary>
    /// The span's few samples are dated far from their neighbours and their arrival, and do not count.
    /// </summary>
    StrayTime,

    /// <summary>Other samples came for a span that was already stored. They could not be counted.</summary>
    ClockWentBack,

    /// <summary>The span's samples were stored, and damage has destroyed them. Their number is 0 if unknown.</summary>
    Damaged,
}

/// <summary>What the ingest saw of a motion's messages that the stored samples cannot show.</summary>
/// <param name="To">Inclusive. Both ends are epoch milliseconds.</param>
internal sealed record ArrivalFault(string Motion, ArrivalFaultKind Kind, long From, long To, long Samples)
{
    /// <summary>The times of the stored samples that do not count. The pass is never given those.</summary>
    public IReadOnlyList<long> SetAside { get; init; } = [];

    /// <summary>Of refused samples: none of their times was of use, so the span is by the server's clock.</summary>
    public bool IsDatedByArrival { get; init; }
}
