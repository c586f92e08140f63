using CraneMonitor.Life.Revisions;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Ledger;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Ledger.Revisions;

internal static class StoredEffects
{
    /// <summary>
    /// By the revision's number. A revision that the ledger took up together with a later one has none of its own.
    /// </summary>
    public static async Task<Dictionary<int, RevisionEffect>> EffectsAsync(
        this MonitorDb db,
        string machine,
        CancellationToken cancel
    )
    {
        var rows = await db.Set<StoredEffect>().AsNoTracking().Where(row => row.Machine == machine).ToListAsync(cancel);
        return rows.ToDictionary(row => row.Revision, row => StoredJson.Read<RevisionEffect>(row.Effect)!);
    }
}
