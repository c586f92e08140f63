using CraneMonitor.Dashboard.Operations;
using CraneMonitor.Life;
using CraneMonitor.Storage.Machines;

namespace CraneMonitor.Host.Server;

internal sealed partial class MachineWatcher(
    ServerOptions options,
    MachineCatalog catalog,
    TimeProvider clock,
    ILogger<MachineWatcher> log,
    WrongFiles? shown = null
) : FolderWatcher(options.Machines ?? options.Folder.Machines, clock, log)
{
    private readonly ILogger _log = log;
    private bool _isLoaded;
    private IReadOnlyList<string> _loggedCopies = [];

    public async Task LoadAsync(CancellationToken cancel)
    {
        if (options.Machines is null)
        {
            Directory.CreateDirectory(Folder);
        }
        else if (!Directory.Exists(Folder))
        {
            throw new InputException(
                $"{Folder}: There is no such folder. Give --machines the folder that holds the machine files."
            );
        }

        await TakeFilesAsync(cancel);
        _isLoaded = true;
        if (catalog.All.Count == 0)
        {
            LogNoMachines(Folder);
        }
    }

    protected override async Task<IReadOnlyList<InputException>> SyncAsync(CancellationToken cancel)
    {
        var errors = await catalog.SyncFolderAsync(Folder, cancel);
        shown?.Problems = [.. errors.Select(error => error.Message)];
        var copies = catalog.OldCopies;
        foreach (var copy in copies.Except(_loggedCopies))
        {
            LogOldCopy(copy);
        }

        _loggedCopies = copies;

        // A wrong file stops the start only if there would be no machine at all. Otherwise the others must still be monitored.
        return !_isLoaded && catalog.All.Count == 0 && errors.Count > 0
            ? throw new InputException(string.Join('\n', errors.Select(error => error.Message)))
            : errors;
    }

    protected override Task RefreshAsync(CancellationToken cancel) => catalog.RefreshAsync(cancel);

    [LoggerMessage(LogLevel.Warning, "{Notice}")]
    private partial void LogOldCopy(string notice);

    [LoggerMessage(LogLevel.Warning, "There are no machines yet. Put a machine file into {Folder}.")]
    private partial void LogNoMachines(string folder);
}
