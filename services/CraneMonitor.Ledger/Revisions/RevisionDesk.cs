using CraneMonitor.Access;
using CraneMonitor.Life.MachineFiles;
using CraneMonitor.Storage;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Machines;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Ledger.Revisions;

/// <summary>A text that a person means to save.</summary>
/// <param name="BasedOn">The revision that must be in force; 0 for none, and null for any.</param>
internal sealed record Proposal(string Machine, string Yaml, int? BasedOn, RevisionTerms Terms)
{
    public RevisionDraft By(string author) =>
        new(Machine, Yaml, author, RevisionSource.Editor) { BasedOn = BasedOn, Terms = Terms };
}

/// <summary>Tries, previews and saves a revision with its date and its reason, for the pages and the API.</summary>
internal sealed class RevisionDesk(
    IDbContextFactory<MonitorDb> databases,
    MachineCatalog catalog,
    RevisionPreview preview,
    Plant plant,
    TimeProvider clock
)
{
    /// <summary>The machine as it would be. It reads no samples, and stores nothing.</summary>
    /// <exception cref="Life.InputException">It could not be saved.</exception>
    public async Task<CatalogEntry> TryAsync(Actor actor, Proposal proposal, CancellationToken cancel = default)
    {
        actor.Require(Permission.EditMachines);
        var id = proposal.Machine;
        MachineFile.Parse(id, proposal.Yaml, id + ".yaml");
        await catalog.RefreshAsync(cancel);
        await using var db = await databases.CreateDbContextAsync(cancel);
        var next = await new RevisionWriter(db, plant.Zone, clock).TryAsync(proposal.By(actor.Name), cancel);
        var latest = next.Revision.Number - 1;
        return proposal.BasedOn is { } seen && seen != latest
            ? throw new StaleRevisionException(id, seen, latest)
            : next;
    }

    /// <param name="progress">Takes the share that is done.</param>
    public async Task<RevisionChanges> PreviewAsync(
        Actor actor,
        Proposal proposal,
        Action<double>? progress,
        CancellationToken cancel
    )
    {
        await TryAsync(actor, proposal, cancel);
        return RevisionChanges.Of(await preview.OfAsync(proposal.By(actor.Name), with: null, progress, cancel));
    }

    public Task<CatalogEntry> SaveAsync(Actor actor, Proposal proposal, CancellationToken cancel = default)
    {
        actor.Require(Permission.EditMachines);
        return catalog.SaveAsync(proposal.By(actor.Name), cancel);
    }
}
