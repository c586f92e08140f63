using System.Security.Cryptography;
using CraneMonitor.Access;
using CraneMonitor.Life;
using CraneMonitor.Storage.Alerts;
using CraneMonitor.Storage.Audit;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Encryption;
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
        var cipher = WebhookCipher.Of(db);
        var isWebhook = terms.Channel != DeliveryChannel.Mail;
        if (isWebhook)
        {
            await cipher.PrepareAsync(db, cancel);
        }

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
        var alike = db.Set<Subscription>().Where(one => one.Destination == destination);
        var known = await alike.Select(one => one.Secret).FirstOrDefaultAsync(cancel);
        var secret = known is null ? null : await cipher.OpenAsync(db, known, cancel);
        secret ??= RandomNumberGenerator.GetHexString(64, lowercase: true);
        var storedAddress = isWebhook ? cipher.Seal(address) : address;
        var storedSecret = isWebhook ? cipher.Seal(secret) : secret;
        if (isWebhook)
        {
            // This mends those whose key is lost.
            await alike.ExecuteUpdateAsync(
                set => set.SetProperty(one => one.Address, storedAddress).SetProperty(one => one.Secret, storedSecret),
                cancel
            );
        }

        db.Add(
            new Subscription
            {
                UserId = owner,
                Channel = terms.Channel,
                Address = storedAddress,
                Secret = storedSecret,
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
            await Addresses.AuditedAsync(db, terms.Channel, storedAddress, cancel),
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
        List<SubscriptionInfo> all = [];
        foreach (var one in await VisibleTo(db, actor).OrderBy(one => one.Id).ToListAsync(cancel))
        {
            var terms = new SubscriptionTerms(
                one.User?.UserName ?? "",
                one.Channel,
                await Addresses.ShownAsync(db, one.Channel, one.Address, cancel),
                one.Site,
                one.Machine,
                one.LowestSeverity,
                one.EscalateAfterMinutes
            );
            all.Add(new(one.Id, terms, one.User?.IsDisabled == true));
        }

        return all;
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
        var subject = await Addresses.AuditedAsync(db, subscription.Channel, subscription.Address, cancel);
        db.Audit(clock, actor.Name, "subscription.remove", subject);
        await db.SaveChangesAsync(cancel);
        await transaction.CommitAsync(cancel);
    }

    /// <summary>The names of the machines whose critical alerts would reach nobody at once.</summary>
    public async Task<List<string>> UnheardAsync(CancellationToken cancel = default)
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        var immediate = await db.Set<Subscription>()
            .Include(one => one.User)
            .Where(one => one.EscalateAfterMinutes == null && (mail.IsSet || one.Channel != DeliveryChannel.Mail))
            .ToListAsync(cancel);
        var working = await immediate
            .ToAsyncEnumerable()
            .Where(async (one, token) => await WebhookCipher.Of(db).OpenAsync(db, one, token) is not null)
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
