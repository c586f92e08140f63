using CraneMonitor.Alerts.LifeCycle;
using CraneMonitor.Alerts.Rules;
using CraneMonitor.Ingest.Messages;
using CraneMonitor.Ledger;
using CraneMonitor.Storage.Alerts;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Machines;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Alerts.Events;

/// <summary>
/// Raises the alerts that cannot wait, straight from the inbox, so they do not depend on the telemetry store. The same
/// samples may be
/// shown to it any number of times: an episode that overlaps an alert joins that alert.
/// </summary>
public sealed class EventWatcher(IDbContextFactory<MonitorDb> databases, MachineCatalog catalog, TimeProvider clock)
    : IDisposable
{
    private const long SameEventMs = MachineWatch.SameEventMs;
    private const long LateMs = 600_000;
    private const long RulesFreshMs = 1000;

    // So much worse than what was acknowledged is news.
    private const double WorseBy = 1.1;

    private readonly SemaphoreSlim _one = new(1);
    private readonly Dictionary<string, MachineWatch> _watches = [];

    // They stay here until they are saved.
    private readonly List<(string Machine, Episode Episode)> _unsaved = [];
    private readonly SignalRecords _records = new();
    private RuleBook _rules = new([]);
    private long? _rulesReadAt;

    /// <param name="isCaughtUp">
    /// No more messages are waiting, so a load that has not been replaced is still on the hook.
    /// </param>
    public async Task WatchAsync(IReadOnlyList<Arrival> arrivals, bool isCaughtUp, CancellationToken cancel = default)
    {
        await _one.WaitAsync(cancel);
        try
        {
            await using var db = await databases.CreateDbContextAsync(cancel);
            var now = clock.GetUtcNow().ToUnixTimeMilliseconds();
            if (!(Math.Abs(now - _rulesReadAt ?? long.MaxValue) < RulesFreshMs))
            {
                var rules = await RuleBook.ReadAsync(db, cancel);
                await _records.RefreshAsync(db, cancel);
                (_rules, _rulesReadAt) = (rules.SameAs(_rules) ? _rules : rules, now);
            }

            HashSet<MachineWatch> touched = [];
            foreach (var (series, arrivedAt, isReplay) in arrivals)
            {
                if (
                    await WatchOfAsync(db, series.Machine, cancel) is { } watch
                    && watch.Machine.FindMotion(series.Motion) is { } motion
                )
                {
                    watch.Add(motion, series.Samples, isReplay ? null : arrivedAt);
                    touched.Add(watch);
                }
            }

            // With nothing new, it is time to look at the loads that are still hanging.
            foreach (var watch in arrivals.Count == 0 ? _watches.Values : touched.AsEnumerable())
            {
                _unsaved.AddRange(watch.Drain(isCaughtUp ? now : null).Select(episode => (watch.Machine.Id, episode)));
            }

            await SaveAsync(db, now, cancel);
        }
        finally
        {
            _one.Release();
        }
    }

    public void Dispose() => _one.Dispose();

    internal async Task ForgetAsync(CancellationToken cancel)
    {
        await _one.WaitAsync(cancel);
        _watches.Clear();
        _one.Release();
    }

    private async ValueTask<MachineWatch?> WatchOfAsync(MonitorDb db, string id, CancellationToken cancel)
    {
        var (machine, watch) = (catalog.Find(id)?.Machine, _watches.GetValueOrDefault(id));
        if (machine is null || (watch?.Machine == machine && watch.Rules == _rules && watch.History == _records.Of(id)))
        {
            return machine is null ? null : watch;
        }

        var open = await db.Set<Alert>()
            .AsNoTracking()
            .Where(alert => alert.Machine == id && alert.EndedAt == null && alert.OpenKey == null)
            .OrderBy(alert => alert.Id)
            .ToListAsync(cancel);

        // A low zero takes a run with an empty hook to learn, and the next lift may come before that.
        var counted = watch is null ? await db.TotalsAsync(id, cancel) : null;
        var history = _records.Of(id);
        return _watches[id] = new MachineWatch(machine, _rules, open, history, motion =>
            watch?.TraitsOf(motion) ?? counted?.Under(machine).FindMotion(motion.Id)?.Traits
        );
    }

    private async Task SaveAsync(MonitorDb db, long now, CancellationToken cancel)
    {
        while (_unsaved.Count > 0)
        {
            // Another process may be looking at the same samples, and must find this one's alert.
            await using var transaction = await db.BeginExclusiveAsync(nameof(EventWatcher), cancel);
            try
            {
                foreach (var (machine, episode) in _unsaved)
                {
                    await RecordAsync(db, machine, episode, now, cancel);
                    await db.SaveChangesAsync(cancel);
                    db.ChangeTracker.Clear();
                }

                await transaction.CommitAsync(cancel);
                _unsaved.Clear();
            }
            catch (DbUpdateConcurrencyException)
            {
                // Somebody has acknowledged or shelved it meanwhile.
                db.ChangeTracker.Clear();
            }
        }
    }

    private async Task RecordAsync(MonitorDb db, string machine, Episode episode, long now, CancellationToken cancel)
    {
        var rule = episode.Rule;
        var ids = catalog.Find(machine)?.Machine.Lineage.Ids.All(episode.Motion.Id) ?? [episode.Motion.Id];
        var subject = ids[^1];
        var alert = await db.Set<Alert>()
            .Where(one =>
                one.Machine == machine
                && one.Rule == rule.Name
                && ids.Contains(one.Subject)
                && one.StartedAt <= episode.Last + SameEventMs
                && (one.LastAt >= episode.Start - SameEventMs || one.EndedAt == null)
            )
            .OrderByDescending(one => one.LastAt)
            .ThenByDescending(one => one.Id)
            .FirstOrDefaultAsync(cancel);

        // What happened before a retirement still raises its alert, however late it comes.
        var newsFrom = alert is null ? episode.Start : episode.Last;
        if (await db.Retired().AnyAsync(one => one.Machine == machine && one.From <= newsFrom, cancel))
        {
            return;
        }

        if (alert is null || (alert.State == AlertState.Closed && episode.Start > alert.LastAt))
        {
            if (
                rule == Rule.Overload
                && await db.Set<LoadTest>()
                    .AnyAsync(
                        test =>
                            test.Machine == machine
                            && test.From <= episode.Start
                            && episode.Last <= test.To
                            && episode.Peak <= test.UpToPercent,
                        cancel
                    )
            )
            {
                return;
            }

            alert = await db.RaiseAsync(
                new Alert
                {
                    Machine = machine,
                    Subject = subject,
                    Rule = rule.Name,
                    Severity = _rules.For(rule, machine, subject).Severity,
                    Detail = "",
                    Peak = episode.Peak,
                    StartedAt = episode.Start,
                    LastAt = episode.Last,
                    RaisedAt = now,
                    Late = now - episode.Last > LateMs,
                },
                cancel
            );
        }

        if (episode.Peak > WorseBy * alert.Peak && alert.AcknowledgedAt is not null)
        {
            (alert.AcknowledgedAt, alert.AcknowledgedBy, alert.SignedOffAt, alert.SignedOffBy) = (
                null,
                null,
                null,
                null
            );
            alert.Note(AlertChange.Renewed, now);
        }

        if (episode.Last >= alert.LastAt && (alert.State != AlertState.Closed || episode.Last > alert.LastAt))
        {
            // A wavering event would fill its history with ends.
            if (
                !episode.Lasts
                && alert.EndedAt is null
                && !await db.Set<AlertEntry>()
                    .AnyAsync(entry => entry.AlertId == alert.Id && entry.Change == AlertChange.Ended, cancel)
            )
            {
                alert.Note(AlertChange.Ended, now);
            }

            (alert.LastAt, alert.EndedAt) = (episode.Last, episode.Lasts ? null : episode.Last);
        }

        (alert.StartedAt, alert.Peak) = (
            Math.Min(alert.StartedAt, episode.Start),
            episode.Peak > alert.Peak ? episode.Peak : alert.Peak
        );
        alert.Detail = EpisodeText.Of(alert, episode.Motion);
        alert.Settle(now);
    }
}
