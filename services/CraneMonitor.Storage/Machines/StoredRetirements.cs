using CraneMonitor.Storage.Database;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Storage.Machines;

internal static class StoredRetirements
{
    /// <summary>Those that still last, of which a machine has one at most.</summary>
    public static IQueryable<MachineRetirement> Retired(this MonitorDb db) =>
        db.Set<MachineRetirement>().Where(retirement => retirement.Until == null);

    public static Task<HashSet<string>> RetiredIdsAsync(this MonitorDb db, CancellationToken cancel) =>
        db.Retired().Select(retirement => retirement.Machine).ToHashSetAsync(cancel);

    /// <summary>The machines that were retired for the whole of that half-open range.</summary>
    public static Task<HashSet<string>> RetiredThroughoutAsync(
        this MonitorDb db,
        long from,
        long to,
        CancellationToken cancel
    ) =>
        db.Set<MachineRetirement>()
            .Where(retirement => retirement.From <= from && (retirement.Until == null || retirement.Until >= to))
            .Select(retirement => retirement.Machine)
            .ToHashSetAsync(cancel);

    /// <summary>Ended ones too, oldest first.</summary>
    public static Task<List<MachineRetirement>> RetirementsAsync(
        this MonitorDb db,
        IReadOnlyList<string> machines,
        CancellationToken cancel
    ) =>
        db.Set<MachineRetirement>()
            .AsNoTracking()
            .Where(retirement => EF.Parameter(machines).Contains(retirement.Machine))
            .OrderBy(retirement => retirement.Id)
            .ToListAsync(cancel);
}
