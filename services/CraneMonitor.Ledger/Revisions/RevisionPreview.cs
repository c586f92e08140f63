using CraneMonitor.Ledger.Jobs;
using CraneMonitor.Ledger.Maintenance;
using CraneMonitor.Life.MachineFiles;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Revisions;
using CraneMonitor.Storage;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Ledger;
using CraneMonitor.Storage.Machines;
using CraneMonitor.Storage.Telemetry;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Ledger.Revisions;

/// <summary>Works out what a revision would change, as the ledger would, and stores nothing.</summary>
internal sealed class RevisionPreview(
    IDbContextFactory<MonitorDb> databases,
    ITelemetryStore store,
    MachineCatalog catalog,
    Plant plant,
    TimeProvider clock
)
{
    /// <summary>The machine as it would be. It reads no samples.</summary>
    /// <exception cref="Life.InputException">The draft could not be saved.</exception>
    public async Task<Machine> MachineWithAsync(RevisionDraft draft, CancellationToken cancel)
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        return (await new RevisionWriter(db, plant.Zone, clock).TryAsync(draft, cancel)).Machine;
    }

    /// <summary>It reads all the raw samples that the revision bears on, so it takes as long as a rebuild.</summary>
    /// <param name="with">A record that would be made together with it, such as a replacement.</param>
    /// <exception cref="Life.InputException">The draft could not be saved.</exception>
    public Task<RevisionEffect> OfAsync(RevisionDraft draft, WorkDone? with, CancellationToken cancel) =>
        OfAsync(draft, with, progress: null, cancel);

    /// <param name="progress">Takes the share that is done.</param>
    public async Task<RevisionEffect> OfAsync(
        RevisionDraft draft,
        WorkDone? with,
        Action<double>? progress,
        CancellationToken cancel
    )
    {
        var id = draft.Machine;
        MachineFile.Parse(id, draft.Yaml, id + ".yaml");
        await using var db = await databases.CreateDbContextAsync(cancel);
        var next = await new RevisionWriter(db, plant.Zone, clock).TryAsync(draft, cancel);
        if (catalog.Find(id) is not { } present)
        {
            return new([]);
        }

        var head = await db.Set<LedgerHead>().AsNoTracking().FirstOrDefaultAsync(one => one.Machine == id, cancel);
        head ??= new LedgerHead { Machine = id };
        var history = await db.WithAllFaultsAsync(id, (await db.HistoriesAsync([id], cancel))[id], cancel);
        if (with is not null)
        {
            history = new([.. history.Records, with with { Id = int.MaxValue }])
            {
                ArrivalFaults = history.ArrivalFaults,
            };
        }

        // The rebuild will leave the days that the store has let expire. Nothing of this is saved.
        var corrections = new TimeCorrections(history.Under(present.Machine));
        await new RawFloor(db, store, clock, head, present.Machine, corrections).ReviewAsync(cancel);
        var start = await db.Set<PassCheckpoint>()
            .AsNoTracking()
            .Where(checkpoint => checkpoint.Machine == id && checkpoint.Time <= head.RawFrom)
            .OrderByDescending(checkpoint => checkpoint.Time)
            .FirstOrDefaultAsync(cancel);
        var isCounted = head.Revision == present.Revision.Number && with is null;
        var first = start?.Time ?? Figures.Of(head, present.Machine).Totals.FirstSample() ?? 0;
        var span = Math.Max(1.0, (head.LastSample ?? 0) - first);
        var before = isCounted ? Figures.Of(head, present.Machine) : await CountAsync(present, 0, 0.5);
        var after = await CountAsync(next, isCounted ? 0 : 0.5, 1);
        return before.EffectOfChangeTo(after, history, clock.GetUtcNow().ToUnixTimeMilliseconds(), plant.Zone);

        async Task<Figures> CountAsync(CatalogEntry entry, double fromShare, double toShare)
        {
            var replay = new Replay(store, entry, plant.Zone, start, history)
            {
                Reached = time =>
                    progress?.Invoke(double.Lerp(fromShare, toShare, Math.Clamp((time - first) / span, 0, 1))),
            };
            await replay.RunAsync(settled: 0, cancel);
            await replay.FindFirstOfRemovedAsync(head, cancel);
            return new(entry.Machine, replay.Totals, await replay.RecentUseAsync(db, cancel));
        }
    }
}
