using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Revisions;
using CraneMonitor.Storage.Database;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Storage.Machines;

internal static class StoredRevisions
{
    /// <summary>Oldest first.</summary>
    public static Task<List<MachineRevision>> RevisionsAsync(this MonitorDb db, string id, CancellationToken cancel) =>
        db.Set<MachineRevision>()
            .AsNoTracking()
            .Where(revision => revision.Machine == id)
            .OrderBy(revision => revision.Number)
            .ToListAsync(cancel);

    /// <summary>The machine as the last of these revisions has it, with what the earlier ones mean for it.</summary>
    public static Machine ReadMachine(this IReadOnlyList<MachineRevision> revisions, TimeZoneInfo zone) =>
        new RevisionSeries(revisions[0].Machine, [.. revisions.Select(one => one.Read())], zone).Latest;
}
