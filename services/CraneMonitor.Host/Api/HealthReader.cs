using System.Data.Common;
using CraneMonitor.Host.Operations;
using CraneMonitor.Ingest.Health;
using CraneMonitor.Ledger.Reading;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Encryption;
using CraneMonitor.Storage.Ledger;
using CraneMonitor.Storage.Telemetry;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Host.Api;

/// <summary>Works out the <see cref="HealthReport"/>.</summary>
internal sealed class HealthReader(
    ProcessBoard board,
    IDbContextFactory<MonitorDb> databases,
    DamageReader damage,
    DataWatch watch,
    WebhookCipher cipher,
    TimeProvider clock
)
{
    private const int LongestLagSeconds = 300;
    private const long LossShownMs = 86_400_000;

    public async Task<HealthReport> ReadAsync(CancellationToken cancel)
    {
        var processes = board.Own;
        Stored? stored = null;
        try
        {
            processes = await board.ReadAsync(cancel);
            stored = await ReadStoredAsync(cancel);
        }
        catch (DbException)
        {
            // Shown below, as the outage "database".
        }

        // Without the database, nothing is known of the other processes.
        var knowsAll = stored is not null;
        var ingest = processes.Ingest;
        (string Name, bool IsOut)[] parts =
        [
            .. ingest.Troubles.Select(trouble => (trouble.Name, knowsAll || processes.TakeMessages)),
            ("database", !knowsAll),
            ("jobs", knowsAll && !processes.RunJobs),
            ("ledger", stored?.Ledger is { LagS: > LongestLagSeconds } or { FailingMachines: > 0 }),
            ("quarantine", stored is { HasDropped: true }),
            ("damage", watch.HasDamagedFile || stored is { HasLostSamples: true }),
            ("webhook-key", stored is { LacksKey: true }),
        ];
        var outages = parts.Where(part => part.IsOut).Select(part => part.Name).Distinct().ToList();
        return new(
            outages.Count == 0 ? "ok" : "degraded",
            outages,
            !processes.TakeMessages ? null : new(ingest.Waiting, ingest.WaitingBytes, ingest.RefusedAsTooLarge),
            stored?.Ledger,
            stored?.Quarantine
        );
    }

    private async Task<Stored> ReadStoredAsync(CancellationToken cancel)
    {
        var now = clock.GetUtcNow().ToUnixTimeMilliseconds();
        await using var db = await databases.CreateDbContextAsync(cancel);
        var oldest = await db.Set<TelemetryMark>()
            .OrderBy(mark => mark.Id)
            .Select(mark => (long?)mark.At)
            .FirstOrDefaultAsync(cancel);
        var failing = await db.Set<LedgerHead>().CountAsync(head => head.Failure != null, cancel);
        var loss = await db.Set<QuarantineLoss>().SingleOrDefaultAsync(cancel);
        return new(
            new(Math.Max(0, now - (oldest ?? now)) / 1000.0, failing),
            new(await db.Set<QuarantinedMessage>().CountAsync(cancel), loss?.Messages ?? 0),
            HasDropped: now - loss?.LastAt < LossShownMs,
            HasLostSamples: (await damage.OpenLossesAsync(cancel)).Count > 0,
            LacksKey: await cipher.CountUnreadableAsync(db, cancel) > 0
        );
    }

    private sealed record Stored(
        HealthReport.LedgerPart Ledger,
        HealthReport.QuarantinePart Quarantine,
        bool HasDropped,
        bool HasLostSamples,
        bool LacksKey
    );
}
