using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Pass;
using CraneMonitor.Storage;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Ledger;
using CraneMonitor.Storage.Machines;
using CraneMonitor.Storage.Telemetry;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Ledger.Jobs;

/// <summary>Gathers the results of some machines' runs, and commits totals, days, checkpoints and the removal of their marks together or not at all.</summary>
internal sealed class LedgerCommit(MonitorDb db, Plant plant, TimeProvider clock)
{
    private readonly List<Func<CancellationToken, Task>> _statements = [];
    private readonly List<object> _rows = [];
    private readonly List<long> _marks = [];

    public bool IsEmpty { get; private set; } = true;

    /// <param name="isFromLatest">No checkpoint lies after the run's start.</param>
    public async Task AddAsync(
        LedgerHead head,
        CatalogEntry entry,
        Replay replay,
        List<TelemetryMark> marks,
        bool isFromLatest,
        CancellationToken cancel
    )
    {
        var (machine, from, firstDay) = (head.Machine, replay.From, replay.FirstDay);
        var totals = replay.Totals;
        var revision = entry.Revision.Number;
        if (revision != head.Revision)
        {
            RenameDays(entry.Machine, before: firstDay);
        }

        if (
            replay.PartDays.Count > 0
            || revision != head.Revision
            || from == 0
            || (head.LastSample is { } last && firstDay < PlantDays.DayOf(last, plant.Zone))
        )
        {
            (head.RecentUse, head.DaysVersion) = (
                StoredJson.Write(await replay.RecentUseAsync(db, cancel)),
                head.Version + 1
            );
            _statements.Add(
                db.Set<PartDay>().Where(row => row.Machine == machine && row.Day >= firstDay).ExecuteDeleteAsync
            );
            _statements.Add(
                db.Set<MotionDay>().Where(row => row.Machine == machine && row.Day >= firstDay).ExecuteDeleteAsync
            );
        }

        (head.Version, head.Revision, head.Zone, head.Failure, head.FailedAt) = (
            head.Version + 1,
            revision,
            plant.Zone.Id,
            null,
            null
        );
        (head.UpdatedAt, head.LastSample, head.RebuildBy, head.AcceptsLoss) = (
            clock.GetUtcNow().ToUnixTimeMilliseconds(),
            totals.LastSample(),
            null,
            false
        );
        head.Method = LifeMethod.Method;
        head.Totals = StoredJson.Write(
            totals with
            {
                Components = [.. totals.Components.Select(part => part with { Map = null })],
            }
        );
        head.RopeMaps = StoredRopeMaps.Write(totals);

        // The older checkpoints are thinned out only when one is added.
        var checkpoints = db.Set<PassCheckpoint>().Where(checkpoint => checkpoint.Machine == machine);
        var earlier =
            replay.Checkpoints.Count == 0
                ? []
                : await checkpoints
                    .Select(checkpoint => checkpoint.Time)
                    .Where(time => time <= from)
                    .Order()
                    .ToListAsync(cancel);
        var kept = CheckpointSpacing.Keep([
            .. earlier.Where(time => time >= head.RawFrom),
            .. replay.Checkpoints.Select(checkpoint => checkpoint.Time),
        ]);
        var dropped = earlier.FindAll(time => !kept.Contains(time));
        if (dropped.Count > 0 || !isFromLatest)
        {
            _statements.Add(
                checkpoints
                    .Where(checkpoint => checkpoint.Time > from || EF.Parameter(dropped).Contains(checkpoint.Time))
                    .ExecuteDeleteAsync
            );
        }

        _rows.AddRange([
            .. replay.PartDays,
            .. replay.MotionDays,
            .. replay.Checkpoints.Where(checkpoint => kept.Contains(checkpoint.Time)),
        ]);
        _marks.AddRange(marks.Select(mark => mark.Id));
        IsEmpty = false;
    }

    public void Add(StoredEffect effect) => _rows.Add(effect);

    /// <summary>For an upgrade with no samples to work through. The figures and the marks stay.</summary>
    public void KeepFigures(LedgerHead head)
    {
        head.Method = LifeMethod.Method;
        head.Version++;
        IsEmpty = false;
    }

    /// <summary>False if another run has changed one of the heads since it was read.</summary>
    public async Task<bool> TryAsync(CancellationToken cancel)
    {
        await using var transaction = await db.Database.BeginTransactionAsync(cancel);
        try
        {
            await db.SaveChangesAsync(cancel);
        }
        catch (DbUpdateConcurrencyException)
        {
            return false;
        }

        foreach (var statement in _statements)
        {
            await statement(cancel);
        }

        var marks = _marks;
        await db.Set<TelemetryMark>().Where(mark => EF.Parameter(marks).Contains(mark.Id)).ExecuteDeleteAsync(cancel);
        db.AddRange(_rows);
        await db.SaveChangesAsync(cancel);
        await transaction.CommitAsync(cancel);
        return true;
    }

    // The days whose samples are gone are not written again, so their rows take the new ids.
    private void RenameDays(Machine machine, DateOnly before)
    {
        var parts = db.Set<PartDay>().Where(row => row.Machine == machine.Id && row.Day < before);
        var motions = db.Set<MotionDay>().Where(row => row.Machine == machine.Id && row.Day < before);
        foreach (var (former, current) in machine.Lineage.Ids.CurrentByFormer)
        {
            var ofPart = parts.Where(row =>
                row.Component == former && !parts.Any(other => other.Day == row.Day && other.Component == current)
            );
            var ofMotion = motions.Where(row =>
                row.Motion == former && !motions.Any(other => other.Day == row.Day && other.Motion == current)
            );
            _statements.Add(cancel =>
                ofPart.ExecuteUpdateAsync(set => set.SetProperty(row => row.Component, current), cancel)
            );
            _statements.Add(cancel =>
                ofMotion.ExecuteUpdateAsync(set => set.SetProperty(row => row.Motion, current), cancel)
            );
        }
    }
}
