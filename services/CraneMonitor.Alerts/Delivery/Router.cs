using CraneMonitor.Storage.Alerts;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Machines;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Logging;

namespace CraneMonitor.Alerts.Delivery;

/// <summary>Turns entries into notifications, and those into messages. Each step claims its rows in the transaction that uses them, so processes can race.</summary>
internal sealed partial class Router(
    IDbContextFactory<MonitorDb> databases,
    MachineCatalog catalog,
    Composer composer,
    TimeProvider clock,
    ILogger<Router> log
)
{
    private const int Batch = 1000;

    public DateTimeOffset? RoutedAt { get; private set; }

    public async Task RouteAsync(CancellationToken cancel = default)
    {
        var now = clock.GetUtcNow();
        await NotifyAsync(now.ToUnixTimeMilliseconds(), cancel);
        await BundleAsync(now.ToUnixTimeMilliseconds(), cancel);
        RoutedAt = now;
    }

    private static bool IsLate(Notification one) => one.Entry is { Change: AlertChange.Raised, Alert.Late: true };

    private async Task NotifyAsync(long now, CancellationToken cancel)
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        var entries = await db.Set<AlertEntry>()
            .Include(entry => entry.Alert)
            .Where(entry => !entry.Routed)
            .OrderBy(entry => entry.Id)
            .Take(Batch)
            .ToListAsync(cancel);
        if (entries.Count == 0)
        {
            return;
        }

        // Another process may have raised it for a machine that this one has not yet seen, and so whose site it does not know.
        await (
            entries.Any(entry => entry.Alert.Machine != "" && catalog.Find(entry.Alert.Machine) is null)
                ? catalog.RefreshAsync(cancel)
                : Task.CompletedTask
        );
        var ids = entries.ConvertAll(entry => entry.Id);
        await using var transaction = await db.BeginExclusiveAsync(nameof(Router), cancel);
        if (
            await db.Set<AlertEntry>()
                .Where(entry => ids.Contains(entry.Id) && !entry.Routed)
                .ExecuteUpdateAsync(set => set.SetProperty(entry => entry.Routed, true), cancel) != ids.Count
        )
        {
            return;
        }

        var subscriptions = await db.Set<Subscription>()
            .Include(one => one.User)
            .OrderBy(one => one.Id)
            .ToListAsync(cancel);
        foreach (var entry in entries)
        {
            var alert = entry.Alert;
            foreach (var subscription in subscriptions)
            {
                var held = RoutingStages.Change(entry)
                    ?? RoutingStages.Subscriber(
                        subscription,
                        alert.Severity,
                        alert.Machine,
                        catalog.Find(alert.Machine)?.Machine.Site
                    )
                    ?? RoutingStages.Escalation(subscription);
                LogDecision(alert.Id, entry.Change, subscription.Id, held ?? "to be sent");
                db.AddRange(
                    held is null
                        ?
                        [
                            new Notification
                            {
                                Subscription = subscription,
                                Entry = entry,
                                At = now,
                            },
                        ]
                        : []
                );
            }
        }

        await db.SaveChangesAsync(cancel);
        await transaction.CommitAsync(cancel);
    }

    private async Task BundleAsync(long now, CancellationToken cancel)
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        var waiting = await db.Set<Notification>()
            .Include(one => one.Subscription.User)
            .Include(one => one.Entry.Alert)
            .OrderBy(one => one.Id)
            .ToListAsync(cancel);
        db.RemoveRange(waiting.Where(one => one.Subscription.User?.IsDisabled == true));
        foreach (
            var group in waiting
                .Where(one => one.Subscription.User?.IsDisabled != true)
                .GroupBy(one =>
                    (one.Subscription.Destination, LateMachine: IsLate(one) ? one.Entry.Alert.Machine : null)
                )
        )
        {
            var (destination, late, bundle) = (
                group.Key.Destination,
                group.Key.LateMachine is not null,
                group.ToList()
            );
            var held = late
                ? RoutingStages.Backlog(bundle, now)
                : RoutingStages.Flood(
                    await db.Set<OutboxMessage>()
                        .CountAsync(
                            sent =>
                                sent.Destination == destination
                                && sent.CreatedAt > now - RoutingStages.FloodMs
                                && sent.CreatedAt <= now,
                            cancel
                        )
                );
            LogDecision(
                bundle[0].Entry.AlertId,
                bundle[0].Entry.Change,
                bundle[0].SubscriptionId,
                held ?? "in the outbox"
            );
            if (held is null)
            {
                db.RemoveRange(bundle);
                db.Add(
                    MessageForms.For(bundle[0].Subscription, composer.Of(bundle.Select(one => one.Entry), late), now)
                );
            }
        }

        try
        {
            await db.SaveChangesAsync(cancel);
        }
        catch (DbUpdateConcurrencyException)
        {
            // Another process has taken some of them. The rest go in the next round.
        }
    }

    [LoggerMessage(LogLevel.Debug, "Alert {Alert}, {Change}, for subscription {Subscription}: {Decision}.")]
    private partial void LogDecision(long alert, AlertChange change, long subscription, string decision);
}
