using System.Security.Cryptography;
using CraneMonitor.Access;
using CraneMonitor.Life;
using CraneMonitor.Storage.Alerts;
using CraneMonitor.Storage.Audit;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Machines;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Alerts.Delivery;

/// <param name="Owner">A user's name. Empty for the plant's own.</param>
/// <param name="Address">When read back, a webhook's is cut to its host.</param>
public sealed record SubscriptionTerms(
    string Owner,
    DeliveryChannel Channel,
    string Address,
    string Site = "",
    string Machine = "",
    Severity LowestSeverity = Severity.Warning,
    int? EscalateAfterMinutes = null
);

public sealed record SubscriptionInfo(long Id, SubscriptionTerms Terms, bool IsDisabled);

/// <summary>Everyone manages their own mail. Other people's, webhooks and escalation are an admin's.</summary>
public sealed class Subscriptions(
    IDbContextFactory<MonitorDb> databases,
    MachineCatalog catalog,
    MailSettings mail,
    TimeProvider clock
)
{
    private const int MostPerOwner = 200;
    private const int LongestEscalationMinutes = 10_080;

    public bool HasMailServer => mail.IsSet;

    /// <summary>Gives the secret that signs a webhook's messages. It is not shown again.</summary>
    public async Task<string> AddAsync(Actor actor, SubscriptionTerms terms, CancellationToken cancel = default)
    {
        actor.Require(Permission.View);
        ArgumentNullException.ThrowIfNull(terms);
        actor.Require(
            terms is { Channel: DeliveryChannel.Mail, EscalateAfterMinutes: null } && terms.Owner == actor.Name
                ? Permission.View
                : Permission.Administer
        );
        Check(terms);
        var address =
            terms.Channel == DeliveryChannel.Mail
                ? Addresses.Mail(terms.Address)
                : Addresses.Web(terms.Address, "A webhook's address").AbsoluteUri;
        var destination = Addresses.Destination(terms.Channel, address);
        await using var db = await databases.CreateDbContextAsync(cancel);
        await using var transaction = await db.BeginExclusiveAsync(nameof(Subscriptions), cancel);
        var owner =
            terms.Owner == ""
                ? null
                : await db
                    .Users.Where(user => user.UserName == terms.Owner)
                    .Select(user => user.Id)
                    .FirstOrDefaultAsync(cancel)
                    ?? throw new InputException($"There is no user '{terms.Owner}'.");
        if (await db.Set<Subscription>().CountAsync(one => one.UserId == owner, cancel) >= MostPerOwner)
        {
            throw new InputException(
                $"There are {MostPerOwner} subscriptions already. Remove some, and subscribe by site."
            );
        }

        // One message may serve several subscriptions of an address, so they share a secret.
        var secret = await db.Set<Subscription>()
            .Where(one => one.Destination == destination)
            .Select(one => one.Secret)
            .FirstOrDefaultAsync(cancel)
            ?? RandomNumberGenerator.GetHexString(64, lowercase: true);
        db.Add(
            new Subscription
            {
                UserId = owner,
                Channel = terms.Channel,
                Address = address,
                Secret = secret,
                Destination = destination,
                Site = terms.Site,
                Machine = terms.Machine,
                LowestSeverity = terms.LowestSeverity,
                EscalateAfterMinutes = terms.EscalateAfterMinutes,
            }
        );
        db.Audit(
            clock,
            actor.Name,
            "subscription.add",
            Addresses.Shown(terms.Channel, address),
            $"{terms.Channel} from {terms.LowestSeverity} up. {terms.Site} {terms.Machine}".TrimEnd()
        );
        await db.SaveChangesAsync(cancel);
        await transaction.CommitAsync(cancel);
        return secret;
    }

    public async Task<List<SubscriptionInfo>> ListAsync(Actor actor, CancellationToken cancel = default)
    {
        actor.Require(Permission.View);
        await using var db = await databases.CreateDbContextAsync(cancel);
        return (await VisibleTo(db, actor).OrderBy(one => one.Id).ToListAsync(cancel)).ConvertAll(
            one => new SubscriptionInfo(
                one.Id,
                new(
                    one.User?.UserName ?? "",
                    one.Channel,
                    Addresses.Shown(one.Channel, one.Address),
                    one.Site,
                    one.Machine,
                    one.LowestSeverity,
                    one.EscalateAfterMinutes
                ),
                one.User?.IsDisabled == true
            )
        );
    }

    public async Task RemoveAsync(Actor actor, long id, CancellationToken cancel = default)
    {
        actor.Require(Permission.View);
        await using var db = await databases.CreateDbContextAsync(cancel);
        await using var transaction = await db.BeginExclusiveAsync(nameof(Subscriptions), cancel);
        var subscription = await FindAsync(db, actor, id, cancel);
        actor.Require(
            subscription is { Channel: DeliveryChannel.Mail, EscalateAfterMinutes: null }
                ? Permission.View
                : Permission.Administer
        );
        db.Remove(subscription);
        db.Audit(clock, actor.Name, "subscription.remove", Addresses.Shown(subscription.Channel, subscription.Address));
        await db.SaveChangesAsync(cancel);
        await transaction.CommitAsync(cancel);
    }

    /// <summary>The names of the machines whose critical alerts would reach nobody at once.</summary>
    public async Task<List<string>> UnheardAsync(CancellationToken cancel = default)
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        var working = await db.Set<Subscription>()
            .Include(one => one.User)
            .Where(one => one.EscalateAfterMinutes == null && (mail.IsSet || one.Channel != DeliveryChannel.Mail))
            .ToListAsync(cancel);
        return
        [
            .. catalog
                .All.Select(entry => entry.Machine)
                .Where(machine =>
                    working.All(one =>
                        RoutingStages.Subscriber(one, Severity.Critical, machine.Id, machine.Site) is not null
                    )
                )
                .Select(machine => machine.Name),
        ];
    }

    internal static IQueryable<Subscription> VisibleTo(MonitorDb db, Actor actor)
    {
        var seesAll = actor.Can(Permission.Administer);
        return db.Set<Subscription>()
            .Include(one => one.User)
            .Where(one => seesAll || one.User!.UserName == actor.Name);
    }

    internal static async Task<Subscription> FindAsync(MonitorDb db, Actor actor, long id, CancellationToken cancel) =>
        await VisibleTo(db, actor).FirstOrDefaultAsync(one => one.Id == id, cancel)
        ?? throw new InputException($"You have no subscription {id}.");

    private void Check(SubscriptionTerms terms)
    {
        if (
            (terms.Site != "" || terms.Machine != "")
            && !catalog.All.Any(entry =>
                (terms.Machine == "" || entry.Machine.Id == terms.Machine)
                && (terms.Site == "" || terms.Site.Equals(entry.Machine.Site, StringComparison.OrdinalIgnoreCase))
            )
        )
        {
            throw new InputException("No machine matches that site and machine, so nothing would be sent.");
        }

        if (terms.EscalateAfterMinutes is < 1 or > LongestEscalationMinutes)
        {
            throw new InputException($"An escalation comes after 1 to {LongestEscalationMinutes} minutes.");
        }
    }
}
