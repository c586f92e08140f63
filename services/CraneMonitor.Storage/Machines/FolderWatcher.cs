using CraneMonitor.Life;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace CraneMonitor.Storage.Machines;

/// <summary>Keeps a catalog in step with its files and with other processes. It polls, because change events are lost on network shares and in containers.</summary>
public abstract partial class FolderWatcher(string folder, TimeProvider clock, ILogger log) : BackgroundService
{
    private static readonly TimeSpan Period = TimeSpan.FromSeconds(2);

    private string _taken = "";

    protected string Folder => folder;

    /// <summary>Takes the files into the catalog, and gives the errors of the wrong ones.</summary>
    protected abstract Task<IReadOnlyList<InputException>> SyncAsync(CancellationToken cancel);

    /// <summary>Picks up what another process has saved.</summary>
    protected abstract Task RefreshAsync(CancellationToken cancel);

    protected async Task TakeFilesAsync(CancellationToken cancel)
    {
        var seen = Fingerprint();
        foreach (var error in await SyncAsync(cancel))
        {
            LogWrongFile(error.Message);
        }

        _taken = seen;
    }

    protected sealed override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(Period, clock);
        var settling = _taken;
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            try
            {
                await RefreshAsync(stoppingToken);

                // A file is read once it has stood still for a period, so that a half-written one never becomes a revision.
                var seen = Fingerprint();
                await (seen != _taken && seen == settling ? TakeFilesAsync(stoppingToken) : Task.CompletedTask);
                settling = seen;
            }
            catch (Exception error) when (!stoppingToken.IsCancellationRequested)
            {
                LogUnreadable(folder, error.Message);
            }
        }
    }

    private string Fingerprint() =>
        !Directory.Exists(folder)
            ? ""
            : string.Join(
                '\n',
                new DirectoryInfo(folder)
                    .EnumerateFiles()
                    .Select(file =>
                        FormattableString.Invariant($"{file.Name} {file.Length} {file.LastWriteTimeUtc.Ticks}")
                    )
                    .Order(StringComparer.Ordinal)
            );

    [LoggerMessage(LogLevel.Error, "{Problem} The file is not in force.")]
    private partial void LogWrongFile(string problem);

    [LoggerMessage(LogLevel.Warning, "{Folder} or its revisions could not be read again: {Cause}")]
    private partial void LogUnreadable(string folder, string cause);
}
