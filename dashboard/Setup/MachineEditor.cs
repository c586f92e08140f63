using CraneMonitor.Access;
using CraneMonitor.Life;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Machines;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Dashboard.Setup;

/// <summary>Its JSON names are a public contract.</summary>
public sealed record RevisionInfo(int Revision, DateTimeOffset SavedAt, string SavedBy, RevisionSource Source);

/// <summary>Machines' definitions, for the pages and the API.</summary>
public sealed class MachineEditor(MachineCatalog catalog, IDbContextFactory<MonitorDb> databases)
{
    /// <param name="basedOn">The revision that the text was made from; 0 for a new machine.</param>
    /// <exception cref="StaleRevisionException">Another revision is in force.</exception>
    public Task<CatalogEntry> SaveAsync(
        Actor actor,
        string id,
        string yaml,
        int basedOn,
        CancellationToken cancel = default
    )
    {
        actor.Require(Permission.EditMachines);
        return string.IsNullOrWhiteSpace(id)
            ? throw new InputException("Give the machine an id, such as crane-7.")
            : catalog.SaveAsync(id, yaml, actor.Name, basedOn, cancel);
    }

    /// <summary>Newest first. Empty if there is no such machine.</summary>
    public async Task<List<RevisionInfo>> RevisionsAsync(string id, CancellationToken cancel = default)
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        return await db.Set<MachineRevision>()
            .Where(row => row.Machine == id)
            .OrderByDescending(row => row.Number)
            .Select(row => new RevisionInfo(
                row.Number,
                DateTimeOffset.FromUnixTimeMilliseconds(row.SavedAt),
                row.SavedBy,
                row.Source
            ))
            .ToListAsync(cancel);
    }

    /// <param name="number">The latest unless given.</param>
    public async Task<MachineRevision?> RevisionAsync(string id, int? number = null, CancellationToken cancel = default)
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        return await db.Set<MachineRevision>()
            .AsNoTracking()
            .Where(row => row.Machine == id && (number == null || row.Number == number))
            .OrderByDescending(row => row.Number)
            .FirstOrDefaultAsync(cancel);
    }
}
