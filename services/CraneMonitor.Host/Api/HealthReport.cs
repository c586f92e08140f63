using System.Data.Common;
using CraneMonitor.Ingest;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Ledger;
using CraneMonitor.Storage.Telemetry;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Host.Api;

/// <summary>For a monitoring system. It needs no sign-in, so it holds no name, address or error text.</summary>
/// <param name="Inbox">Null in a process that takes no messages.</param>
internal sealed record HealthReport(string Status, List<string> Outages, HealthReport.InboxPart? Inbox, HealthReport.LedgerPart? Ledger, HealthReport.QuarantinePart? Quarantine)
{
    private const int LongestLagSeconds = 300;
    private const long LossShownMs = 86_400_000;

    public static async Task<HealthReport> ReadAsync(IngestStatus? ingest, IDbContextFactory<MonitorDb> databases, TimeProvider clock, CancellationToken cancel)
    {
        var now = clock.GetUtcNow().ToUnixTimeMilliseconds();
        var (ledger, quarantine, hasDropped) = ((LedgerPart?)null, (QuarantinePart?)null, false);
        try
        {
            await using var db = await databases.CreateDbContextAsync(cancel);
            var oldest = await db.Set<TelemetryMark>().OrderBy(mark => mark.Id).Select(mark => (long?)mark.At).FirstOrDefaultAsync(cancel) ?? now;
            var loss = await db.Set<QuarantineLoss>().SingleOrDefaultAsync(cancel);
            ledger = new(Math.Max(0, now - oldest) / 1000.0, await db.Set<LedgerHead>().CountAsync(head => head.Failure != null, cancel));
            (quarantine, hasDropped) = (new(await db.Set<QuarantinedMessage>().CountAsync(cancel), loss?.Messages ?? 0), now - loss?.LastAt < LossShownMs);
        }
        catch (DbException)
        {
            // Shown below, as the outage "database".
        }

        (string Name, bool IsOut)[] parts =
        [
            ("broker", ingest?.IsReady == false), ("inbox", ingest?.Inbox.Problem is not null), ("store", ingest?.Store.Problem is not null), ("alerts", ingest?.Alerts.Problem is not null),
            ("mapped-topics", ingest?.MappedTopics.Problem is not null), ("sparkplug", ingest?.Sparkplug.Problem is not null),
            ("database", quarantine is null), ("ledger", ledger is { LagS: > LongestLagSeconds } or { FailingMachines: > 0 }), ("quarantine", hasDropped),
        ];
        var outages = parts.Where(part => part.IsOut).Select(part => part.Name).ToList();
        return new(outages.Count == 0 ? "ok" : "degraded", outages, ingest is null ? null : new(ingest.Waiting, ingest.WaitingBytes, ingest.RefusedAsTooLarge), ledger, quarantine);
    }

    internal sealed record InboxPart(long Messages, long Bytes, long RefusedAsTooLarge);

    internal sealed record LedgerPart(double LagS, int FailingMachines);

    internal sealed record QuarantinePart(int Messages, long Dropped);
}
