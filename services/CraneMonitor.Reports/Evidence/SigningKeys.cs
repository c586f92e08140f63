using System.Security.Cryptography;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Reports;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Reports.Evidence;

/// <summary>The installation's ECDSA key, made on first use.</summary>
internal sealed class SigningKeys(IDbContextFactory<MonitorDb> databases)
{
    /// <summary>SHA-256 of the public key as a SubjectPublicKeyInfo, in hex.</summary>
    public static string Fingerprint(ECDsa key) =>
        Convert.ToHexStringLower(SHA256.HashData(key.ExportSubjectPublicKeyInfo()));

    public async Task<ECDsa> OpenAsync(CancellationToken cancel)
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        if (!await db.Set<SigningKey>().AnyAsync(cancel))
        {
            try
            {
                db.Add(new SigningKey { Id = 1, PrivateKey = key.ExportPkcs8PrivateKey() });
                await db.SaveChangesAsync(cancel);
            }
            catch (DbUpdateException)
            {
                // Another process made one first. If the cause was another, the read below fails in its turn.
            }
        }

        key.ImportPkcs8PrivateKey(
            await db.Set<SigningKey>().Select(stored => stored.PrivateKey).SingleAsync(cancel),
            out _
        );
        return key;
    }
}
