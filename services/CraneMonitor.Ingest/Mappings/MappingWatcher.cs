using CraneMonitor.Life;
using CraneMonitor.Storage.Machines;
using Microsoft.Extensions.Logging;

namespace CraneMonitor.Ingest.Mappings;

/// <summary>The mappings are read before the first message is.</summary>
internal sealed class MappingWatcher(MappingCatalog catalog, TimeProvider clock, ILogger<MappingWatcher> log)
    : FolderWatcher(catalog.Folder, clock, log)
{
    public override async Task StartAsync(CancellationToken cancellationToken)
    {
        await TakeFilesAsync(cancellationToken);
        await base.StartAsync(cancellationToken);
    }

    protected override async Task<IReadOnlyList<InputException>> SyncAsync(CancellationToken cancel)
    {
        await catalog.SyncFolderAsync(cancel);
        return catalog.FileErrors;
    }

    protected override Task RefreshAsync(CancellationToken cancel) => catalog.RefreshAsync(cancel);
}
