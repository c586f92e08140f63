using CraneMonitor.Ledger.Maintenance;
using CraneMonitor.Life;
using CraneMonitor.Life.Pass;
using CraneMonitor.Storage;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Ledger;
using CraneMonitor.Storage.Machines;
using CraneMonitor.Storage.Telemetry;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Ledger.Reading;

/// <summary>Finds the damage that somebody still has to deal with.</summary>
internal sealed class DamageReader(IDbContextFactory<MonitorDb> databases, MachineCatalog catalog, Plant plant)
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
