using CraneMonitor.Storage.Alerts;
using CraneMonitor.Storage.Audit;
using CraneMonitor.Storage.Database;
using Microsoft.AspNetCore.DataProtection.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Storage.Encryption;

/// <summary>Encrypts what release 0.1.0 stored of webhooks in the clear, and wipes the old copies.</summary>
internal static class WebhookUpgrade
{
    // Committed with the encrypted rows, so that a crash before the wipe does not leave it undone.
    private const string WipeDue = KeySharing.RowPrefix + "wipe due";

    /// <summary>Also loads and shares the keys. Safe beside other processes.</summary>
    public static async Task OpenWebhooksAsync(this MonitorDb db, WebhookCipher cipher, CancellationToken cancel)
    {
        await cipher.SyncAsync(db, cancel);
        if (await PlainSubscriptions(db).AnyAsync(cancel) || await PlainAuditEntries(db).AnyAsync(cancel))
        {
            await cipher.PrepareAsync(db, cancel);
            await EncryptAsync(db, cipher, cancel);
        }

        var due = db.DataProtectionKeys.Where(row => row.FriendlyName == WipeDue);
        if (await due.AnyAsync(cancel) && await WipeAsync(db, cancel))
        {
            await due.ExecuteDeleteAsync(cancel);
        }
    }

    private static IQueryable<Subscription> PlainSubscriptions(MonitorDb db) =>
        db.Set<Subscription>()
            .Where(one => one.Channel != DeliveryChannel.Mail && !one.Address.StartsWith(WebhookCipher.Prefix));

    // Those about a webhook have its host as their subject.
    private static IQueryable<AuditEntry> PlainAuditEntries(MonitorDb db) =>
        db.Set<AuditEntry>()
            .Where(entry => entry.Action.StartsWith("subscription.") || entry.Action == "delivery.retry")
            .Where(entry => entry.Subject.EndsWith("/…"));

    private static async Task EncryptAsync(MonitorDb db, WebhookCipher cipher, CancellationToken cancel)
    {
        await using var transaction = await db.BeginExclusiveAsync("Subscriptions", cancel);
        foreach (var subscription in await PlainSubscriptions(db).ToListAsync(cancel))
        {
            db.Entry(subscription).Property(one => one.Address).CurrentValue = cipher.Seal(subscription.Address);
            db.Entry(subscription).Property(one => one.Secret).CurrentValue = cipher.Seal(subscription.Secret);
        }

        foreach (var entry in await PlainAuditEntries(db).ToListAsync(cancel))
        {
            db.Entry(entry).Property(one => one.Subject).CurrentValue = cipher.Seal(entry.Subject);
        }

        var messages = db.Set<OutboxMessage>()
            .Where(row => row.Channel != DeliveryChannel.Mail && !row.Recipient.StartsWith(WebhookCipher.Prefix));
        foreach (var host in await messages.Select(row => row.Recipient).Distinct().ToListAsync(cancel))
        {
            var sealedHost = cipher.Seal(host);
            await messages
                .Where(row => row.Recipient == host)
                .ExecuteUpdateAsync(set => set.SetProperty(row => row.Recipient, sealedHost), cancel);
        }

        db.Add(new DataProtectionKey { FriendlyName = WipeDue });
        await db.SaveChangesAsync(cancel);
        await transaction.CommitAsync(cancel);
    }

    /// <summary>Writes the tables anew. False if another process's reading keeps old pages alive for now.</summary>
    private static async Task<bool> WipeAsync(MonitorDb db, CancellationToken cancel)
    {
        await db.Database.OpenConnectionAsync(cancel);
        try
        {
            await using var command = db.Database.GetDbConnection().CreateCommand();
            command.CommandTimeout = 0;
            command.CommandText =
                db is PostgresDb
                    ? """VACUUM (FULL, ANALYZE) "Subscription", "OutboxMessage", "AuditEntry" """
                    : "VACUUM";
            await command.ExecuteNonQueryAsync(cancel);
            if (db is PostgresDb)
            {
                return true;
            }

            command.CommandText = "PRAGMA wal_checkpoint(TRUNCATE)";
            return await command.ExecuteScalarAsync(cancel) is 0L;
        }
        finally
        {
            await db.Database.CloseConnectionAsync();
        }
    }
}
