using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace CraneMonitor.Ingest.Mappings;

/// <summary>Keeps the mappings in step with their files and with other processes. They are read before the first message is.</summary>
internal sealed partial class MappingWatcher(MappingCatalog catalog, TimeProvider clock, ILogger<MappingWatcher> log) : BackgroundService
{
    private static readonly TimeSpan Period = TimeSpan.FromSeconds(2);

    private string _taken = "";

    public override async Task StartAsync(CancellationToken cancellationToken)
    {
        await TakeFilesAsync(Fingerprint(), cancellationToken);
        await base.StartAsync(cancellationToken);
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(Period, clock);
        var settling = _taken;
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            try
            {
                // A file is read once it has stood still for a period, so that a half-written one is never in force.
                var seen = Fingerprint();
                await (seen != _taken && seen == settling ? TakeFilesAsync(seen, stoppingToken) : catalog.RefreshAsync(stoppingToken));
                settling = seen;
            }
            catch (Exception error) when (!stoppingToken.IsCancellationRequested)
            {
                LogProblem($"The mappings could not be read again: {error.Message}");
            }
        }
    }

    private async Task TakeFilesAsync(string fingerprint, CancellationToken cancel)
    {
        await catalog.SyncFolderAsync(cancel);
        _taken = fingerprint;
        foreach (var error in catalog.FileErrors)
        {
            LogProblem($"{error.Message} The file is not in force.");
        }
    }

    private string Fingerprint() => Directory.Exists(catalog.Folder) ? Storage.Machines.MachineFolder.Fingerprint(catalog.Folder) : "";

    [LoggerMessage(LogLevel.Error, "{Problem}")]
    private partial void LogProblem(string problem);
}
