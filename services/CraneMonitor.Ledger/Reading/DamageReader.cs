using CraneMonitor.Ledger.Jobs;
using CraneMonitor.Ledger.Maintenance;
using CraneMonitor.Life;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Pass;
using CraneMonitor.Storage;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Imports;
using CraneMonitor.Storage.Ledger;
using CraneMonitor.Storage.Machines;
using CraneMonitor.Storage.Telemetry;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Ledger.Reading;

/// <summary>Finds the damage that somebody still has to deal with.</summary>
internal sealed class DamageReader(
    IDbContextFactory<MonitorDb> databases,
    MachineCatalog catalog,
    ITelemetryStore store,
    Plant plant,
    TimeProvider clock
)
{
    /// <summary>The lost samples for whose time nobody has entered use or confirmed a standstill.</summary>
    public async Task<List<StoredFault>> OpenLossesAsync(CancellationToken cancel)
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        var notes = await DamageLog.Notes(db).OrderBy(note => note.Id).ToListAsync(cancel);
        if (notes.Count == 0)
        {
            return notes;
        }

        var histories = await db.HistoriesAsync([.. notes.Select(note => note.Machine).Distinct()], cancel);
        return notes.FindAll(note =>
            catalog.Find(note.Machine)?.Machine is { } machine
            && !histories[note.Machine].Under(machine).AccountsFor(machine.CurrentId(note.Motion), note.From, note.To)
        );
    }

    /// <summary>
    /// The machines whose oldest counted samples are not in the store, for no known reason. A store that was emptied
    /// or swapped is sound in itself.
    /// </summary>
    public async Task<List<(string Machine, string Detail)>> MissingSamplesAsync(CancellationToken cancel)
    {
        // Nothing that the review changes is saved.
        await using var db = await databases.CreateDbContextAsync(cancel);
        var notes = DamageLog.Notes(db);
        var unfinished = db.Set<LogImport>()
            .Where(one => one.State != ImportState.Imported && one.State != ImportState.Undone);
        var heads = await db.Set<LedgerHead>()
            .AsNoTracking()
            .Where(head => head.RawFirst != null && head.RebuildBy == null)
            .Where(head => !notes.Any(note => note.Machine == head.Machine))
            .Where(head => !unfinished.Any(import => import.Machine == head.Machine))
            .Where(head =>
                !db.Set<TelemetryMark>().Any(mark => mark.Machine == head.Machine && mark.From <= head.RawFirst)
            )
            .Select(head => new LedgerHead
            {
                Machine = head.Machine,
                Revision = head.Revision,
                RawFrom = head.RawFrom,
                RawFirst = head.RawFirst,
            })
            .ToListAsync(cancel);
        List<(string, string)> missing = [];
        foreach (var head in heads)
        {
            if (catalog.Find(head.Machine) is not { } entry || entry.Revision.Number != head.Revision)
            {
                continue;
            }

            var floor = new RawFloor(db, store, clock, head, entry.Machine, new(ServiceHistory.None));
            await floor.ReviewAsync(cancel);
            if (floor.LacksOldest)
            {
                var which =
                    $"the samples of {head.Machine} that were counted from {RawFloor.Shown(head.RawFirst!.Value)}";
                missing.Add((head.Machine, $"The store lacks {which}. {LedgerChanges.LossRemedy(head.Machine)}"));
            }
        }

        return missing;
    }

    /// <summary>The checkpoints from which the pass cannot resume.</summary>
    public async Task<List<(string Machine, long Time)>> BadCheckpointsAsync(CancellationToken cancel)
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        List<(string, long)> bad = [];
        foreach (var machine in catalog.All.Select(entry => entry.Machine))
        {
            var checkpoints = db.Set<PassCheckpoint>().AsNoTracking().Where(one => one.Machine == machine.Id);
            foreach (var checkpoint in await checkpoints.OrderBy(one => one.Time).ToListAsync(cancel))
            {
                try
                {
                    _ = new LifePass(machine, plant.Zone, checkpoint.State);
                }
                catch (InputException)
                {
                    bad.Add((machine.Id, checkpoint.Time));
                }
            }
        }

        return bad;
    }
}
