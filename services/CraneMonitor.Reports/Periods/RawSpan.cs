using CraneMonitor.Life.Pass;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Ledger;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Reports.Periods;

/// <summary>Where a pass must begin so as to cover a period.</summary>
/// <param name="Checkpoint">Null to begin with the machine's first sample.</param>
/// <param name="FirstDay">The period's first whole day whose raw samples still exist.</param>
internal sealed record RawSpan(long From, byte[]? Checkpoint, DateOnly FirstDay)
{
    public static async Task<RawSpan> FindAsync(MonitorDb db, string machine, Period period, CancellationToken cancel)
    {
        var floor = await db.Set<LedgerHead>()
            .Where(head => head.Machine == machine)
            .Select(head => head.RawFrom)
            .SingleOrDefaultAsync(cancel);
        var latest = Math.Max(period.Start, floor);
        var start = await db.Set<PassCheckpoint>()
            .AsNoTracking()
            .Where(saved => saved.Machine == machine && saved.Time <= latest)
            .OrderByDescending(saved => saved.Time)
            .FirstOrDefaultAsync(cancel);
        return new(
            start?.Time ?? 0,
            start?.State,
            floor > Math.Max(0, period.Start) ? PlantDays.DayOf(floor - 1, period.Zone).AddDays(1) : period.From
        );
    }
}
