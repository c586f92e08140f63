using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Pass;
using CraneMonitor.Storage;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Ledger;
using CraneMonitor.Storage.Telemetry;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Ledger.Jobs;

/// <summary>Gathers the results of some machines' runs, and commits totals, days, checkpoints and the removal of their marks together or not at all.</summary>
internal sealed class LedgerCommit(MonitorDb db, Plant plant, TimeProvider clock)
{
    private readonly List<Func<CancellationToken, Task>> _deletions = [];
    private readonly List<object> _rows = [];
    private readonly List<long> _marks = [];

    public bool IsEmpty { get; private set; } = true;

    /// <param name="isFromLatest">No checkpoint lies after the run's start.</param>
    public async Task AddAsync(
        LedgerHead head,
        int revision,
        Replay replay,
        List<TelemetryMark> marks,
        bool isFromLatest,
        CancellationToken cancel
    )
    {
        var (machine, from, firstDay) = (head.Machine, replay.From, replay.FirstDay);
        var totals = replay.Totals;
        if (
            replay.PartDays.Count > 0
            || from == 0
            || (head.LastSample is { } last && firstDay < PlantDays.DayOf(last, plant.Zone))
        )
        {
            (head.RecentUse, head.DaysVersion) = (
                StoredJson.Write(await RecentUseAsync(machine, replay, cancel)),
                head.Version + 1
            );
            _deletions.Add(
                db.Set<PartDay>().Where(row => row.Machine == machine && row.Day >= firstDay).ExecuteDeleteAsync
            );
            _deletions.Add(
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
            _deletions.Add(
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

        foreach (var delete in _deletions)
        {
            await delete(cancel);
        }

        var marks = _marks;
        await db.Set<TelemetryMark>().Where(mark => EF.Parameter(marks).Contains(mark.Id)).ExecuteDeleteAsync(cancel);
        db.AddRange(_rows);
        await db.SaveChangesAsync(cancel);
        await transaction.CommitAsync(cancel);
        return true;
    }

    private async Task<Dictionary<string, RecentUse>> RecentUseAsync(
        string machine,
        Replay replay,
        CancellationToken cancel
    )
    {
        // One day more than the window, as the total that its first day's use is measured from.
        var stored = db.Set<PartDay>().AsNoTracking().Where(row => row.Machine == machine && row.Day < replay.FirstDay);
        var days = await stored
            .Select(row => row.Day)
            .Distinct()
            .OrderByDescending(day => day)
            .Take(Forecast.LongestWindowDays + 1)
            .ToListAsync(cancel);
        var oldest = days.LastOrDefault();
        List<PartDay> rows =
        [
            .. await stored.Where(row => row.Day >= oldest).OrderBy(row => row.Day).ToListAsync(cancel),
            .. replay.PartDays,
        ];
        return rows.GroupBy(row => row.Component)
            .ToDictionary(
                part => part.Key,
                part =>
                    part.TakeLast(Forecast.LongestWindowDays + 1)
                        .Aggregate(RecentUse.None, (recent, row) =>
                            recent.Then(new UseSoFar(row.Day, row.Lifetime, row.KnownDays))
                        )
            );
    }
}
