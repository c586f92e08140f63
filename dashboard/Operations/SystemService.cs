using System.Text;
using CraneMonitor.Access;
using CraneMonitor.Dashboard.Live;
using CraneMonitor.Ingest.Health;
using CraneMonitor.Ingest.Messages;
using CraneMonitor.Ledger.Jobs;
using CraneMonitor.Life;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Ledger;
using CraneMonitor.Storage.Machines;
using CraneMonitor.Storage.Telemetry;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Dashboard.Operations;

/// <summary>A machine whose ledger has failed, or waits for a rebuild.</summary>
public sealed record LedgerTrouble(string Machine, string? Failure, string? RebuildBy);

public sealed record SystemState(
    Processes Processes,
    double LagS,
    IReadOnlyList<LedgerTrouble> Troubles,
    int Quarantined,
    long Dropped,
    IReadOnlyList<QuarantineEntry> Messages
);

internal sealed class SystemService(
    LiveFeed feed,
    IDbContextFactory<MonitorDb> databases,
    ProcessBoard board,
    Quarantine quarantine,
    LedgerUpdater updater,
    MachineCatalog catalog,
    TimeProvider clock
)
{
    public const int PageSize = 20;

    private const int BytesShown = 4096;

    /// <param name="before">The quarantine's page holds the messages under this id.</param>
    public Task<SystemState?> ReadAsync(Actor actor, long before)
    {
        actor.Require(Permission.Administer);
        return feed.ShareAsync<SystemState?>(("system", before), async () =>
        {
            await using var db = await databases.CreateDbContextAsync();
            var now = clock.GetUtcNow().ToUnixTimeMilliseconds();
            var oldest = await db.Set<TelemetryMark>()
                .OrderBy(mark => mark.Id)
                .Select(mark => (long?)mark.At)
                .FirstOrDefaultAsync()
                ?? now;
            var troubles = await db.Set<LedgerHead>()
                .Where(head => head.Failure != null || head.RebuildBy != null)
                .OrderBy(head => head.Machine)
                .Select(head => new LedgerTrouble(head.Machine, head.Failure, head.RebuildBy))
                .ToListAsync();
            return new(
                await board.ReadAsync(),
                Math.Max(0, now - oldest) / 1000.0,
                troubles,
                await quarantine.CountAsync(),
                (await quarantine.LossAsync()).Messages,
                await quarantine.ListAsync(beforeId: before, take: PageSize)
            );
        });
    }

    public async Task<string> PayloadAsync(Actor actor, long id)
    {
        actor.Require(Permission.Administer);
        var bytes = await quarantine.PayloadAsync(id)
            ?? throw new InputException("That message has left the quarantine.");
        var text = string.Concat(
            Encoding
                .UTF8.GetString(bytes, 0, Math.Min(bytes.Length, BytesShown))
                .Select(c => char.IsControl(c) && !char.IsWhiteSpace(c) ? '\uFFFD' : c)
        );
        return bytes.Length == 0 ? "(empty)"
            : bytes.Length > BytesShown ? text + "…"
            : text;
    }

    /// <param name="id">Null for every message.</param>
    public async Task<string> ReplayAsync(Actor actor, long? id)
    {
        actor.Require(Permission.Administer);
        var result = await quarantine.ReplayAsync(actor.Name, id: id);
        return $"{result.Stored} stored, {result.StillQuarantined} still in quarantine.";
    }

    /// <param name="id">Null for every message.</param>
    public async Task<string> DiscardAsync(Actor actor, long? id)
    {
        actor.Require(Permission.Administer);
        return $"{await quarantine.DiscardAsync(actor.Name, id: id)} discarded.";
    }

    public async Task<string> RebuildAsync(Actor actor, string machine)
    {
        actor.Require(Permission.Administer);
        await updater.RequestRebuildAsync(
            catalog.Find(machine)?.Machine.Id ?? throw new InputException($"There is no machine '{machine}'."),
            actor.Name
        );
        return $"{machine} will be rebuilt. The audit trail will list each figure that changes.";
    }
}
