using CraneMonitor.Alerts.Rules;
using CraneMonitor.Storage.Alerts;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Machines;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Alerts.Delivery;

/// <summary>What the passing of time sends: reminders of wear, and escalations.</summary>
internal sealed class FollowUps(IDbContextFactory<MonitorDb> databases, MachineCatalog catalog, TimeProvider clock)
{
    private const long WeekMs = 7 * 86_400_000L;

    private static readonly string[] WearRules = [.. Rule.Wear.Select(rule => rule.Name)];

    public DateTimeOffset? LookedAt { get; private set; }

    public async Task LookAsync(CancellationToken cancel = default)
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        var now = clock.GetUtcNow();
        await RemindAsync(db, now.ToUnixTimeMilliseconds(), cancel);
        await EscalateAsync(db, now.ToUnixTimeMilliseconds(), cancel);
        await db.SaveChangesAsync(cancel);
        LookedAt = now;
    }

    private static async Task RemindAsync(MonitorDb db, long now, CancellationToken cancel)
    {
        var due = await db.Set<Alert>()
            .Where(alert =>
                (alert.State == AlertState.Unacknowledged || alert.State == AlertState.Acknowledged)
                && WearRules.Contains(alert.Rule)
                && alert.RaisedAt <= now - WeekMs
            )
            .Select(alert => new { alert.Id, Week = (now - alert.RaisedAt) / WeekMs })
            .Where(alert =>
                !db.Set<FollowUp>()
                    .Any(made => made.AlertId == alert.Id && made.SubscriptionId == 0 && made.Round == alert.Week)
            )
            .ToListAsync(cancel);
        due.ForEach(alert =>
            db.AddRange(
                new FollowUp
                {
                    AlertId = alert.Id,
                    SubscriptionId = 0,
                    Round = alert.Week,
                },
                new AlertEntry
                {
                    AlertId = alert.Id,
                    At = now,
                    Change = AlertChange.Reminded,
                }
            )
        );
    }

    private async Task EscalateAsync(MonitorDb db, long now, CancellationToken cancel)
    {
        foreach (
            var subscription in await db.Set<Subscription>()
                .Include(one => one.User)
                .Where(one => one.EscalateAfterMinutes != null)
                .ToListAsync(cancel)
        )
        {
            // The wait begins anew each time that the alert calls for attention.
            var (id, since) = (subscription.Id, now - (subscription.EscalateAfterMinutes!.Value * 60_000L));
            var calls = db.Set<AlertEntry>()
                .Where(entry =>
                    entry.Change == AlertChange.Raised
                    || entry.Change == AlertChange.Renewed
                    || entry.Change == AlertChange.Unshelved
                    || entry.Change == AlertChange.PutBackInService
                );
            var due = await calls
                .Where(call =>
                    (call.Alert.State == AlertState.Unacknowledged || call.Alert.State == AlertState.Returned)
                    && call.Alert.Severity >= Severity.Warning
                    && call.At <= since
                )
                .Where(call =>
                    !calls.Any(later => later.AlertId == call.AlertId && later.Id > call.Id)
                    && !db.Set<FollowUp>()
                        .Any(made => made.AlertId == call.AlertId && made.SubscriptionId == id && made.Round == call.Id)
                )
                .Select(call => new
                {
                    call.Id,
                    call.AlertId,
                    call.Alert.Severity,
                    call.Alert.Machine,
                })
                .ToListAsync(cancel);
            foreach (
                var call in due.Where(call =>
                    RoutingStages.Subscriber(
                        subscription,
                        call.Severity,
                        call.Machine,
                        catalog.Find(call.Machine)?.Machine.Site
                    )
                        is null
                )
            )
            {
                var entry = new AlertEntry
                {
                    AlertId = call.AlertId,
                    At = now,
                    Change = AlertChange.Escalated,
                    Comment = $"Not acknowledged within {subscription.EscalateAfterMinutes} min.",
                    Routed = true,
                };
                db.AddRange(
                    new FollowUp
                    {
                        AlertId = call.AlertId,
                        SubscriptionId = id,
                        Round = call.Id,
                    },
                    new Notification
                    {
                        Subscription = subscription,
                        Entry = entry,
                        At = now,
                    }
                );
            }
        }
    }
}
