using System.Globalization;
using CraneMonitor.Alerts.Rules;
using CraneMonitor.Storage;
using CraneMonitor.Storage.Alerts;
using CraneMonitor.Storage.Machines;

namespace CraneMonitor.Alerts.Delivery;

/// <summary>One alert in a message.</summary>
/// <param name="Facts">How bad, where and when, in one line.</param>
internal sealed record Item(
    Alert Alert,
    string Event,
    string? Site,
    string Title,
    string Facts,
    string Detail,
    string Advice,
    DateTimeOffset At,
    string Link
);

/// <summary>What a message says, in any channel.</summary>
/// <param name="Kind">alerts, digest or test.</param>
internal sealed record Bulletin(
    string Kind,
    string Subject,
    string Lead,
    IReadOnlyList<Item> Items,
    string Link,
    bool IsSimulated
);

internal sealed class Composer(MachineCatalog catalog, Plant plant, SiteAddress site)
{
    public Bulletin Test(string who) =>
        New(
            "test",
            "Test from CraneMonitor",
            $"{who} sent this test. Alerts will reach you in the same way.",
            [],
            "notifications"
        );

    public Bulletin Of(IEnumerable<AlertEntry> entries, bool late)
    {
        // The worst comes first, and of a ban and its end, the one that holds now.
        var items = entries
            .OrderByDescending(entry => entry.Id)
            .DistinctBy(entry => entry.AlertId)
            .Select(ItemOf)
            .OrderBy(item => item.Event == "returned-to-service")
            .ThenByDescending(item => item.Alert.Severity)
            .ThenBy(item => item.At)
            .ToList();
        var subject = items[0].Title + (items.Count > 1 ? $", and {items.Count - 1} more" : "");
        return late
            ? New(
                "digest",
                $"[Late] {subject}",
                "This happened earlier. The gateway's data has only now arrived.",
                items,
                "alerts"
            )
            : New("alerts", subject, "", items, "alerts");
    }

    private Bulletin New(string kind, string subject, string lead, IReadOnlyList<Item> items, string page) =>
        new(
            kind,
            plant.IsSimulated ? $"[Simulated] {subject}" : subject,
            plant.IsSimulated ? $"This comes from the demo, whose data is simulated. {lead}".TrimEnd() : lead,
            items,
            $"{site.Url}{page}",
            plant.IsSimulated
        );

    private Item ItemOf(AlertEntry entry)
    {
        var (alert, rule, machine) = (
            entry.Alert,
            Rule.Named(entry.Alert.Rule),
            catalog.Find(entry.Alert.Machine)?.Machine
        );
        var name = machine?.Name ?? (alert.Machine == "" ? "CraneMonitor" : alert.Machine);
        var ended = entry.Change == AlertChange.Ended;
        var at = TimeZoneInfo.ConvertTime(
            DateTimeOffset.FromUnixTimeMilliseconds(ended ? entry.At : alert.StartedAt),
            plant.Zone
        );
        var place = string.Join(
            ", ",
            new[] { plant.Name, machine?.Site, machine?.Hall, name, alert.Subject }.Where(part =>
                !string.IsNullOrEmpty(part)
            )
        );
        var facts = string.Create(
            CultureInfo.InvariantCulture,
            $"{place} · {at:d MMM yyyy, HH:mm:ss} ({plant.Zone.Id})"
        );
        var link = $"{site.Url}alerts/{alert.Id}";
        var (what, prefix) = entry.Change switch
        {
            AlertChange.Renewed => ("renewed", "Worse: "),
            AlertChange.Reminded => ("reminder", "Reminder: "),
            AlertChange.Escalated => ("escalated", "Not acknowledged: "),
            AlertChange.Unshelved or AlertChange.PutBackInService => ("resumed", "Still open: "),
            _ => ("raised", ""),
        };
        return ended
            ? new(
                alert,
                "returned-to-service",
                machine?.Site,
                $"Returned to service: {name}",
                facts,
                $"Signed by {entry.Who}: {entry.Comment}",
                "The machine may be used again.",
                at,
                link
            )
            : new(
                alert,
                what,
                machine?.Site,
                $"[{alert.Severity}] {prefix}{rule.Title}: {name}",
                facts,
                alert.Detail,
                rule.Advice,
                at,
                link
            );
    }
}
