using CraneMonitor.Access;
using CraneMonitor.Ingest.Logs;
using CraneMonitor.Ledger.Jobs;
using CraneMonitor.Life;
using CraneMonitor.Life.Machines;
using CraneMonitor.Storage.Audit;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Imports;
using CraneMonitor.Storage.Ledger;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Imports;

/// <summary>Brings logs in, and takes them out again. When a call returns, the ledger is up to date.</summary>
public sealed class LogImports(
    IDbContextFactory<MonitorDb> databases,
    ImportWriter writer,
    ImportSteps steps,
    LedgerUpdater ledger,
    TimeProvider clock
)
{
    /// <summary>Newest first.</summary>
    public async Task<List<LogImport>> ListAsync(Actor actor, CancellationToken cancel = default)
    {
        actor.Require(Permission.Import);
        await using var db = await databases.CreateDbContextAsync(cancel);
        return await db.Set<LogImport>()
            .AsNoTracking()
            .Where(import => import.State != ImportState.Staging)
            .OrderByDescending(import => import.Id)
            .ToListAsync(cancel);
    }

    /// <param name="beforeStoring">Runs once the whole log has passed its checks, unless this is a dry run.</param>
    public async Task<ImportResult> ImportAsync(
        Actor actor,
        Machine machine,
        string path,
        LogOptions options,
        bool dryRun = false,
        IProgress<double>? progress = null,
        Func<Task>? beforeStoring = null,
        CancellationToken cancel = default
    )
    {
        actor.Require(Permission.Import);
        var (file, reading) = (options.DisplayName ?? Path.GetFileName(path), dryRun ? 0.9 : 0.5);
        List<string> motions = [.. machine.Motions.Select(motion => motion.Id)];
        List<LogSpool> spools = [];
        try
        {
            await using var turn = dryRun ? null : await steps.TakeTurnAsync(cancel);
            cancel = turn?.Bound(cancel) ?? cancel;
            var (spool, log) = LogReader.Read(
                path,
                motions,
                options,
                NewSpool,
                (sink, sample) => sink.Add(sample),
                new Stage(progress, 0, reading),
                cancel
            );
            spool.Flush();
            LogClock.Check(file, log, options.Shift, clock.GetUtcNow());
            var (from, to) = (log.First.ToUnixTimeMilliseconds(), log.Last.ToUnixTimeMilliseconds());
            await using var db = await databases.CreateDbContextAsync(cancel);
            await RefuseExpiredAsync(
                db,
                machine.Id,
                from,
                $"{file} begins",
                "Nothing was stored. Remove the earlier rows, and enter their use by hand.",
                cancel
            );
            if (!dryRun)
            {
                await (beforeStoring?.Invoke() ?? Task.CompletedTask);
                await steps.FinishAllAsync(machine.Id, cancel);
            }

            var (added, changed) = (log.Samples, 0L);
            foreach (var (index, stretch) in spool.Stretches().Index())
            {
                var (stored, differing) = await writer.CompareAsync(machine.Id, motions, stretch, cancel);
                (added, changed) = (added - stored, changed + differing);
                progress?.Report(reading + (0.1 * index / spool.Count));
            }

            if (
                await db.Set<LogImport>()
                    .FirstOrDefaultAsync(
                        other =>
                            other.Machine == machine.Id
                            && other.Fingerprint == spool.Fingerprint
                            && other.From != from
                            && other.State == ImportState.Imported,
                        cancel
                    ) is
                { } twin
            )
            {
                log = log with
                {
                    Warnings =
                    [
                        .. log.Warnings,
                        $"{file}: Import {twin.Id} has the same values at other times. If that is this log with another shift or zone, undo it, or its use counts twice.",
                    ],
                };
            }

            var result = new ImportResult(null, dryRun, added, changed, spool.HeaviestKg, log);
            if (dryRun || result.ChangesNothing)
            {
                await (dryRun ? Task.CompletedTask : steps.CatchUpAsync(machine.Id, cancel));
                return result;
            }

            var import = new LogImport
            {
                Machine = machine.Id,
                File = file,
                Fingerprint = spool.Fingerprint,
                From = from,
                To = to,
                Added = added,
                Changed = changed,
                At = clock.GetUtcNow().ToUnixTimeMilliseconds(),
                By = actor.Name,
            };
            db.Add(import);
            await db.SaveChangesAsync(cancel);
            await writer.StageAsync(import, spool.Stretches(), cancel);
            (result, import.State) = (result with { Id = import.Id }, ImportState.Importing);
            db.Audit(
                clock,
                actor.Name,
                "import.add",
                machine.Id,
                FormattableString
                    .Invariant(
                        $"{file}, {log.First:u} to {log.Last:u}, shifted by {options.Shift:c}: {result.Sentence} {string.Join(", ", options.Maps)}"
                    )
                    .TrimEnd()
            );
            await db.SaveChangesAsync(cancel);
            await steps.FinishAsync(import, new Stage(progress, 0.6, 1), cancel);
            return result;
        }
        finally
        {
            spools.ForEach(spool => spool.Dispose());
        }

        LogSpool NewSpool()
        {
            spools.Add(new LogSpool(machine.Id, motions));
            return spools[^1];
        }
    }

    /// <returns>What happened, for people.</returns>
    public async Task<string> UndoAsync(
        Actor actor,
        long id,
        IProgress<double>? progress = null,
        CancellationToken cancel = default
    )
    {
        actor.Require(Permission.Import);
        await using var turn = await steps.TakeTurnAsync(cancel);
        cancel = turn.Bound(cancel);
        await using var db = await databases.CreateDbContextAsync(cancel);
        var import = await db.Set<LogImport>()
            .SingleOrDefaultAsync(one => one.Id == id && one.State != ImportState.Staging, cancel)
            ?? throw new InputException($"There is no import {id}. 'cranemonitor import --list' shows them.");
        if (import.State == ImportState.Undone)
        {
            return $"Import {id} is undone already. Nothing was changed.";
        }

        if (import.State == ImportState.Imported)
        {
            await steps.FinishAllAsync(import.Machine, cancel);
        }

        if (import.State != ImportState.Undoing)
        {
            // The rebuild after an undo accepts fewer samples. This one first finds any that are missing for another reason.
            await ledger.RebuildAsync(import.Machine, actor.Name, acceptLoss: false, cancel);
            await RefuseExpiredAsync(
                db,
                import.Machine,
                import.From,
                $"Import {id} begins",
                "It can no longer be undone.",
                cancel
            );
            await steps.BeginUndoAsync(import, actor.Name, cancel);
        }

        return $"Import {id} of {import.File} is undone. {await steps.FinishAsync(import, progress, cancel)}";
    }

    private static async Task RefuseExpiredAsync(
        MonitorDb db,
        string machine,
        long from,
        string what,
        string outcome,
        CancellationToken cancel
    )
    {
        var floor = await db.Set<LedgerHead>()
            .Where(head => head.Machine == machine)
            .Select(head => head.RawFrom)
            .SingleOrDefaultAsync(cancel);
        if (from < floor)
        {
            throw new InputException(
                FormattableString.Invariant(
                    $"{what} before {DateTimeOffset.FromUnixTimeMilliseconds(floor):yyyy-MM-dd HH:mm} UTC. The raw samples of {machine} up to then have expired, so those days cannot be worked out again. {outcome}"
                )
            );
        }
    }
}
