using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Ledger;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Storage.Telemetry;

/// <summary>
/// Sets aside the few samples that are dated far from their arrival and from every other sample of their machine, and
/// lets them count again once they have neighbours. Each step can be repeated.
/// </summary>
internal sealed class StrayTimes(ITelemetryStore store, IDbContextFactory<MonitorDb> databases, TimeProvider clock)
{
    private const int MostStrays = 5;
    private const long FarBehindMs = 86_400_000;
    private const long FarAheadMs = 600_000;

    // A little over an hour, so that hourly heartbeats are neighbours.
    private const long LeastReachMs = 3_900_000;
    private const long CloseMs = 60_000;

    /// <summary>False for a live sample, which can neither be a stray nor vouch for one.</summary>
    /// <param name="samples">In time order.</param>
    public static bool Concerns(MotionSeries samples, long arrivedAt) =>
        samples.Samples[0].Time < arrivedAt - (FarBehindMs / 2)
        || samples.Samples[^1].Time > arrivedAt + (FarAheadMs / 2);

    public async Task<ILookup<string, StoredFault>> LoadAsync(List<string> machines, CancellationToken cancel)
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        var faults = await db.Set<StoredFault>()
            .AsNoTracking()
            .Where(fault => EF.Parameter(machines).Contains(fault.Machine))
            .Where(fault => fault.Kind == ArrivalFaultKind.StrayTime)
            .ToListAsync(cancel);
        return faults.ToLookup(fault => fault.Machine);
    }

    /// <summary>Call it before the samples are stored, so that the ledger never counts a stray.</summary>
    /// <param name="known">The machine's strays so far.</param>
    /// <returns>Those of them to release once the samples are stored.</returns>
    public async Task<List<StoredFault>> SetAsideAsync(
        Machine machine,
        IEnumerable<(MotionSeries Series, long ArrivedAt)> arrivals,
        List<StoredFault> known,
        CancellationToken cancel
    )
    {
        var reach = ReachOf(machine);
        var runs = arrivals.SelectMany(arrival => RunsOf(arrival.Series, arrival.ArrivedAt, reach));
        List<StoredFault> released = [];
        foreach (var group in Groups(runs.Concat(known.Select(Run.Of)), reach))
        {
            if (group.TrueForAll(run => run.Fault is not null))
            {
                continue;
            }

            var from = group[0].From;
            var to = group.Max(run => run.To);
            if (IsFew(group) && !await HasNeighbourAsync(machine, from, to, known, cancel))
            {
                await SaveAsync(machine.Id, group, cancel);
                continue;
            }

            // A sample that came before its time was wrong, whatever is measured when that time comes.
            var isClockAhead = group.Exists(run => run is { Fault: null, IsAhead: true });
            var faults = group.Select(run => run.Fault).OfType<StoredFault>();
            released.AddRange(faults.Where(fault => isClockAhead || !fault.IsAhead));
        }

        return released;
    }

    /// <summary>After samples of that range were stored by another way than the ingest's.</summary>
    public async Task ReleaseNearAsync(Machine machine, long from, long to, CancellationToken cancel)
    {
        var reach = ReachOf(machine);
        List<StoredFault> known = [.. (await LoadAsync([machine.Id], cancel))[machine.Id]];
        List<StoredFault> released = [];
        foreach (var group in Groups(known.Where(fault => !fault.IsAhead).Select(Run.Of), reach))
        {
            var first = group[0].From;
            var last = group.Max(run => run.To);
            var isNear = last >= from - reach && first <= to + reach;
            if (isNear && await HasNeighbourAsync(machine, first, last, known, cancel))
            {
                released.AddRange(group.Select(run => run.Fault!));
            }
        }

        await ReleaseAsync(released, cancel);
    }

    public Task ReleaseAsync(List<StoredFault> faults, CancellationToken cancel) => ReplaceAsync(faults, [], cancel);

    private static long ReachOf(Machine machine) =>
        Math.Max(LeastReachMs, machine.Motions.Max(motion => motion.Rules.GapMs));

    // The series, cut wherever two samples are no neighbours.
    private static IEnumerable<Run> RunsOf(MotionSeries series, long arrivedAt, long reach)
    {
        var samples = series.Samples;
        var start = 0;
        for (var end = 1; end <= samples.Count; end++)
        {
            if (end < samples.Count && samples[end].Time - samples[end - 1].Time <= reach)
            {
                continue;
            }

            var from = samples[start].Time;
            var to = samples[end - 1].Time;
            var isFar = to < arrivedAt - FarBehindMs || from > arrivedAt + FarAheadMs;
            var times = Enumerable.Range(start, end - start).Select(index => samples[index].Time);
            var loneTimes = isFar && end - start <= MostStrays ? times.ToArray() : null;
            yield return new Run(series.Motion, from, to, loneTimes, IsAhead: to > arrivedAt + (FarAheadMs / 2));
            start = end;
        }
    }

    private static IEnumerable<List<Run>> Groups(IEnumerable<Run> runs, long reach)
    {
        List<Run> group = [];
        var end = 0L;
        foreach (var run in runs.OrderBy(run => run.From))
        {
            if (group.Count > 0 && run.From - end > reach)
            {
                yield return group;
                group = [];
            }

            group.Add(run);
            end = Math.Max(end, run.To);
        }

        if (group.Count > 0)
        {
            yield return group;
        }
    }

    private static bool IsFew(List<Run> group) =>
        group.TrueForAll(run => run.LoneTimes is not null)
        && group.GroupBy(run => run.Motion).All(motion => TimesOf(motion).Length <= MostStrays);

    private static long[] TimesOf(IEnumerable<Run> runs) =>
        [.. runs.SelectMany(run => run.LoneTimes!).Distinct().Order()];

    private async Task<bool> HasNeighbourAsync(
        Machine machine,
        long from,
        long to,
        List<StoredFault> known,
        CancellationToken cancel
    )
    {
        string[] motions = [.. machine.Motions.SelectMany(motion => machine.Lineage.Ids.All(motion.Id))];
        var strays = known.SelectMany(fault => fault.SetAside.Select(time => (fault.Motion, time))).ToHashSet();

        // In a backlog the nearest minute answers, at a fraction of the cost.
        foreach (var reach in new[] { CloseMs, ReachOf(machine) })
        {
            await foreach (var batch in store.ReadAsync(machine.Id, motions, from - reach, to + reach + 1, cancel))
            {
                if (Array.Exists(batch, one => !strays.Contains((motions[one.Motion], one.Sample.Time))))
                {
                    return true;
                }
            }
        }

        return false;
    }

    private async Task SaveAsync(string machine, List<Run> group, CancellationToken cancel)
    {
        foreach (var runs in group.GroupBy(run => (run.Motion, run.IsAhead)))
        {
            List<StoredFault> old = [.. runs.Select(run => run.Fault).OfType<StoredFault>()];
            var times = TimesOf(runs);
            if (old is [var only] && only.SetAside.Length == times.Length)
            {
                continue;
            }

            var merged = new StoredFault
            {
                Machine = machine,
                Motion = runs.Key.Motion,
                Kind = ArrivalFaultKind.StrayTime,
                From = times[0],
                To = times[^1],
                Samples = times.Length,
                SetAside = times,
                IsAhead = runs.Key.IsAhead,
            };
            await ReplaceAsync(old, [merged], cancel);
        }
    }

    private async Task ReplaceAsync(List<StoredFault> old, List<StoredFault> added, CancellationToken cancel)
    {
        if (old.Count + added.Count == 0)
        {
            return;
        }

        var ids = old.ConvertAll(fault => fault.Id);
        var machines = added.ConvertAll(fault => fault.Machine);
        await using var db = await databases.CreateDbContextAsync(cancel);
        await using var transaction = await db.BeginExclusiveAsync(nameof(StoredFault), cancel);

        // A job that has read the faults already must not commit what it then finds in the store.
        await db.Set<LedgerHead>()
            .Where(head => EF.Parameter(machines).Contains(head.Machine))
            .ExecuteUpdateAsync(set => set.SetProperty(head => head.Version, head => head.Version + 1), cancel);
        await db.Set<StoredFault>().Where(fault => EF.Parameter(ids).Contains(fault.Id)).ExecuteDeleteAsync(cancel);
        db.AddRange(added);
        db.AddRange(old.Concat(added).Select(fault => fault.Mark(fault.From, clock)));
        await db.SaveChangesAsync(cancel);
        await transaction.CommitAsync(cancel);
    }

    /// <summary>Samples of one motion that are each other's neighbours.</summary>
    /// <param name="LoneTimes">Null unless they are few, and far from their arrival.</param>
    /// <param name="Fault">Null unless they have been set aside before.</param>
    private sealed record Run(
        string Motion,
        long From,
        long To,
        long[]? LoneTimes,
        bool IsAhead,
        StoredFault? Fault = null
    )
    {
        public static Run Of(StoredFault fault) =>
            new(fault.Motion, fault.From, fault.To, fault.SetAside, fault.IsAhead, fault);
    }
}
