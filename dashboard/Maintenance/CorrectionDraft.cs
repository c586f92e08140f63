namespace CraneMonitor.Dashboard.Maintenance;

/// <summary>What the form for a correction holds when it opens.</summary>
/// <param name="Kind">As in the API.</param>
/// <param name="Motion">Empty for all of them.</param>
public sealed record CorrectionDraft(
    string Kind = CorrectionDraft.LeaveOut,
    string Motion = "",
    DateTimeOffset? From = null,
    DateTimeOffset? To = null,
    string? Signal = null
)
{
    internal const string LeaveOut = "leave-out";
    internal const string ClockShift = "clock-shift";
    internal const string Standstill = "standstill";
    internal const string LightDuty = "light-duty";
}
