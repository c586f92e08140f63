using CraneMonitor.Life.Pass;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Ledger;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Ledger;

internal static class StoredTotals
{
    /// <summary>A machine's totals as the ledger last committed them, unassessed. Null before its first run.</summary>
    public static async Task<MachineTotals?> TotalsAsync(this MonitorDb db, string machine, CancellationToken cancel)
    {
        var heads = db.Set<LedgerHead>().Where(head => head.Machine == machine);
        return StoredJson.Read<MachineTotals>(await heads.Select(head => head.Totals).SingleOrDefaultAsync(cancel));
    }
}
