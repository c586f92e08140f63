using CraneMonitor.Life.Maintenance;
using CraneMonitor.Storage.Audit;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Ledger;
using CraneMonitor.Storage.Machines;
using CraneMonitor.Storage.Telemetry.Embedded;
using CraneMonitor.Storage.Telemetry.Embedded.Repair;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Storage.Telemetry;

/// <summary>Keeps the notes on samples that damage has destroyed, for the ledger and for people.</summary>
internal sealed class DamageLog(IDbContextFactory<MonitorDb> databases, TimeProvider clock)
{
    public const string DamageAction = "telemetry.damage";

    private const string Who = "the store";

    // A ledger run that goes back further than this notices by itself when samples are missing.
    private const long UncheckedMs = 3_600_000;

    public static IQueryable<StoredFault> Notes(MonitorDb db) =>
        db.Set<StoredFault>().AsNoTracking().Where(note => note.Kind == ArrivalFaultKind.Damaged);

    public static string Describe(StoredFault note)
    {
        var samples = note.Samples > 0 ? FormattableString.Invariant($"{note.Samples} samples") : "Some samples";
        var from = DateTimeOffset.FromUnixTimeMilliseconds(note.From);
        var to = DateTimeOffset.FromUnixTimeMilliseconds(note.To + 999);
        return $"{samples} of {note.Machine}/{note.Motion} from {from:u} to {to:u}";
    }

    /// <summary>Oldest note first.</summary>
    public async Task<List<StoredFault>> ListAsync(CancellationToken cancel)
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        return await Notes(db).OrderBy(note => note.Id).ToListAsync(cancel);
    }

    public async Task<List<SeriesName>> KnownSeriesAsync(CancellationToken cancel)
    {
        // The store may need its repair before the process has loaded its own catalog.
        var catalog = new MachineCatalog(databases, clock);
        await catalog.RefreshAsync(cancel);
        var machines = catalog.All.Select(entry => entry.Machine);
        return [.. machines.SelectMany(one => one.Motions.Select(motion => new SeriesName(one.Id, motion.Id)))];
    }

    /// <summary>Records a repair, and has the ledger count again whatever the damage may have touched.</summary>
    public async Task NoteAsync(List<LostSpan> losses, CancellationToken cancel)
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        await using var transaction = await db.BeginExclusiveAsync(nameof(StoredFault), cancel);

        // A run that began before this must not commit what it has read since.
        await db.Set<LedgerHead>()
            .ExecuteUpdateAsync(set => set.SetProperty(head => head.Version, head => head.Version + 1), cancel);
        var heads = await db.Set<LedgerHead>().AsNoTracking().ToDictionaryAsync(head => head.Machine, cancel);

        // A repair that was cut short has made its notes already.
        var noted = (await Notes(db).ToListAsync(cancel)).Select(Describe).ToHashSet();
        foreach (var loss in losses)
        {
            var note = await NoteOfAsync(db, loss, heads.GetValueOrDefault(loss.Name.Machine), cancel);
            if (note.From <= note.To && noted.Add(Describe(note)))
            {
                db.AddRange(note, note.Mark(note.From, clock));
                var detail = $"{Describe(note)} are damaged and lost. That time counts as a gap.";
                db.Audit(clock, Who, DamageAction, note.Machine, detail);
            }
        }

        foreach (var head in heads.Values.Where(head => head.LastSample is not null))
        {
            var from = head.LastSample!.Value - UncheckedMs;
            db.Add(
                new TelemetryMark
                {
                    Machine = head.Machine,
                    Motion = TelemetryMark.NoMotion,
                    From = from,
                    To = from,
                    At = clock.GetUtcNow().ToUnixTimeMilliseconds(),
                }
            );
        }

        var outcome = losses.Count == 0 ? "No sample was lost." : "Samples were lost.";
        db.Audit(clock, Who, "telemetry.salvage", "installation", $"The store was damaged, and is rebuilt. {outcome}");
        await db.SaveChangesAsync(cancel);
        await transaction.CommitAsync(cancel);
    }

    /// <summary>Drops each note whose time holds as many samples again as were lost.</summary>
    public async Task ClearRestoredAsync(ITelemetryStore store, CancellationToken cancel)
    {
        foreach (var note in (await ListAsync(cancel)).Where(note => note.Samples > 0))
        {
            long stored = 0;
            await foreach (var batch in store.ReadAsync(note.Machine, [note.Motion], note.From, note.To + 1, cancel))
            {
                stored += batch.Length;
            }

            if (stored >= note.Samples)
            {
                await ClearAsync(note, cancel);
            }
        }
    }

    // Where the extent of a loss is not known, it cannot reach beyond the samples that the ledger has heard of.
    private static async Task<StoredFault> NoteOfAsync(
        MonitorDb db,
        LostSpan loss,
        LedgerHead? head,
        CancellationToken cancel
    )
    {
        var note = new StoredFault
        {
            Machine = loss.Name.Machine,
            Motion = loss.Name.Motion,
            Kind = ArrivalFaultKind.Damaged,
            From = loss.From,
            To = loss.To,
            Samples = loss.Samples,
        };
        if (loss.Samples == 0)
        {
            var marks = db.Set<TelemetryMark>()
                .Where(mark => mark.Machine == note.Machine && mark.Motion == note.Motion);
            long?[] firsts = [head?.RawFirst, await marks.MinAsync(mark => (long?)mark.From, cancel)];
            long?[] lasts = [head?.LastSample, await marks.MaxAsync(mark => (long?)mark.To, cancel)];
            note.From = Math.Max(note.From, firsts.Min() ?? long.MaxValue);
            note.To = Math.Min(note.To, lasts.Max() ?? 0);
        }

        return note;
    }

    private async Task ClearAsync(StoredFault note, CancellationToken cancel)
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        await using var transaction = await db.BeginExclusiveAsync(nameof(StoredFault), cancel);
        if (await Notes(db).Where(row => row.Id == note.Id).ExecuteDeleteAsync(cancel) > 0)
        {
            db.Add(note.Mark(note.From, clock));
            db.Audit(clock, Who, "telemetry.restored", note.Machine, $"{Describe(note)} are stored again.");
            await db.SaveChangesAsync(cancel);
            await transaction.CommitAsync(cancel);
        }
    }
}
