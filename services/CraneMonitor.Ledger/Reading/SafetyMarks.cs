using CraneMonitor.Life.Assessment;
using CraneMonitor.Storage.Alerts;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Machines;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Ledger.Reading;

/// <summary>
/// What safety officers have marked, or have yet to settle. It is laid over the views that are kept, so that it never
/// waits for one to expire.
/// </summary>
/// <param name="unsettled">By machine: the subjects of its open critical alerts.</param>
internal sealed class SafetyMarks(ILookup<string, DoNotOperate> bans, ILookup<string, string> unsettled)
{
    public static async Task<SafetyMarks> ReadAsync(MonitorDb db, MachineCatalog catalog, CancellationToken cancel)
    {
        var bans = await db.Set<OperatingBan>()
            .AsNoTracking()
            .Where(ban => ban.LiftedAt == null)
            .OrderBy(ban => ban.Id)
            .ToListAsync(cancel);
        var edited = catalog
            .All.Where(entry => entry.Machine.Lineage.Removed.Count > 0)
            .Select(entry => entry.Machine.Id);
        var alerts = await OpenCriticalAsync(db, [.. edited], cancel);
        return new(bans.ToLookup(ban => ban.Machine, Shown), alerts.ToLookup(one => one.Machine, one => one.Subject));
    }

    public MachineView LayOver(MachineView view)
    {
        var life = view.Life;
        if (bans[view.Machine.Id].FirstOrDefault() is { } ban)
        {
            life = life with { DoNotOperate = ban };
        }

        // A part that is gone from the file may still be on the crane.
        var subjects = unsettled[view.Machine.Id];
        if (life.Status == Status.Ok && life.LeftBehind.Any(part => subjects.Contains(part.Id)))
        {
            life = life with { Status = Status.Unknown };
        }

        return ReferenceEquals(life, view.Life) ? view : view with { Life = life };
    }

    private static DoNotOperate Shown(OperatingBan ban) =>
        new(DateTimeOffset.FromUnixTimeMilliseconds(ban.From), ban.By, ban.Reason);

    private static async Task<List<Alert>> OpenCriticalAsync(
        MonitorDb db,
        List<string> machines,
        CancellationToken cancel
    )
    {
        if (machines.Count == 0)
        {
            return [];
        }

        return await db.Set<Alert>()
            .AsNoTracking()
            .Where(alert => EF.Parameter(machines).Contains(alert.Machine))
            .Where(alert => alert.State != AlertState.Closed && alert.Severity == Severity.Critical)
            .ToListAsync(cancel);
    }
}
