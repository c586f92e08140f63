using CraneMonitor.Life.Maintenance;

namespace CraneMonitor.Life.Assessment;

/// <summary>
/// A component with a history that a revision has removed, or renamed without <c>formerly</c>. It is no longer counted.
/// </summary>
/// <param name="Revision">The first one without it.</param>
/// <param name="Since">When that was saved.</param>
/// <param name="Consumed">As it last stood, with the estimate for gaps. Null where that was not kept.</param>
/// <param name="Status">Likewise.</param>
/// <param name="Inspected">What its last inspection said.</param>
/// <param name="Records">How many maintenance records are about it.</param>
public sealed record LeftBehindPart(
    string Id,
    string Name,
    string Kind,
    int Revision,
    DateTimeOffset Since,
    double? Consumed,
    Status? Status,
    Verdict? Inspected,
    int Records
);
