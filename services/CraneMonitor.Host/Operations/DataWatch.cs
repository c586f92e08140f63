using CraneMonitor.Ledger.Reading;
using CraneMonitor.Life;
using CraneMonitor.Storage;
using CraneMonitor.Storage.Cluster;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Encryption;
using CraneMonitor.Storage.Ledger;
using CraneMonitor.Storage.Telemetry;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Host.Operations;

/// <summary>Looks for damage that nobody has read yet, and drops the notes on samples that have come again.</summary>
internal sealed partial class DataWatch(
    DataFolder folder,
    GuardedStore store,
    DamageReader damage,
    WebhookCipher cipher,
    IDbContextFactory<MonitorDb> databases,
    Turns turns,
    TimeProvider clock,
    ILogger<DataWatch> log
) : BackgroundService
{
    // So the checks take about 1 % of the time, whatever the size of the files.
    private const int RestsPerCheck = 100;

    private static readonly TimeSpan Period = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan ShortestRest = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan LongestRest = TimeSpan.FromDays(1);
    private static readonly TimeSpan BatchPause = TimeSpan.FromMilliseconds(10);

    private readonly HashSet<long> _loggedNotes = [];
    private DateTimeOffset _checkDue = DateTimeOffset.MinValue;
    private int _failingMachines;
    private string? _lastFailure;
    private volatile string? _unrepaired;

    /// <summary>The last check found a file that is still damaged.</summary>
    public bool HasDamagedFile => _unrepaired is not null;

    protected override Task ExecuteAsync(CancellationToken stoppingToken)
    {
        if (cipher.IsUnprotected)
        {
            LogUnprotected();
        }

        return turns.LeadAsync("data-watch", LeadAsync, stoppingToken);
    }

    private async Task LeadAsync(CancellationToken stop)
    {
        using var timer = new PeriodicTimer(Period, clock);
        do
        {
            try
            {
                await LookAsync(stop);
                _lastFailure = null;
            }
            catch (Exception error) when (!stop.IsCancellationRequested)
            {
                if (error.Message != _lastFailure)
                {
                    LogFailure(error.Message);
                }

                _lastFailure = error.Message;
            }
        } while (await timer.WaitForNextTickAsync(stop));
    }

    private async Task LookAsync(CancellationToken cancel)
    {
        if (clock.GetUtcNow() >= _checkDue || await HasNewFailureAsync(cancel))
        {
            await CheckFilesAsync(cancel);
        }

        await store.Damage.ClearRestoredAsync(store, cancel);
        foreach (var note in await store.Damage.ListAsync(cancel))
        {
            if (_loggedNotes.Add(note.Id))
            {
                LogLoss(DamageLog.Describe(note));
            }
        }
    }

    // A damaged index can hide samples without an error, and the ledger then refuses to count.
    private async Task<bool> HasNewFailureAsync(CancellationToken cancel)
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        var before = _failingMachines;
        _failingMachines = await db.Set<LedgerHead>().CountAsync(head => head.Failure != null, cancel);
        return _failingMachines > before;
    }

    private async Task CheckFilesAsync(CancellationToken cancel)
    {
        var started = clock.GetTimestamp();
        var finding = SqliteDamage.FindInDatabases(folder, cancel).FirstOrDefault();
        try
        {
            await store.ScrubAsync(BatchPause, cancel);
            finding ??= store.IsEmbedded ? (await damage.MissingSamplesAsync(cancel)).FirstOrDefault().Detail : null;
        }
        catch (InputException error)
        {
            finding = error.Message;
        }

        if (finding is not null && finding != _unrepaired)
        {
            LogUnrepaired(finding);
        }

        _unrepaired = finding;
        var rest = clock.GetElapsedTime(started).Ticks * RestsPerCheck;
        _checkDue = clock.GetUtcNow().AddTicks(Math.Clamp(rest, ShortestRest.Ticks, LongestRest.Ticks));
    }

    [LoggerMessage(LogLevel.Warning, "{Samples} are damaged and lost. That time counts as a gap.")]
    private partial void LogLoss(string samples);

    [LoggerMessage(LogLevel.Error, "{Finding}")]
    private partial void LogUnrepaired(string finding);

    [LoggerMessage(LogLevel.Warning, "The stored data could not be checked, and will be tried again: {Cause}")]
    private partial void LogFailure(string cause);

    [LoggerMessage(
        LogLevel.Warning,
        "The setting Postgres has no password, so a copy of the database is enough to decrypt the webhooks. "
            + "Set Webhooks:Passphrase."
    )]
    private partial void LogUnprotected();
}
