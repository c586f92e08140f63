using CraneMonitor.Alerts.Events;
using CraneMonitor.Alerts.Rules;
using CraneMonitor.Ingest.Messages;
using CraneMonitor.Ledger.Jobs;
using CraneMonitor.Life;
using CraneMonitor.Storage.Alerts;
using CraneMonitor.Storage.Audit;
using CraneMonitor.Storage.Cluster;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Imports;
using CraneMonitor.Storage.Machines;
using CraneMonitor.Storage.Telemetry;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Imports;

/// <summary>Takes an import from the state that it is in to the next settled one. Only who has the turn may call these.</summary>
public sealed class ImportSteps(
    IDbContextFactory<MonitorDb> databases,
    Turns turns,
    ImportWriter writer,
    ImportEraser eraser,
    LedgerUpdater ledger,
    MachineCatalog catalog,
    EventWatcher events,
    TimeProvider clock
)
{
    internal Task<Turn?> TryTakeTurnAsync(CancellationToken cancel) => turns.TryTakeAsync("import", cancel);

    internal async Task<Turn> TakeTurnAsync(CancellationToken cancel) =>
        await TryTakeTurnAsync(cancel)
        ?? throw new InputException("Another import or undo is running. Try again when it has ended.");

    internal async Task<List<LogImport>> UnfinishedAsync(string? machine, CancellationToken cancel)
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        return await db.Set<LogImport>()
            .AsNoTracking()
            .Where(import =>
                import.State != ImportState.Imported
                && import.State != ImportState.Undone
                && (machine == null || import.Machine == machine)
            )
            .OrderBy(import => import.Id)
            .ToListAsync(cancel);
    }

    internal async Task FinishAllAsync(string? machine, CancellationToken cancel)
    {
        foreach (var import in await UnfinishedAsync(machine, cancel))
        {
            await FinishAsync(import, null, cancel);
        }
    }

    internal async Task BeginUndoAsync(LogImport import, string who, CancellationToken cancel)
    {
        if (!await eraser.CanEraseAsync(cancel))
        {
            throw new InputException(
                $"{ITelemetryStore.CannotDelete} So import {import.Id} cannot be undone, and stays as it is."
            );
        }

        await using var db = await databases.CreateDbContextAsync(cancel);
        db.Attach(import);
        (import.State, import.UndoneBy) = (ImportState.Undoing, who);
        await NoteOnAlertsAsync(db, import, who, cancel);
        db.Audit(clock, who, "import.undo", import.Machine, $"Import {import.Id} of {import.File}");
        await db.SaveChangesAsync(cancel);
    }

    /// <returns>After an undo, what changed in the ledger.</returns>
    internal async Task<string> FinishAsync(LogImport import, IProgress<double>? progress, CancellationToken cancel)
    {
        await catalog.RefreshAsync(cancel);
        if (catalog.Find(import.Machine) is null)
        {
            throw new InputException(
                $"Import {import.Id} cannot be finished while the machine file of {import.Machine} cannot be read."
            );
        }

        if (import.State == ImportState.Importing)
        {
            await StoreAsync(import, new Stage(progress, 0, 0.8), cancel);
            await CatchUpAsync(import.Machine, cancel);
            return "";
        }

        await eraser.EraseAsync(import, new Stage(progress, 0, 0.8), cancel);
        await using var db = await databases.CreateDbContextAsync(cancel);
        var row = db.Set<LogImport>().Where(one => one.Id == import.Id);
        if (import.State == ImportState.Staging)
        {
            await row.ExecuteDeleteAsync(cancel);
            return "";
        }

        var changes = await ledger.RebuildAsync(import.Machine, import.UndoneBy!, acceptLoss: true, cancel);
        await row.ExecuteUpdateAsync(set => set.SetProperty(one => one.State, ImportState.Undone), cancel);
        return changes;
    }

    /// <summary>Returns once the ledger has all that is stored now. A running server may be the one that gets it done.</summary>
    internal async Task CatchUpAsync(string machine, CancellationToken cancel)
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        var marks = db.Set<TelemetryMark>().Where(mark => mark.Machine == machine);
        var newest = await marks.MaxAsync(mark => (long?)mark.Id, cancel) ?? 0;
        while (await marks.AnyAsync(mark => mark.Id <= newest, cancel) && catalog.Find(machine) is not null)
        {
            await catalog.RefreshAsync(cancel);
            await ledger.UpdateAsync(machine, cancel);
        }
    }

    // They stay open: a log is also undone for its wrong dates, and then its overloads did happen.
    private async Task NoteOnAlertsAsync(MonitorDb db, LogImport import, string who, CancellationToken cancel)
    {
        var nextImport = await db.Set<LogImport>()
            .Where(other => other.Machine == import.Machine && other.Id > import.Id)
            .MinAsync(other => (long?)other.At, cancel)
            ?? long.MaxValue;
        var (events, wear) = (
            Rule.Events.Select(rule => rule.Name).ToList(),
            Rule.Wear.Append(Rule.StaticLimit).Select(rule => rule.Name).ToList()
        );
        var alerts = await db.Set<Alert>()
            .Where(alert => alert.Machine == import.Machine && alert.RaisedAt >= import.At)
            .Where(alert =>
                (
                    events.Contains(alert.Rule)
                    && alert.RaisedAt < nextImport
                    && alert.StartedAt <= import.To
                    && alert.LastAt >= import.From
                ) || (wear.Contains(alert.Rule) && alert.EndedAt == null)
            )
            .Select(alert => new { alert.Id, alert.Rule })
            .ToListAsync(cancel);
        db.AddRange(
            alerts.Select(alert => new AlertEntry
            {
                AlertId = alert.Id,
                At = clock.GetUtcNow().ToUnixTimeMilliseconds(),
                Change = AlertChange.Commented,
                Who = who,
                Comment = events.Contains(alert.Rule)
                    ? $"Import {import.Id} of {import.File}, which had samples of this time, was undone. The alert stands until somebody closes it."
                    : $"Import {import.Id} of {import.File} was undone, and the part's life is worked out again without it.",
            })
        );
    }

    private async Task StoreAsync(LogImport import, Stage progress, CancellationToken cancel)
    {
        var machine = catalog.Find(import.Machine)!.Machine;

        // Motions that are compared with each other must be seen in step.
        var inStep = machine.Motions.Any(motion => motion.LevelWith is not null);
        try
        {
            await writer.WriteAsync(
                import,
                async (block, share) =>
                {
                    var series = inStep
                        ? block
                            .SelectMany(one => one.Samples.Select(sample => one with { Samples = [sample] }))
                            .OrderBy(one => one.Samples[0].Time)
                        : block.AsEnumerable();
                    await events.WatchAsync(
                        [.. series.Select(one => new Arrival(one, import.At, IsReplay: true))],
                        isCaughtUp: false,
                        cancel
                    );
                    progress.Report(share);
                },
                cancel
            );
        }
        catch (TelemetryRefusedException refusal)
        {
            if (!await eraser.CanEraseAsync(cancel))
            {
                await MarkImportedAsync(import, machine.Motions[0].Id, cancel);
                throw new InputException(
                    $"The telemetry store refused samples of {import.File}. {ITelemetryStore.CannotDelete} So those that it took stay, and count. {refusal.Message}",
                    refusal
                );
            }

            await ledger.RebuildAsync(import.Machine, import.By, acceptLoss: false, cancel);
            await BeginUndoAsync(import, import.By, cancel);
            await FinishAsync(import, null, cancel);
            throw new InputException(
                $"The telemetry store refused samples of {import.File}, so the import was undone. {refusal.Message}",
                refusal
            );
        }

        await writer.ReleaseStraysAsync(machine, import, clock, cancel);
        await MarkImportedAsync(import, machine.Motions[0].Id, cancel);
    }

    // Marked once and at the end, so that a server does not work through the history again for every piece.
    private async Task MarkImportedAsync(LogImport import, string motion, CancellationToken cancel)
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        db.Attach(import);
        import.State = ImportState.Imported;
        db.Add(
            new TelemetryMark
            {
                Machine = import.Machine,
                Motion = motion,
                From = import.From,
                To = import.To,
                At = clock.GetUtcNow().ToUnixTimeMilliseconds(),
            }
        );
        await db.SaveChangesAsync(cancel);
    }
}
