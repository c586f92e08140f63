using CraneMonitor.Ledger.Maintenance;
using CraneMonitor.Life;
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
#pragma warning disable CS9113 // Part of the released signature.
    RawTelemetry raw,
#pragma warning restore CS9113
    MachineCatalog catalog,
    Plant plant,
    TimeProvider clock
)
{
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
            .Where(entry => entry.Subject == machine && entry.Action == MachineUpdate.RebuildAction)
            .OrderByDescending(entry => entry.Id)
            .Select(entry => entry.Detail)
            .FirstAsync(cancel);
    }

    /// <summary>
    /// For a command that runs without a server: rebuilds the ledgers that an earlier method has worked out. One that
    /// cannot be rebuilt now stays as it is, and goes on saying that its figures are outdated.
    /// </summary>
    /// <param name="machine">Null for all of them.</param>
    public async Task UpgradeAsync(string? machine, CancellationToken cancel = default)
    {
        // A command may lack the server's settings, and must not cut the days in another zone.
        await using var db = await databases.CreateDbContextAsync(cancel);
        var outdated = await db.Set<LedgerHead>()
            .Where(head => head.Method < LifeMethod.Method && head.Zone == plant.Zone.Id)
            .Where(head => machine == null || head.Machine == machine)
            .Select(head => head.Machine)
            .ToListAsync(cancel);
        foreach (var id in outdated)
        {
            try
            {
                await UpdateAsync(id, cancel);
            }
            catch (InputException)
            {
                // This machine's trouble, or a store that is not the folder's own. The server will report it.
            }
            catch (Exception) when (!cancel.IsCancellationRequested)
            {
                // As when the store is down. Each further machine would wait for it in vain.
                return;
            }
        }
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
            // Another process may have seen a later revision than this one has.
            if (catalog.Find(head.Machine) is { } entry && entry.Revision.Number >= head.Revision)
            {
                var update = new MachineUpdate(
                    db,
                    store,
                    plant,
                    clock,
                    head,
                    entry,
                    histories[head.Machine],
                    [.. marks[head.Machine]]
                );
                var unchanged = chosen.Where(row => row.Machine == head.Machine && row.Version == head.Version);
                try
                {
                    samplesRead += await update.RunAsync(latest[head.Machine], commit, cancel);
                }
                catch (InputException)
                {
                    if (await unchanged.AnyAsync(cancel))
                    {
                        throw;
                    }

                    // It was overtaken, as by the note on damage that it has met itself. The next run knows more.
                    return new(Committed: false, samplesRead);
                }
            }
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
}
