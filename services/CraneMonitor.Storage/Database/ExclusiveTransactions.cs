using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Storage;

namespace CraneMonitor.Storage.Database;

public static class ExclusiveTransactions
{
    /// <summary>
    /// A transaction that no other of that name overlaps, in any process. It sees all that the one before it committed, so it may check and then write.
    /// SQLite runs all write transactions one at a time; PostgreSQL holds an advisory lock until the end.
    /// </summary>
    public static async Task<IDbContextTransaction> BeginExclusiveAsync(
        this MonitorDb db,
        string name,
        CancellationToken cancel = default
    )
    {
        var transaction = await db.Database.BeginTransactionAsync(cancel);
        try
        {
            await db.ExcludeAsync(name, cancel);
            return transaction;
        }
        catch
        {
            await transaction.DisposeAsync();
            throw;
        }
    }

    /// <summary>For an open transaction that waits for other work. PostgreSQL would take its process for hung, and end it.</summary>
    public static Task AllowPausesAsync(this MonitorDb db, CancellationToken cancel = default) =>
        db is PostgresDb
            ? db.Database.ExecuteSqlRawAsync("SET LOCAL idle_in_transaction_session_timeout = 0", cancel)
            : Task.CompletedTask;

    /// <summary>Gives the open transaction one more name. Callers take names in one order, or they could wait for each other.</summary>
    public static Task ExcludeAsync(this MonitorDb db, string name, CancellationToken cancel = default) =>
        db is PostgresDb
            ? db.Database.ExecuteSqlAsync($"SELECT pg_advisory_xact_lock({Key(name)})", cancel)
            : Task.CompletedTask;

    /// <summary>Versions that run side by side must agree on it.</summary>
    internal static long Key(string name) =>
        BinaryPrimitives.ReadInt64BigEndian(SHA256.HashData(Encoding.UTF8.GetBytes(name)));
}
