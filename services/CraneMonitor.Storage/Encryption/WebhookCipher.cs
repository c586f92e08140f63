using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Text;
using CraneMonitor.Storage.Alerts;
using CraneMonitor.Storage.Database;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.Extensions.Configuration;

namespace CraneMonitor.Storage.Encryption;

/// <summary>A subscription's address and secret in the clear. It is no record, so that it never prints them.</summary>
internal sealed class Recipient(string address, string secret)
{
    public string Address => address;

    public string Secret => secret;
}

/// <summary>
/// Encrypts webhooks' addresses and secrets for the database, with a key from the data folder. A stored value names
/// its key, so processes that each made one can read one another's values.
/// </summary>
internal sealed class WebhookCipher(DataFolder folder, IConfiguration configuration)
{
    public const string Prefix = "sealed:";

    /// <summary>Shown in place of an address that cannot be decrypted.</summary>
    public const string Unreadable = "(its key is missing)";

    public const string Remedy =
        "Put the folder webhook-keys back into the data folder, or add the webhook again. Messages wait until then.";

    private readonly KeyFolder _files = new(folder.WebhookKeys);
    private readonly KeySharing _sharing = new(configuration);
    private readonly ConcurrentDictionary<string, byte[]> _keys = [];

    /// <inheritdoc cref="KeySharing.IsUnprotected"/>
    public bool IsUnprotected => _sharing.IsUnprotected && !_keys.IsEmpty;

    /// <summary>For a service whose public constructor cannot take the cipher.</summary>
    public static WebhookCipher Of(MonitorDb db) => db.GetService<WebhookCipher>();

    /// <summary>Brings the data folder's keys and the shared ones into step.</summary>
    public async Task SyncAsync(MonitorDb db, CancellationToken cancel)
    {
        await LoadAsync(db, cancel);
        await _sharing.ShareAsync(db, _keys.Values, cancel);
    }

    /// <summary>Makes the first key if there is none. Call it before <see cref="Seal"/>.</summary>
    public async Task PrepareAsync(MonitorDb db, CancellationToken cancel)
    {
        await LoadAsync(db, cancel);
        if (_keys.IsEmpty)
        {
            _files.Add(RandomNumberGenerator.GetBytes(SealedText.KeyLength));
        }

        await SyncAsync(db, cancel);
    }

    public string Seal(string plain)
    {
        var (id, key) = _keys.MinBy(pair => pair.Key, StringComparer.Ordinal);
        return $"{Prefix}{id}:{SealedText.Seal(key, Encoding.UTF8.GetBytes(plain))}";
    }

    /// <summary>Null if its key cannot be found. A text that is not encrypted comes back as it is.</summary>
    public async Task<string?> OpenAsync(MonitorDb db, string stored, CancellationToken cancel)
    {
        if (!stored.StartsWith(Prefix, StringComparison.Ordinal) || stored.Split(':') is not [_, var id, var text])
        {
            return stored;
        }

        if (!_keys.ContainsKey(id))
        {
            await LoadAsync(db, cancel);
        }

        var plain = _keys.TryGetValue(id, out var key) ? SealedText.Open(key, text) : null;
        return plain is null ? null : Encoding.UTF8.GetString(plain);
    }

    /// <summary>Null if its key cannot be found.</summary>
    public async Task<Recipient?> OpenAsync(MonitorDb db, Subscription subscription, CancellationToken cancel)
    {
        var address = await OpenAsync(db, subscription.Address, cancel);
        var secret = await OpenAsync(db, subscription.Secret, cancel);
        return address is null || secret is null ? null : new(address, secret);
    }

    /// <summary>How many webhooks this process cannot call for want of a key.</summary>
    public async Task<int> CountUnreadableAsync(MonitorDb db, CancellationToken cancel)
    {
        var webhooks = db.Set<Subscription>().AsNoTracking().Where(one => one.Channel != DeliveryChannel.Mail);
        var count = 0;
        foreach (var webhook in await webhooks.ToListAsync(cancel))
        {
            count += await OpenAsync(db, webhook, cancel) is null ? 1 : 0;
        }

        return count;
    }

    // A shared key is kept in the folder too, so that it is in a backup and outlasts a change of the password.
    private async Task LoadAsync(MonitorDb db, CancellationToken cancel)
    {
        var own = _files.Read();
        var shared = await _sharing.ReadAsync(db, cancel);
        foreach (var key in shared.Concat(_keys.Values).ExceptBy(own.Select(KeyFolder.IdOf), KeyFolder.IdOf))
        {
            _files.Add(key);
        }

        foreach (var key in own.Concat(shared))
        {
            _keys[KeyFolder.IdOf(key)] = key;
        }
    }
}
