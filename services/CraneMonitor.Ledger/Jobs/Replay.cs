using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Pass;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Ledger;
using CraneMonitor.Storage.Machines;
using CraneMonitor.Storage.Telemetry;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Ledger.Jobs;

/// <summary>One run of the pass, from a checkpoint to the end of a machine's telemetry, with the rows that it gives.</summary>
internal sealed class Replay
{
    // A checkpoint is tens of kilobytes, so until this much has gone by it is cheaper to read the samples again.
    private const int FewestSamplesApart = 300;
    private const long LongestApartMs = 600_000;

    private readonly ITelemetryStore _store;
    private readonly Machine _machine;
    private readonly int _revision;
    private readonly TimeZoneInfo _zone;
    private readonly DailyPass _pass;
    private readonly CorrectedSamples _samples;

    public Replay(
        ITelemetryStore store,
        CatalogEntry entry,
        TimeZoneInfo zone,
        PassCheckpoint? start,
        ServiceHistory history
    )
    {
        _store = store;
        _samples = new CorrectedSamples(store, entry.Machine, history);
        _machine = entry.Machine;
        _revision = entry.Revision.Number;
        _zone = zone;
        From = start?.Time ?? 0;
        _pass = new DailyPass(_machine, zone, start?.State, (_, ended) => Close(ended), history);
        BookedAtStart = [.. _machine.Motions.Select(_pass.BookedUntil)];
        FirstDay =
            _pass.Day is not { } day ? DateOnly.MinValue
            : From < PlantDays.StartOf(day.AddDays(1), zone) ? day
            : day.AddDays(1);
    }

    public long From { get; }

    /// <summary>Hears the time of each batch's last sample.</summary>
    public Action<long>? Reached { get; init; }

    /// <summary>By motion, the time from which this run books its coverage. A silent one lags far behind.</summary>
    public IReadOnlyList<long> BookedAtStart { get; }

    /// <summary>The first day that had not ended at the start. Rows from it on are this run's to give.</summary>
    public DateOnly FirstDay { get; }

    public List<PartDay> PartDays { get; } = [];

    public List<MotionDay> MotionDays { get; } = [];

    public List<PassCheckpoint> Checkpoints { get; } = [];

    /// <inheritdoc cref="CorrectedSamples.FirstStored"/>
    public long? FirstStored => _samples.FirstStored;

    /// <summary>At the end of the run.</summary>
    public MachineTotals Totals { get; private set; } = new([], []);

    public long SamplesRead { get; private set; }

    /// <inheritdoc cref="CorrectedSamples.Dropped"/>
    public long Dropped(string motion) => _samples.Dropped(motion);

    /// <param name="settled">Samples before this time are unlikely to be followed by earlier ones, so the next run can start there.</param>
    public async Task RunAsync(long settled, CancellationToken cancel)
    {
        var pending = settled > From;
        await foreach (var batch in _samples.ReadAsync(From, MotionSeries.EndOfTime, cancel))
        {
            foreach (var sample in batch)
            {
                if (pending && sample.Sample.Time >= settled)
                {
                    pending = false;
                    if (SamplesRead >= FewestSamplesApart || settled - From >= LongestApartMs)
                    {
                        Save(settled);
                    }
                }

                _pass.Add(sample);
                SamplesRead++;
            }

            Reached?.Invoke(batch[^1].Sample.Time);
        }

        Totals = _pass.End();
    }

    /// <summary>
    /// After the run: adds to the totals when the removed motions first sent, from the store or from the head.
    /// </summary>
    public async Task FindFirstOfRemovedAsync(LedgerHead head, CancellationToken cancel)
    {
        string[] removed = [.. _machine.Lineage.Removed.Where(one => one.Kind is null).SelectMany(one => one.Ids)];
        if (removed.Length == 0)
        {
            return;
        }

        var counted = StoredJson.Read<MachineTotals>(head.Totals) ?? new([], []);
        List<long?> times = [counted.FirstOfRemoved];
        times.AddRange(counted.Motions.Where(one => removed.Contains(one.Id)).Select(one => one.Coverage?.First));
        if (head.Revision != _revision)
        {
            var batches = _store.ReadAsync(_machine.Id, removed, 0, MotionSeries.EndOfTime, cancel);
            var first = await batches.FirstOrDefaultAsync(batch => batch.Length > 0, cancel);
            times.Add(first?[0].Sample.Time);
        }

        Totals = Totals with { FirstOfRemoved = times.Min() };
    }

    /// <summary>After the run: the closed days that the forecasts rest on, by component.</summary>
    public async Task<Dictionary<string, RecentUse>> RecentUseAsync(MonitorDb db, CancellationToken cancel)
    {
        // One day more than the window, as the total that its first day's use is measured from.
        const int window = Forecast.LongestWindowDays + 1;
        var id = _machine.Id;
        var stored = db.Set<PartDay>().AsNoTracking().Where(row => row.Machine == id && row.Day < FirstDay);
        var days = await stored
            .Select(row => row.Day)
            .Distinct()
            .OrderByDescending(day => day)
            .Take(window)
            .ToListAsync(cancel);
        var oldest = days.LastOrDefault();
        var rows = await stored.Where(row => row.Day >= oldest).OrderBy(row => row.Day).ToListAsync(cancel);
        return rows.Concat(PartDays)
            .GroupBy(row => _machine.CurrentId(row.Component))
            .ToDictionary(part => part.Key, part => Recent(part.DistinctBy(row => row.Day).TakeLast(window)));

        static RecentUse Recent(IEnumerable<PartDay> rows) =>
            rows.Aggregate(RecentUse.None, (recent, row) => recent.Then(new(row.Day, row.Lifetime, row.KnownDays)));
    }

    private void Close(DayTotals day)
    {
        if (day.Day < FirstDay)
        {
            return;
        }

        foreach (var component in _machine.Components)
        {
            var use = UseSoFar.Of(_machine, component, day);
            var part = day.Totals.FindComponent(component.Id)!;
            PartDays.Add(
                new()
                {
                    Machine = _machine.Id,
                    Component = component.Id,
                    Day = day.Day,
                    Installation = part.Fitting.Record,
                    Measured = part.Measured,
                    Lifetime = use.Lifetime,
                    KnownDays = use.KnownDays,
                    Revision = _revision,
                }
            );
        }

        MotionDays.AddRange(day.Totals.Motions.Select(motion => LedgerRows.Of(_machine.Id, day.Day, motion, _zone)));
        Save(PlantDays.StartOf(day.Day.AddDays(1), _zone));
    }

    private void Save(long time)
    {
        if (time > (Checkpoints.LastOrDefault()?.Time ?? From))
        {
            Checkpoints.Add(
                new PassCheckpoint
                {
                    Machine = _machine.Id,
                    Time = time,
                    State = _pass.Save(),
                }
            );
            var kept = CheckpointSpacing.Keep(Checkpoints.ConvertAll(checkpoint => checkpoint.Time));
            Checkpoints.RemoveAll(checkpoint => !kept.Contains(checkpoint.Time));
        }
    }
}
