using CraneMonitor.Ledger.Maintenance;
using CraneMonitor.Life.Assessment;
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
/// Brings one machine's ledger up to date. It holds no state: it resumes from the last checkpoint before the earliest
/// marked sample, and commits totals, days, checkpoints and the removal of those marks together or not at all.
/// </summary>
public sealed class LedgerUpdater(IDbContextFactory<MonitorDb> databases, ITelemetryStore store, RawTelemetry raw, MachineCatalog catalog, Plant plant, TimeProvider clock)
{
    /// <summary>Stands for the motion in a mark that a maintenance record has made.</summary>
    internal const string MaintenanceMark = "";

    // A gateway's motions and events arrive in separate messages, slightly out of step with one another.
    private const long UsualSkewMs = 2_000;
    private const long LongestSkewMs = 30_000;
    private const long RecentMs = 3_600_000;
    private const string RebuildAction = "ledger.rebuild";

    public async Task<UpdateResult> UpdateAsync(string machine, CancellationToken cancel = default)
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        var head = await HeadAsync(db, machine, cancel);
        if (catalog.Find(machine) is not { } entry || entry.Revision.Number < head.Revision)
        {
            // Another process has seen a later revision than this one has.
            return default;
        }

        var marks = await db.Set<TelemetryMark>().AsNoTracking().Where(mark => mark.Machine == machine).ToListAsync(cancel);
        var rebuilds = head.Revision != entry.Revision.Number || head.Zone != plant.Zone.Id || head.RebuildBy is not null;
        if (marks.Count == 0 && !rebuilds && head.Failure is null)
        {
            return default;
        }

        var firstMarked = marks.Min(mark => (long?)mark.From) ?? long.MaxValue;
        var earliest = rebuilds ? 0 : firstMarked;
        if (earliest < head.LastSample - RecentMs || (rebuilds && head.LastSample is not null))
        {
            await (head.AcceptsLoss ? Task.CompletedTask : raw.FindFloorAsync(db, head, entry.Machine, cancel));
        }

        earliest = Math.Max(earliest, head.RawFrom);
        var start = await Checkpoints(db, machine).AsNoTracking().Where(checkpoint => checkpoint.Time <= earliest).OrderByDescending(checkpoint => checkpoint.Time).FirstOrDefaultAsync(cancel);
        var replay = new Replay(entry, plant.Zone, start, await db.HistoryAsync(machine, cancel));
        var totals = await replay.RunAsync(store, SettledBefore(head, marks), cancel);
        if (rebuilds || replay.From < head.LastSample - RecentMs)
        {
            Review(db, head, entry, totals, rebuilds);
        }

        if (firstMarked < head.RawFrom)
        {
            db.Audit(clock, "ledger", "ledger.too-late", machine, "Samples came for a time whose raw telemetry has expired. They cannot be counted, so enter that use by hand.");
        }

        head.RawFirst = replay.From <= head.RawFrom ? replay.FirstSample : Earlier(head.RawFirst, replay.FirstSample);
        return new(await CommitAsync(db, head, entry, replay, totals, marks.ConvertAll(mark => mark.Id), cancel), replay.SamplesRead);

        static long? Earlier(long? a, long? b) => a < b || b is null ? a : b;
    }

    /// <summary>Has the next run work through all the raw telemetry again.</summary>
    /// <param name="acceptLoss">Also if the store has fewer samples than were counted, as after they were deleted on purpose.</param>
    public async Task RequestRebuildAsync(string machine, string who, bool acceptLoss = false, CancellationToken cancel = default)
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        await HeadAsync(db, machine, cancel);
        await db.Set<LedgerHead>().Where(head => head.Machine == machine).ExecuteUpdateAsync(
            set => set.SetProperty(head => head.RebuildBy, who).SetProperty(head => head.AcceptsLoss, head => head.AcceptsLoss || acceptLoss).SetProperty(head => head.Version, head => head.Version + 1), cancel);
    }

    /// <summary>Rebuilds now, and says what changed. A running server may be the one that gets it done.</summary>
    public async Task<string> RebuildAsync(string machine, string who, bool acceptLoss = false, CancellationToken cancel = default)
    {
        await RequestRebuildAsync(machine, who, acceptLoss, cancel);
        await using var db = await databases.CreateDbContextAsync(cancel);
        while (await db.Set<LedgerHead>().AnyAsync(head => head.Machine == machine && head.RebuildBy != null, cancel))
        {
            await catalog.RefreshAsync(cancel);
            await UpdateAsync(machine, cancel);
        }

        return await db.Set<AuditEntry>().Where(entry => entry.Subject == machine && entry.Action == RebuildAction).OrderByDescending(entry => entry.Id).Select(entry => entry.Detail).FirstAsync(cancel);
    }

    /// <summary>Shows on the machine that its figures are not being kept up.</summary>
    internal async Task NoteFailureAsync(string machine, string cause, CancellationToken cancel)
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        var now = clock.GetUtcNow().ToUnixTimeMilliseconds();
        await db.Set<LedgerHead>().Where(head => head.Machine == machine)
            .ExecuteUpdateAsync(set => set.SetProperty(head => head.Failure, cause).SetProperty(head => head.FailedAt, now).SetProperty(head => head.Version, head => head.Version + 1), cancel);
    }

    private static IQueryable<PassCheckpoint> Checkpoints(MonitorDb db, string machine) => db.Set<PassCheckpoint>().Where(checkpoint => checkpoint.Machine == machine);

    private static long SettledBefore(LedgerHead head, List<TelemetryMark> marks)
    {
        var ends = marks.Where(mark => mark.Motion != MaintenanceMark).GroupBy(mark => mark.Motion).Select(motion => motion.Max(mark => mark.To)).DefaultIfEmpty(head.LastSample ?? 0).ToList();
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
        head = await db.Set<LedgerHead>().FindAsync([machine], cancel) ?? db.Add(new LedgerHead { Machine = machine }).Entity;
        await db.SaveChangesAsync(cancel);
        await transaction.CommitAsync(cancel);
        return head;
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
            var kept = head.RawFrom == 0 ? "" : $" The days before {Wording.Date(PlantDays.DayOf(head.RawFrom, plant.Zone))} stand as they were, because their raw telemetry is gone.";
            var who = head.RebuildBy ?? (head.Revision != entry.Revision.Number ? entry.Revision.SavedBy : "the setting Plant:Zone");
            db.Audit(clock, who, RebuildAction, head.Machine, $"Rebuilt with revision {entry.Revision.Number}. {LedgerChanges.Describe(before ?? totals, totals)}{kept}");
        }
    }

    private async Task<bool> CommitAsync(MonitorDb db, LedgerHead head, CatalogEntry entry, Replay replay, MachineTotals totals, List<long> marks, CancellationToken cancel)
    {
        var machine = head.Machine;
        var daysChange = replay.PartDays.Count > 0 || replay.From == 0 || (head.LastSample is { } last && replay.FirstDay < PlantDays.DayOf(last, plant.Zone));
        if (daysChange)
        {
            (head.RecentUse, head.DaysVersion) = (StoredJson.Write(await RecentUseAsync(db, machine, replay, cancel)), head.Version + 1);
        }

        (head.Version, head.Revision, head.Zone, head.Failure, head.FailedAt) = (head.Version + 1, entry.Revision.Number, plant.Zone.Id, null, null);
        (head.UpdatedAt, head.LastSample, head.RebuildBy, head.AcceptsLoss) = (clock.GetUtcNow().ToUnixTimeMilliseconds(), totals.LastSample(), null, false);
        head.Totals = StoredJson.Write(totals with { Components = [.. totals.Components.Select(part => part with { Map = null })] });
        head.RopeMaps = StoredRopeMaps.Write(totals);

        // The older checkpoints are thinned out only when one is added.
        var earlier = replay.Checkpoints.Count == 0 ? [] : await Checkpoints(db, machine).Where(checkpoint => checkpoint.Time <= replay.From).OrderBy(checkpoint => checkpoint.Time).Select(checkpoint => checkpoint.Time).ToListAsync(cancel);
        var kept = CheckpointSpacing.Keep([.. earlier.Where(time => time >= head.RawFrom), .. replay.Checkpoints.Select(checkpoint => checkpoint.Time)]);
        var dropped = earlier.FindAll(time => !kept.Contains(time));

        await using var transaction = await db.Database.BeginTransactionAsync(cancel);
        try
        {
            await db.SaveChangesAsync(cancel);
        }
        catch (DbUpdateConcurrencyException)
        {
            return false;
        }

        await Checkpoints(db, machine).Where(checkpoint => checkpoint.Time > replay.From || EF.Parameter(dropped).Contains(checkpoint.Time)).ExecuteDeleteAsync(cancel);
        await db.Set<TelemetryMark>().Where(mark => EF.Parameter(marks).Contains(mark.Id)).ExecuteDeleteAsync(cancel);
        if (daysChange)
        {
            await db.Set<PartDay>().Where(row => row.Machine == machine && row.Day >= replay.FirstDay).ExecuteDeleteAsync(cancel);
            await db.Set<MotionDay>().Where(row => row.Machine == machine && row.Day >= replay.FirstDay).ExecuteDeleteAsync(cancel);
        }

        db.AddRange([.. replay.PartDays, .. replay.MotionDays, .. replay.Checkpoints.Where(checkpoint => kept.Contains(checkpoint.Time))]);
        await db.SaveChangesAsync(cancel);
        await transaction.CommitAsync(cancel);
        return true;
    }

    private static async Task<Dictionary<string, RecentUse>> RecentUseAsync(MonitorDb db, string machine, Replay replay, CancellationToken cancel)
    {
        // One day more than the window, as the total that its first day's use is measured from.
        var stored = db.Set<PartDay>().AsNoTracking().Where(row => row.Machine == machine && row.Day < replay.FirstDay);
        var days = await stored.Select(row => row.Day).Distinct().OrderByDescending(day => day).Take(Forecast.LongestWindowDays + 1).ToListAsync(cancel);
        var oldest = days.LastOrDefault();
        List<PartDay> rows = [.. await stored.Where(row => row.Day >= oldest).OrderBy(row => row.Day).ToListAsync(cancel), .. replay.PartDays];
        return rows.GroupBy(row => row.Component).ToDictionary(
            part => part.Key,
            part => part.TakeLast(Forecast.LongestWindowDays + 1).Aggregate(RecentUse.None, (recent, row) => recent.Then(new UseSoFar(row.Day, row.Lifetime, row.KnownDays))));
    }
}
