using CraneMonitor.Storage.Machines;
using Hangfire;
using Microsoft.Extensions.Logging;

namespace CraneMonitor.Ledger.Jobs;

/// <summary>What Hangfire runs. The dispatcher queues again whatever is left undone, so Hangfire itself retries nothing.</summary>
[AutomaticRetry(Attempts = 0, OnAttemptsExceeded = AttemptsExceededAction.Delete)]
[KeptBriefly]
internal sealed partial class LedgerJobs(
    LedgerUpdater updater,
    RawTelemetry raw,
    MachineCatalog catalog,
    ILogger<LedgerJobs> log
)
{
    public const string LiveQueue = "default";
    public const string LongQueue = "long";

    [Queue(LiveQueue)]
    [JobDisplayName("Update the ledger")]
    public async Task UpdateAsync(string[] machines, CancellationToken cancel)
    {
        var together = updater.UpdateTogetherAsync(machines, cancel);
        await ((Task)together).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

        // One by one, each failure is put down to its own machine.
        foreach (var machine in together is { IsCompletedSuccessfully: true, Result.Committed: true } ? [] : machines)
        {
            await CatchUpAsync(machine, cancel);
        }
    }

    [Queue(LongQueue)]
    [JobDisplayName("Work through the history of {0}")]
    public async Task CatchUpAsync(string machine, CancellationToken cancel)
    {
        try
        {
            await updater.UpdateAsync(machine, cancel);
        }
        catch (Exception error) when (!cancel.IsCancellationRequested)
        {
            // One machine's trouble must not stop the others.
            LogFailure(machine, error.Message);
            await updater.NoteFailureAsync(machine, error.Message, cancel);
        }
    }

    [Queue(LongQueue)]
    [JobDisplayName("Delete raw telemetry that is past its retention")]
    public async Task ExpireAsync(CancellationToken cancel)
    {
        foreach (var entry in catalog.All)
        {
            try
            {
                await raw.ExpireAsync(entry.Machine.Id, cancel);
            }
            catch (Exception error) when (!cancel.IsCancellationRequested)
            {
                LogNotExpired(entry.Machine.Id, error.Message);
            }
        }
    }

    [LoggerMessage(LogLevel.Warning, "The old telemetry of {Machine} could not be deleted: {Cause}")]
    private partial void LogNotExpired(string machine, string cause);

    [LoggerMessage(LogLevel.Warning, "The ledger of {Machine} could not be updated, and will be tried again: {Cause}")]
    private partial void LogFailure(string machine, string cause);
}
