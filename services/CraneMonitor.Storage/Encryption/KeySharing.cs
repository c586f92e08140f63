using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Text;
using CraneMonitor.Storage.Database;
using Microsoft.AspNetCore.DataProtection.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Configuration;

namespace CraneMonitor.Storage.Encryption;

/// <summary>The section <c>Webhooks</c>.</summary>
internal sealed class WebhookSettings
{
    /// <summary>Locks the keys that processes share through PostgreSQL, in place of the database's password.</summary>
    public string? Passphrase { get; set; }
}

/// <summary>
/// Passes webhook keys between data folders on one PostgreSQL. The database holds each key only under a lock, which is
/// derived from a setting that the processes have in common: the passphrase, or else their password for the database.
/// </summary>
internal sealed class KeySharing
{
    /// <summary>Begins the name of each row in the table of keys that is not a cookie's.</summary>
    public const string RowPrefix = "webhook ";

    private const string ByLogin = RowPrefix + "key under the login";
    private const string ByPassphrase = RowPrefix + "key under the passphrase";
    private const int Iterations = 600_000;

    private readonly string _rowName;
    private readonly string _secret;

    // By the row's text, because deriving a lock is slow on purpose.
    private readonly ConcurrentDictionary<string, byte[]?> _unlocked = [];

    public KeySharing(IConfiguration configuration)
    {
        var passphrase = Settings.Read<WebhookSettings>(configuration, "Webhooks").Passphrase;
        var postgres = PostgresSetting.Read(configuration);
        _rowName = string.IsNullOrEmpty(passphrase) ? ByLogin : ByPassphrase;
        _secret = _rowName == ByPassphrase ? passphrase! : postgres?.Password ?? "";
        IsUnprotected = postgres is not null && _secret == "";
    }

    /// <summary>There is neither a passphrase nor a password, so whoever has the database can open the lock.</summary>
    public bool IsUnprotected { get; }

    /// <summary>The shared keys that this process can unlock.</summary>
    public async Task<List<byte[]>> ReadAsync(MonitorDb db, CancellationToken cancel) =>
        [.. (await Rows(db).ToListAsync(cancel)).Select(Unlock).OfType<byte[]>()];

    /// <summary>Shares the keys under this process's lock, and removes the copies that are no longer needed.</summary>
    public async Task ShareAsync(MonitorDb db, IEnumerable<byte[]> keys, CancellationToken cancel)
    {
        var rows = await Rows(db).ToListAsync(cancel);
        foreach (var key in keys)
        {
            var id = KeyFolder.IdOf(key);
            var copies = rows.FindAll(row => row.Xml!.StartsWith(id, StringComparison.Ordinal));
            var isShared = copies.Exists(row =>
                row.FriendlyName == _rowName ? Unlock(row) is not null : row.FriendlyName == ByPassphrase
            );
            if (db is PostgresDb && !isShared)
            {
                db.Add(new DataProtectionKey { FriendlyName = _rowName, Xml = Lock(key) });
                await db.SaveChangesAsync(cancel);
            }

            var needless = copies
                .Where(row => db is SqliteDb || (_rowName == ByPassphrase && row.FriendlyName == ByLogin))
                .Select(row => row.Id)
                .ToList();
            if (needless.Count > 0)
            {
                await Rows(db).Where(row => needless.Contains(row.Id)).ExecuteDeleteAsync(cancel);
            }
        }
    }

    private static IQueryable<DataProtectionKey> Rows(MonitorDb db) =>
        db
            .DataProtectionKeys.AsNoTracking()
            .Where(row => row.FriendlyName == ByLogin || row.FriendlyName == ByPassphrase);

    private string Lock(byte[] key)
    {
        var id = KeyFolder.IdOf(key);
        var text = $"{id}:{SealedText.Seal(LockOf(id), key)}";
        _unlocked[text] = key;
        return text;
    }

    private byte[]? Unlock(DataProtectionKey row) =>
        _unlocked.GetOrAdd(row.Xml!, text =>
            text.Split(':') is [var id, var locked] ? SealedText.Open(LockOf(id), locked) : null
        );

    // A key's id is random, so it serves as the salt.
    private byte[] LockOf(string id) =>
        Rfc2898DeriveBytes.Pbkdf2(
            _secret,
            Encoding.UTF8.GetBytes(id),
            Iterations,
            HashAlgorithmName.SHA256,
            SealedText.KeyLength
        );
}
