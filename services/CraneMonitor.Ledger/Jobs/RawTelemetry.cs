using CraneMonitor.Ledger.Maintenance;
using CraneMonitor.Life;
using CraneMonitor.Life.Pass;
using CraneMonitor.Storage.Audit;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Imports;
using CraneMonitor.Storage.Ledger;
using CraneMonitor.Storage.Machines;
using CraneMonitor.Storage.Telemetry;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Ledger.Jobs;

/// <summary>The section <c>Retention</c>.</summary>
public sealed class RetentionSettings
{
    private const int FewestDays = 7;

    /// <summary>Raw samples older than this are deleted once the ledger has them. They are kept for ever unless it is set.</summary>
    public int? Days
    {
        get;
        set =>
            field = value is null or >= FewestDays
                ? value
                : throw new InputException(
                    $"Retention:Days cannot be {value}. Give {FewestDays} or more, or leave it out to keep everything."
                );
    }
}

/// <summary>Deletes the raw samples that are past <c>Retention:Days</c>.</summary>
public sealed class RawTelemetry(
    IDbContextFactory<MonitorDb> databases,
    ITelemetryStore store,
    MachineCatalog catalog,
    RetentionSettings retention,
    TimeProvider clock
)
{
    internal const string ExpireAction = "telemetry.expire";

    private const long DayMs = 86_400_000;

    // How long an edit that has left a motion or a part behind can be undone whole.
    private const long UndoMs = 30 * DayMs;

    /// <summary>Deletes up to a checkpoint, so that a later rebuild has a place to begin.</summary>
    public async Task ExpireAsync(string id, CancellationToken cancel = default)
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        var head = await db.Set<LedgerHead>().FindAsync([id], cancel);
        if (retention.Days is not { } days || catalog.Find(id) is not { } entry || head is null)
        {
            return;
        }

        var now = clock.GetUtcNow().ToUnixTimeMilliseconds();
        var mayBeUndone = entry.Machine.Lineage.Removed.Any(removed => removed.SavedAt > now - UndoMs);
        if (mayBeUndone || !await IsSettledAsync(db, head, entry, cancel))
        {
            return;
        }

        if (!await store.CanDeleteAsync(cancel))
        {
            throw new InputException(
                $"{ITelemetryStore.CannotDelete} Remove Retention:Days, give the database a retention period "
                    + "in its place, and state that in Influx:RetentionDays."
            );
        }

        var corrections = new TimeCorrections((await db.HistoriesAsync([id], cancel))[id].Under(entry.Machine));
        var firstUnseen = await db.Set<TelemetryMark>()
            .Where(mark => mark.Machine == id)
            .MinAsync(mark => (long?)mark.From, cancel);
        var cutoff = Math.Min(now - (days * DayMs), corrections.EarliestCounted(firstUnseen ?? long.MaxValue));
        var floor = await db.Set<PassCheckpoint>()
            .Where(checkpoint => checkpoint.Machine == id && checkpoint.Time <= cutoff)
            .MaxAsync(checkpoint => (long?)checkpoint.Time, cancel);
        if (floor > head.RawFrom)
        {
            head.RawFrom = floor.Value;
            head.RawFirst = await store.FirstSampleAsync(entry.Machine, floor.Value, MotionSeries.EndOfTime, cancel);
        }

        // Where the floor is ahead of the clock, the clock decides, a day at a time.
        var expired = head.RawFrom <= cutoff ? head.RawFrom : cutoff / DayMs * DayMs;

        // A shift may have moved earlier samples past that time.
        await DeleteAsync(db, head, entry, corrections.EarliestStored(expired), cancel);
    }

    /// <summary>Whether the ledger has taken up every change, so that it will not ask for the samples again.</summary>
    private static async Task<bool> IsSettledAsync(
        MonitorDb db,
        LedgerHead head,
        CatalogEntry entry,
        CancellationToken cancel
    )
    {
        // Another process may have saved a revision that the catalog has yet to see.
        var latest = await db.Set<MachineRevision>()
            .Where(revision => revision.Machine == head.Machine)
            .MaxAsync(revision => revision.Number, cancel);
        var isImporting = await db.Set<LogImport>()
            .Where(import => import.Machine == head.Machine)
            .AnyAsync(import => import.State != ImportState.Imported && import.State != ImportState.Undone, cancel);
        return head is { Failure: null, RebuildBy: null, Method: >= LifeMethod.Method }
            && head.Revision == latest
            && entry.Revision.Number == latest
            && !isImporting;
    }

    // The entry is committed first, so that no crash leaves a deletion unrecorded.
    private async Task DeleteAsync(
        MonitorDb db,
        LedgerHead head,
        CatalogEntry entry,
        long before,
        CancellationToken cancel
    )
    {
        var first = await store.FirstSampleAsync(entry.Machine, 0, before, cancel);
        if (first is not null && head.DeletingBefore != before)
        {
            var range = $"from {RawFloor.Shown(first.Value)} to before {RawFloor.Shown(before)}";
            var detail = $"Raw samples {range}, which are older than {retention.Days} days";
            db.Audit(clock, "retention", ExpireAction, head.Machine, detail);
        }

        head.DeletingBefore = first is null ? null : before;
        head.Version += db.ChangeTracker.HasChanges() ? 1 : 0;
        try
        {
            await db.SaveChangesAsync(cancel);
        }
        catch (DbUpdateConcurrencyException)
        {
            // The ledger moved on meanwhile, and the next run will try again.
            return;
        }

        if (first is not null)
        {
            await store.DeleteAsync(head.Machine, 0, before, cancel);
            await db.Set<LedgerHead>()
                .Where(row => row.Machine == head.Machine)
                .ExecuteUpdateAsync(set => set.SetProperty(row => row.DeletingBefore, (long?)null), cancel);
        }
    }
}
