using CraneMonitor.Life.Maintenance;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Ledger;
using CraneMonitor.Storage.Telemetry;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Ledger.Maintenance;

/// <summary>
/// Reads arrival faults. A faulty gateway can add a refusal every minute for years, so what runs every few seconds
/// reads only the latest.
/// </summary>
internal static class FaultReader
{
    public const int RecentRefusals = 100;

    /// <summary>By machine: all its damage and faults of the clock, and its latest refusals.</summary>
    public static async Task<ILookup<string, ArrivalFault>> RecentFaultsAsync(
        this MonitorDb db,
        IReadOnlyList<string> machines,
        CancellationToken cancel
    )
    {
        var faults = db.Set<StoredFault>().AsNoTracking();
        var refusals = faults.Where(row => row.Kind == ArrivalFaultKind.Refused);
        var flooded = await db.Set<LedgerHead>()
            .Select(head => head.Machine)
            .Where(machine => EF.Parameter(machines).Contains(machine))
            .Where(machine =>
                refusals.Where(row => row.Machine == machine).OrderBy(row => row.To).Skip(RecentRefusals).Any()
            )
            .ToListAsync(cancel);
        var others = machines.Except(flooded).ToList();
        var rows = await faults.Where(row => EF.Parameter(others).Contains(row.Machine)).ToListAsync(cancel);
        foreach (var machine in flooded)
        {
            var rare = faults.Where(row => row.Machine == machine).Where(row => row.Kind != ArrivalFaultKind.Refused);
            var latest = refusals
                .Where(row => row.Machine == machine)
                .OrderByDescending(row => row.To)
                .Take(RecentRefusals);
            rows.AddRange(await rare.ToListAsync(cancel));
            rows.AddRange(await latest.ToListAsync(cancel));
        }

        return InOrder(rows).ToLookup(row => row.Machine, row => row.Read());
    }

    /// <summary>The latest end that a refusal which the history lacks can have. Null if it lacks none.</summary>
    public static long? LacksRefusalsUntil(this ServiceHistory history)
    {
        var refusals = history.ArrivalFaults.Where(fault => fault.Kind == ArrivalFaultKind.Refused).ToList();
        return refusals.Count < RecentRefusals ? null : refusals.Min(fault => fault.To);
    }

    /// <summary>The same history, with the older refusals too.</summary>
    public static async Task<ServiceHistory> WithAllFaultsAsync(
        this MonitorDb db,
        string machine,
        ServiceHistory history,
        CancellationToken cancel
    )
    {
        if (history.LacksRefusalsUntil() is null)
        {
            return history;
        }

        var rows = await db.Set<StoredFault>().AsNoTracking().Where(row => row.Machine == machine).ToListAsync(cancel);
        return new ServiceHistory(history.Records) { ArrivalFaults = [.. InOrder(rows).Select(row => row.Read())] };
    }

    /// <summary>When the motion's first refusal that ends in this closed range begins, if there is one.</summary>
    public static Task<long?> FirstRefusalAsync(
        this MonitorDb db,
        string machine,
        string[] motionIds,
        long from,
        long to,
        CancellationToken cancel
    ) =>
        db.Set<StoredFault>()
            .Where(row => row.Machine == machine && row.Kind == ArrivalFaultKind.Refused)
            .Where(row => motionIds.Contains(row.Motion))
            .Where(row => row.To >= from && row.To <= to)
            .OrderBy(row => row.To)
            .Select(row => (long?)row.From)
            .FirstOrDefaultAsync(cancel);

    private static IEnumerable<StoredFault> InOrder(List<StoredFault> rows) =>
        rows.OrderBy(row => row.From).ThenBy(row => row.Motion, StringComparer.Ordinal).ThenBy(row => row.Kind);
}
