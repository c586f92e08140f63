using CraneMonitor.Alerts.Rules;
using CraneMonitor.Storage.Alerts;

namespace CraneMonitor.Alerts.Delivery;

/// <summary>Who hears of what. Each stage gives the reason for holding a change back, or null to let it pass.</summary>
internal static class RoutingStages
{
    private const int MessagesBeforeFlood = 3;
    private const long BacklogQuietMs = 30_000;
    private const long LongestDigestWaitMs = 300_000;

    public const long FloodMs = 20_000;

    public static string? Change(AlertEntry entry) =>
        entry.Change switch
        {
            // That a machine may be used again is news even if the ban's alert was shelved.
            AlertChange.Ended when entry.Alert.Rule == Rule.DoNotOperate.Name => null,
            AlertChange.Raised or AlertChange.Renewed or AlertChange.Reminded => Silenced(entry.Alert),
            AlertChange.Unshelved or AlertChange.PutBackInService => Silenced(entry.Alert)
                ?? (
                    entry.Alert.State is AlertState.Unacknowledged or AlertState.Returned ? null : "dealt with already"
                ),
            _ => "not news",
        };

    /// <summary>An alert about CraneMonitor itself touches every machine, so it is in everyone's scope.</summary>
    public static string? Subscriber(Subscription subscription, Severity severity, string machine, string? site) =>
        subscription.User?.IsDisabled == true ? "the user is disabled"
        : severity < subscription.LowestSeverity ? "below the subscriber's severity"
        : machine != "" && subscription.Machine != "" && subscription.Machine != machine ? "another machine"
        : machine != ""
        && subscription.Site != ""
        && !subscription.Site.Equals(site, StringComparison.OrdinalIgnoreCase)
            ? "another site"
        : null;

    public static string? Escalation(Subscription subscription) =>
        subscription.EscalateAfterMinutes is null ? null : "the subscriber takes escalations only";

    public static string? Backlog(IReadOnlyList<Notification> late, long now) =>
        now - late.Max(one => one.At) < BacklogQuietMs && now - late.Min(one => one.At) < LongestDigestWaitMs
            ? "late and waiting for its digest"
            : null;

    /// <param name="recent">Messages for that address within <see cref="FloodMs"/>.</param>
    public static string? Flood(int recent) => recent >= MessagesBeforeFlood ? "part of a flood" : null;

    private static string? Silenced(Alert alert) =>
        alert.State switch
        {
            AlertState.Shelved => "shelved",
            AlertState.OutOfService => "out of service",
            _ => null,
        };
}
