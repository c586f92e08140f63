using CraneMonitor.Dashboard.Operations;
using CraneMonitor.Life;
using CraneMonitor.Storage.Machines;

namespace CraneMonitor.Host.Server;

/// <summary>Keeps the catalog in step with the machine files. It polls, because change events are lost on network shares and in containers.</summary>
internal sealed partial class MachineWatcher(ServerOptions options, MachineCatalog catalog, TimeProvider clock, ILogger<MachineWatcher> log, WrongFiles? shown = null) : BackgroundService
{
    private static readonly TimeSpan Period = TimeSpan.FromSeconds(2);

    private readonly string _folder = options.Machines ?? options.Folder.Machines;
    private string _lastSeen = "";

    /// <summary>A wrong file stops the start only if there would be no machine at all. Otherwise the others must still be monitored.</summary>
    public async Task LoadAsync(CancellationToken cancel)
    {
        if (options.Machines is null)
        {
            Directory.CreateDirectory(_folder);
        }
        else if (!Directory.Exists(_folder))
        {
            throw new InputException($"{_folder}: There is no such folder. Give --machines the folder that holds the machine files.");
        }

        _lastSeen = Fingerprint();
        var errors = await catalog.SyncFolderAsync(_folder, cancel);
        if (catalog.All.Count == 0 && errors.Count > 0)
        {
            throw new InputException(string.Join('\n', errors.Select(error => error.Message)));
        }

        Report(errors);
        if (catalog.All.Count == 0)
        {
            LogNoMachines(_folder);
        }
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(Period, clock);
        var settling = _lastSeen;
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            try
            {
                await catalog.RefreshAsync(stoppingToken);

                // A file is read once it has stood still for a period, so that a half-written one never becomes a revision.
                var seen = Fingerprint();
                if (seen != _lastSeen && seen == settling)
                {
                    Report(await catalog.SyncFolderAsync(_folder, stoppingToken));
                    _lastSeen = seen;
                }

                settling = seen;
            }
            catch (Exception error) when (!stoppingToken.IsCancellationRequested)
            {
                LogUnreadable(error.Message);
            }
        }
    }

    private string Fingerprint() => MachineFolder.Fingerprint(_folder);

    private void Report(IReadOnlyList<InputException> errors)
    {
        shown?.Problems = [.. errors.Select(error => error.Message)];
        foreach (var error in errors)
        {
            LogWrongFile(error.Message);
        }
    }

    [LoggerMessage(LogLevel.Error, "{Problem} The file is not in force.")]
    private partial void LogWrongFile(string problem);

    [LoggerMessage(LogLevel.Warning, "There are no machines yet. Put a machine file into {Folder}.")]
    private partial void LogNoMachines(string folder);

    [LoggerMessage(LogLevel.Warning, "The machines could not be read again: {Cause}")]
    private partial void LogUnreadable(string cause);
}
