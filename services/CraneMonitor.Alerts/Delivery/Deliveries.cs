using CraneMonitor.Access;
using CraneMonitor.Life;
using CraneMonitor.Storage.Alerts;
using CraneMonitor.Storage.Audit;
using CraneMonitor.Storage.Database;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;

namespace CraneMonitor.Alerts.Delivery;

public sealed record DeliveryInfo(
    long Id,
    DateTimeOffset Created,
    DeliveryChannel Channel,
    string Recipient,
    string Subject,
    DeliveryState State,
    int Attempts,
    string? Problem
);

/// <summary>The outbox as people see it: their own messages, or all for an admin.</summary>
public sealed class Deliveries(IDbContextFactory<MonitorDb> databases, IServiceProvider services, TimeProvider clock)
{
    private const int Shown = 50;
    private const int MostPerMinute = 10;

    private long Now => clock.GetUtcNow().ToUnixTimeMilliseconds();

    /// <summary>The latest that are in trouble, and then the latest of the others.</summary>
    public async Task<List<DeliveryInfo>> ListAsync(Actor actor, CancellationToken cancel = default)
    {
        actor.Require(Permission.View);
        await using var db = await databases.CreateDbContextAsync(cancel);
        List<DeliveryInfo> shown = [];
        foreach (var row in (await LatestAsync(inTrouble: true)).Concat(await LatestAsync(inTrouble: false)))
        {
            shown.Add(row with { Recipient = await Addresses.ShownAsync(db, row.Channel, row.Recipient, cancel) });
        }

        return shown;

        Task<List<DeliveryInfo>> LatestAsync(bool inTrouble) =>
            VisibleTo(db, actor)
                .Where(row => (row.Problem != null) == inTrouble)
                .OrderByDescending(row => row.Id)
                .Take(Shown)
                .Select(row => new DeliveryInfo(
                    row.Id,
                    DateTimeOffset.FromUnixTimeMilliseconds(row.CreatedAt),
                    row.Channel,
                    row.Recipient,
                    row.Subject,
                    row.State,
                    row.Attempts,
                    row.Problem
                ))
                .ToListAsync(cancel);
    }

    public async Task SendTestAsync(Actor actor, long subscriptionId, CancellationToken cancel = default)
    {
        actor.Require(Permission.View);
        await using var db = await databases.CreateDbContextAsync(cancel);
        var (to, since) = (await Subscriptions.FindAsync(db, actor, subscriptionId, cancel), Now - 60_000);
        if (
            await db.Set<OutboxMessage>()
                .CountAsync(row => row.Destination == to.Destination && row.CreatedAt > since, cancel) >= MostPerMinute
        )
        {
            throw new InputException($"That address has had {MostPerMinute} messages within a minute. Wait a little.");
        }

        db.Add(MessageForms.For(to, services.GetRequiredService<Composer>().Test(actor.Name), Now));
        var subject = await Addresses.AuditedAsync(db, to.Channel, to.Address, cancel);
        db.Audit(clock, actor.Name, "subscription.test", subject);
        await db.SaveChangesAsync(cancel);
    }

    public async Task RetryAsync(Actor actor, long id, CancellationToken cancel = default)
    {
        actor.Require(Permission.View);
        await using var db = await databases.CreateDbContextAsync(cancel);
        var message = await VisibleTo(db, actor).FirstOrDefaultAsync(row => row.Id == id && row.Problem != null, cancel)
            ?? throw new InputException($"You have no failed delivery {id}. It may have just gone out.");
        (message.State, message.DueAt, message.GiveUpAt) = (DeliveryState.Waiting, Now, Now + Outbox.PatienceMs);
        var subject = await Addresses.AuditedAsync(db, message.Channel, message.Recipient, cancel);
        db.Audit(clock, actor.Name, "delivery.retry", subject, message.Subject);
        await db.SaveChangesAsync(cancel);
    }

    private static IQueryable<OutboxMessage> VisibleTo(MonitorDb db, Actor actor)
    {
        var own = Subscriptions.VisibleTo(db, actor).Select(one => (long?)one.Id);
        return actor.Can(Permission.Administer)
            ? db.Set<OutboxMessage>()
            : db.Set<OutboxMessage>().Where(row => own.Contains(row.SubscriptionId));
    }
}
