using CraneMonitor.Ledger.Maintenance;
using CraneMonitor.Life;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Pass;
using CraneMonitor.Storage.Audit;
using CraneMonitor.Storage.Database;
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

/// <summary>How far back a machine's raw samples reach. The ledger before that is never worked out again.</summary>
public sealed class RawTelemetry(
    IDbContextFactory<MonitorDb> databases,
    ITelemetryStore store,
    MachineCatalog catalog,
    RetentionSettings retention,
    TimeProvider clock
)
{
    /// <summary>Deletes what is past the retention, up to a checkpoint, so that a later rebuild has a place to begin.</summary>
    public async Task ExpireAsync(string id, CancellationToken cancel = default)
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        var head = await db.Set<LedgerHead>().FindAsync([id], cancel);
        if (
            retention.Days is not { } days
            || catalog.Find(id) is not { } entry
            || head is not { Failure: null, RebuildBy: null, Method: >= LifeMethod.Method }
            || head.Revision != entry.Revision.Number
        )
        {
            return;
        }

        if (!await store.CanDeleteAsync(cancel))
        {
            throw new InputException(
                $"{ITelemetryStore.CannotDelete} Remove Retention:Days, and give the database a retention period in its place."
            );
        }

        var corrections = new TimeCorrections((await db.HistoriesAsync([id], cancel))[id].Under(entry.Machine));
        var firstUnseen = await db.Set<TelemetryMark>()
            .Where(mark => mark.Machine == id)
            .MinAsync(mark => (long?)mark.From, cancel);
        var cutoff = Math.Min(
            clock.GetUtcNow().ToUnixTimeMilliseconds() - days * 86_400_000L,
            corrections.EarliestCounted(firstUnseen ?? long.MaxValue)
        );
        var floor = await db.Set<PassCheckpoint>()
            .Where(checkpoint => checkpoint.Machine == id && checkpoint.Time <= cutoff)
            .MaxAsync(checkpoint => (long?)checkpoint.Time, cancel);
        if (floor > head.RawFrom)
        {
            (head.RawFrom, head.RawFirst, head.Version) = (
                floor.Value,
                await FirstSampleAsync(entry.Machine, floor.Value, cancel),
                head.Version + 1
            );
            db.Audit(
                clock,
                "retention",
                "telemetry.expire",
                id,
                FormattableString.Invariant(
                    $"Raw samples before {DateTimeOffset.FromUnixTimeMilliseconds(floor.Value):u}"
                )
            );
            try
            {
                await db.SaveChangesAsync(cancel);
            }
            catch (DbUpdateConcurrencyException)
            {
                // The ledger moved on meanwhile, and the next run will try again.
                return;
            }
        }

        if (head.RawFrom > 0)
        {
            // A shift may have moved earlier samples past the floor.
            await store.DeleteAsync(id, 0, corrections.EarliestStored(head.RawFrom), cancel);
        }
    }

    /// <summary>Moves the head's floor up if the store has dropped its oldest samples by itself, as under an InfluxDB retention policy.</summary>
    internal async Task FindFloorAsync(
        MonitorDb db,
        LedgerHead head,
        Machine machine,
        TimeCorrections corrections,
        CancellationToken cancel
    )
    {
        if (head.RawFirst is null)
        {
            return;
        }

        var first = await FirstSampleAsync(machine, head.RawFrom, cancel);
        if (first is null || first > head.RawFirst)
        {
            var times = await db.Set<PassCheckpoint>()
                .Where(checkpoint => checkpoint.Machine == head.Machine)
                .Select(checkpoint => checkpoint.Time)
                .OrderBy(time => time)
                .ToListAsync(cancel);
            head.RawFrom = times.FirstOrDefault(
                time => corrections.EarliestStored(time) >= first,
                times.LastOrDefault()
            );
            head.RawFirst = await FirstSampleAsync(machine, head.RawFrom, cancel);
        }
    }

    private async Task<long?> FirstSampleAsync(Machine machine, long from, CancellationToken cancel)
    {
        await foreach (
            var batch in store.ReadAsync(
                machine,
                [.. machine.Motions.Select(motion => motion.Id)],
                from,
                MotionSeries.EndOfTime,
                cancel
            )
        )
        {
            if (batch.Length > 0)
            {
                return batch[0].Sample.Time;
            }
        }

        return null;
    }
}
