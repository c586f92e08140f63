using CraneMonitor.Access;
using CraneMonitor.Dashboard.Maintenance;
using CraneMonitor.Ledger.Revisions;
using CraneMonitor.Storage.Machines;
using MudBlazor;

namespace CraneMonitor.Dashboard.Revisions;

/// <summary>Every page saves a later revision of a machine through this look at what it changes.</summary>
internal static class RevisionDialogs
{
    /// <summary>Null if the person cancels.</summary>
    /// <param name="basedOn">The revision that the text is to follow.</param>
    /// <exception cref="Life.InputException">The text is wrong, or another revision has come meanwhile.</exception>
    public static async Task<CatalogEntry?> ReviewAndSaveAsync(
        this IDialogService dialogs,
        RevisionDesk desk,
        Actor actor,
        string title,
        MachineRevision basedOn,
        string yaml
    )
    {
        await desk.TryAsync(actor, new(basedOn.Machine, yaml, basedOn.Number, RevisionTerms.None));
        var parameters = new DialogParameters<SaveRevisionDialog>
        {
            { dialog => dialog.BasedOn, basedOn },
            { dialog => dialog.Yaml, yaml },
        };
        var shown = await dialogs.ShowAsync<SaveRevisionDialog>(title, parameters, WorkForm.Options);
        var outcome = (await shown.Result)?.Data;
        return outcome is StaleRevisionException stale ? throw stale : outcome as CatalogEntry;
    }
}
