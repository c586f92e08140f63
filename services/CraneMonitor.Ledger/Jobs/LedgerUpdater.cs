using CraneMonitor.Ledger.Maintenance;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Pass;
using CraneMonitor.Storage;
using CraneMonitor.Storage.Audit;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Ledger;
using CraneMonitor.Storage.Machines;
using CraneMonitor.Storage.Telemetry;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Ledger.Jobs;

/// <param name="Committed">False if there was nothing to do, or another run got there first.</param>
public readonly record struct UpdateResult(bool Committed, long SamplesRead);

/// <summary>
/// Brings machines' ledgers up to date. It holds no state: for each it resumes from the last checkpoint before the earliest marked sample.
/// </summary>
public sealed class LedgerUpdater(
    IDbContextFactory<MonitorDb> databases,
    ITelemetryStore store,
    RawTelemetry raw,
    MachineCatalog catalog,
    Plant plant,
    TimeProvider clock
)
{
    /// <summary>Stands for the motion in a mark that a maintenance record has made.</summary>
    internal const string MaintenanceMark = "";

    // A gateway's motions and events arrive in separate messages, slightly out of step with one another.
    private const long UsualSkewMs = 2_000;
    private const long LongestSkewMs = 30_000;
    private const long RecentMs = 3_600_000;
    private const string RebuildAction = "ledger.rebuild";

    public Task<UpdateResult> UpdateAsync(string machine, CancellationToken cancel = default) =>
        UpdateTogetherAsync([machine], cancel);

    /// <summary>Has the next run work through all the raw telemetry again.</summary>
    /// <param name="acceptLoss">Also if the store has fewer samples than were counted, as after they were deleted on purpose.</param>
    public async Task RequestRebuildAsync(
        string machine,
        string who,
        bool acceptLoss = false,
        CancellationToken cancel = default
    )
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        await HeadAsync(db, machine, cancel);
        await db.Set<LedgerHead>()
            .Where(head => head.Machine == machine)
            .ExecuteUpdateAsync(
                set =>
                    set.SetProperty(head => head.RebuildBy, who)
                        .SetProperty(head => head.AcceptsLoss, head => head.AcceptsLoss || acceptLoss)
                        .SetProperty(head => head.Version, head => head.Version + 1),
                cancel
            );
    }

    /// <summary>Rebuilds now, and says what changed. A running server may be the one that gets it done.</summary>
    public async Task<string> RebuildAsync(
        string machine,
        string who,
        bool acceptLoss = false,
        CancellationToken cancel = default
    )
    {
        await RequestRebuildAsync(machine, who, acceptLoss, cancel);
        await using var db = await databases.CreateDbContextAsync(cancel);
        while (await db.Set<LedgerHead>().AnyAsync(head => head.Machine == machine && head.RebuildBy != null, cancel))
        {
            await catalog.RefreshAsync(cancel);
            await UpdateAsync(machine, cancel);
        }

        return await db.Set<AuditEntry>()
            .Where(entry => entry.Subject == machine && entry.Action == RebuildAction)
            .OrderByDescending(entry => entry.Id)
            .Select(entry => entry.Detail)
            .FirstAsync(cancel);
    }

    /// <summary>With one set of queries and one commit, since in a live fleet the trips to the database cost more than the pass. All commit, or none.</summary>
    internal async Task<UpdateResult> UpdateTogetherAsync(string[] machines, CancellationToken cancel)
    {
        // The heads come first: their versions guard all that is read after them.
        await using var db = await databases.CreateDbContextAsync(cancel);
        var chosen = db.Set<LedgerHead>().Where(head => EF.Parameter(machines).Contains(head.Machine));
        var heads = await chosen.ToListAsync(cancel);
        foreach (var machine in machines.Except(heads.ConvertAll(head => head.Machine)))
        {
            heads.Add(await HeadAsync(db, machine, cancel));
        }

        var marks = (
            await db.Set<TelemetryMark>()
                .AsNoTracking()
                .Where(mark => EF.Parameter(machines).Contains(mark.Machine))
                .ToListAsync(cancel)
        ).ToLookup(mark => mark.Machine);
        var histories = await db.HistoriesAsync(machines, cancel);
        var checkpoints = db.Set<PassCheckpoint>();
        var latest = await chosen
            .Select(head => new
            {
                head.Machine,
                Time = checkpoints.Where(one => one.Machine == head.Machine).Max(one => (long?)one.Time),
                State = checkpoints
                    .Where(one => one.Machine == head.Machine)
                    .OrderByDescending(one => one.Time)
                    .Select(one => one.State)
                    .FirstOrDefault(),
            })
            .ToDictionaryAsync(
                row => row.Machine,
                row =>
                    row.Time is { } time
                        ? new PassCheckpoint
                        {
                            Machine = row.Machine,
                            Time = time,
                            State = row.State!,
                        }
                        : null,
                cancel
            );

        var (commit, samplesRead) = (new LedgerCommit(db, plant, clock), 0L);
        foreach (var head in heads)
        {
            samplesRead += await RunAsync(
                db,
                head,
                [.. marks[head.Machine]],
                latest[head.Machine],
                histories[head.Machine],
                commit,
                cancel
            );
        }

        return new(!commit.IsEmpty && await commit.TryAsync(cancel), samplesRead);
    }

    /// <summary>Shows on the machine that its figures are not being kept up.</summary>
    internal async Task NoteFailureAsync(string machine, string cause, CancellationToken cancel)
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        var now = clock.GetUtcNow().ToUnixTimeMilliseconds();
        await db.Set<LedgerHead>()
            .Where(head => head.Machine == machine)
            .ExecuteUpdateAsync(
                set =>
                    set.SetProperty(head => head.Failure, cause)
                        .SetProperty(head => head.FailedAt, now)
                        .SetProperty(head => head.Version, head => head.Version + 1),
                cancel
            );
    }

    private static long SettledBefore(LedgerHead head, List<TelemetryMark> marks)
    {
        var ends = marks
            .Where(mark => mark.Motion != MaintenanceMark)
            .GroupBy(mark => mark.Motion)
            .Select(motion => motion.Max(mark => mark.To))
            .DefaultIfEmpty(head.LastSample ?? 0)
            .ToList();
        return Math.Max(ends.Min() - UsualSkewMs, Math.Max(ends.Max(), head.LastSample ?? 0) - LongestSkewMs);
    }

    private static async Task<LedgerHead> HeadAsync(MonitorDb db, string machine, CancellationToken cancel)
    {
        if (await db.Set<LedgerHead>().FindAsync([machine], cancel) is { } head)
        {
            return head;
        }

        // Another worker may be adding it too.
        await using var transaction = await db.BeginExclusiveAsync($"ledger {machine}", cancel);
        head = await db.Set<LedgerHead>().FindAsync([machine], cancel)
            ?? db.Add(new LedgerHead { Machine = machine }).Entity;
        await db.SaveChangesAsync(cancel);
        await transaction.CommitAsync(cancel);
        return head;
    }

    private async Task<long> RunAsync(
        MonitorDb db,
        LedgerHead head,
        List<TelemetryMark> marks,
        PassCheckpoint? latest,
        ServiceHistory history,
        LedgerCommit commit,
        CancellationToken cancel
    )
    {
        var machine = head.Machine;
        if (catalog.Find(machine) is not { } entry || entry.Revision.Number < head.Revision)
        {
            // Another process has seen a later revision than this one has.
            return 0;
        }

        var rebuilds =
            head.Revision != entry.Revision.Number || head.Zone != plant.Zone.Id || head.RebuildBy is not null;
        if (marks.Count == 0 && !rebuilds && head.Failure is null)
        {
            return 0;
        }

        var firstMarked = marks.Min(mark => (long?)mark.From) ?? long.MaxValue;
        var earliest = rebuilds ? 0 : firstMarked;
        if (earliest < head.LastSample - RecentMs || (rebuilds && head.LastSample is not null))
        {
            await (head.AcceptsLoss ? Task.CompletedTask : raw.FindFloorAsync(db, head, entry.Machine, cancel));
        }

        earliest = Math.Max(earliest, head.RawFrom);
        var isFromLatest = !(latest?.Time > earliest);
        var start = isFromLatest
            ? latest
            : await db.Set<PassCheckpoint>()
                .AsNoTracking()
                .Where(checkpoint => checkpoint.Machine == machine && checkpoint.Time <= earliest)
                .OrderByDescending(checkpoint => checkpoint.Time)
                .FirstOrDefaultAsync(cancel);
        var replay = new Replay(entry, plant.Zone, start, history);
        var totals = await replay.RunAsync(store, SettledBefore(head, marks), cancel);
        if (rebuilds || replay.From < head.LastSample - RecentMs)
        {
            Review(db, head, entry, totals, rebuilds);
        }

        if (firstMarked < head.RawFrom)
        {
            db.Audit(
                clock,
                "ledger",
                "ledger.too-late",
                machine,
                "Samples came for a time whose raw telemetry has expired. They cannot be counted, so enter that use by hand."
            );
        }

        head.RawFirst = replay.From <= head.RawFrom ? replay.FirstSample : Earlier(head.RawFirst, replay.FirstSample);
        await commit.AddAsync(head, entry.Revision.Number, replay, totals, marks, isFromLatest, cancel);
        return replay.SamplesRead;

        static long? Earlier(long? a, long? b) => a < b || b is null ? a : b;
    }

    private void Review(MonitorDb db, LedgerHead head, CatalogEntry entry, MachineTotals totals, bool rebuilds)
    {
        var before = StoredJson.Read<MachineTotals>(head.Totals);
        if (before is not null && !head.AcceptsLoss)
        {
            LedgerChanges.RefuseLoss(head.Machine, before, totals);
        }

        if (rebuilds && (head.LastSample is not null || head.RebuildBy is not null))
        {
            var kept =
                head.RawFrom == 0
                    ? ""
                    : $" The days before {Wording.Date(PlantDays.DayOf(head.RawFrom, plant.Zone))} stand as they were, because their raw telemetry is gone.";
            var who = head.RebuildBy
                ?? (head.Revision != entry.Revision.Number ? entry.Revision.SavedBy : "the setting Plant:Zone");
            db.Audit(
                clock,
                who,
                RebuildAction,
                head.Machine,
                $"Rebuilt with revision {entry.Revision.Number}. {LedgerChanges.Describe(before ?? totals, totals)}{kept}"
            );
        }
    }
}
