using CraneMonitor.Access;
using CraneMonitor.Ledger.Revisions;
using CraneMonitor.Life;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Machines;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Dashboard.Setup;

/// <summary>Its JSON names are a public contract.</summary>
public sealed record RevisionInfo(int Revision, DateTimeOffset SavedAt, string SavedBy, RevisionSource Source)
{
    /// <summary>When the machine was modified. Null for a correction.</summary>
    public DateTimeOffset? EffectiveFrom { get; init; }

    /// <inheritdoc cref="RevisionNote.Withdrawn"/>
    public bool Withdrawn { get; init; }

    public string? Reason { get; init; }

    /// <summary>Null until the ledger has taken it up, or if it did so together with a later one.</summary>
    public IReadOnlyList<PartChange>? Changes { get; init; }

    /// <summary>It lowered a figure or improved a status.</summary>
    public bool NeedsReason { get; init; }

    internal static RevisionInfo Of(RevisionNote note) =>
        new(note.Revision, note.SavedAt, note.SavedBy, note.Source)
        {
            EffectiveFrom = note.EffectiveFrom,
            Withdrawn = note.Withdrawn,
            Reason = note.Reason,
            Changes = note.Changes,
            NeedsReason = note.NeedsReason,
        };
}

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
    public async Task<List<RevisionInfo>> RevisionsAsync(string id, CancellationToken cancel = default) =>
        [.. Enumerable.Reverse(await NotesAsync(id, cancel)).Select(RevisionInfo.Of)];

    /// <summary>Oldest first.</summary>
    internal async Task<List<RevisionNote>> NotesAsync(string id, CancellationToken cancel = default)
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        return await RevisionNote.AllAsync(db, id, catalog.Find(id)?.Machine, cancel);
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
