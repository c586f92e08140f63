using System.Data.Common;
using CraneMonitor.Ingest.Health;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Ledger;
using CraneMonitor.Storage.Telemetry;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Host.Api;

/// <summary>The whole installation, for a monitoring system. It needs no sign-in, so it holds no name, address or error text.</summary>
/// <param name="Inbox">Null while no process takes messages.</param>
internal sealed record HealthReport(
    string Status,
    List<string> Outages,
    HealthReport.InboxPart? Inbox,
    HealthReport.LedgerPart? Ledger,
    HealthReport.QuarantinePart? Quarantine
)
{
    private const int LongestLagSeconds = 300;
    private const long LossShownMs = 86_400_000;

    public static async Task<HealthReport> ReadAsync(
        ProcessBoard board,
        IDbContextFactory<MonitorDb> databases,
        TimeProvider clock,
        CancellationToken cancel
    )
    {
        var now = clock.GetUtcNow().ToUnixTimeMilliseconds();
        var (ledger, quarantine, hasDropped) = ((LedgerPart?)null, (QuarantinePart?)null, false);
        var processes = board.Own;
        try
        {
            processes = await board.ReadAsync(cancel);
            await using var db = await databases.CreateDbContextAsync(cancel);
            var oldest = await db.Set<TelemetryMark>()
                .OrderBy(mark => mark.Id)
                .Select(mark => (long?)mark.At)
                .FirstOrDefaultAsync(cancel)
                ?? now;
            var loss = await db.Set<QuarantineLoss>().SingleOrDefaultAsync(cancel);
            ledger = new(
                Math.Max(0, now - oldest) / 1000.0,
                await db.Set<LedgerHead>().CountAsync(head => head.Failure != null, cancel)
            );
            (quarantine, hasDropped) = (
                new(await db.Set<QuarantinedMessage>().CountAsync(cancel), loss?.Messages ?? 0),
                now - loss?.LastAt < LossShownMs
            );
        }
        catch (DbException)
        {
            // Shown below, as the outage "database".
        }

        // Without the database, nothing is known of the other processes.
        var (ingest, knowsAll) = (processes.Ingest, quarantine is not null);
        (string Name, bool IsOut)[] parts =
        [
            .. ingest.Troubles.Select(trouble => (trouble.Name, knowsAll || processes.TakeMessages)),
            ("database", !knowsAll),
            ("jobs", knowsAll && !processes.RunJobs),
            ("ledger", ledger is { LagS: > LongestLagSeconds } or { FailingMachines: > 0 }),
            ("quarantine", hasDropped),
        ];
        var outages = parts.Where(part => part.IsOut).Select(part => part.Name).Distinct().ToList();
        return new(
            outages.Count == 0 ? "ok" : "degraded",
            outages,
            !processes.TakeMessages ? null : new(ingest.Waiting, ingest.WaitingBytes, ingest.RefusedAsTooLarge),
            ledger,
            quarantine
        );
    }

    internal sealed record InboxPart(long Messages, long Bytes, long RefusedAsTooLarge);

    internal sealed record LedgerPart(double LagS, int FailingMachines);

    internal sealed record QuarantinePart(int Messages, long Dropped);
}
