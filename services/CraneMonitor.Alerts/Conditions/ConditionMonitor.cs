using CraneMonitor.Alerts.LifeCycle;
using CraneMonitor.Alerts.Rules;
using CraneMonitor.Ingest;
using CraneMonitor.Ingest.Health;
using CraneMonitor.Ledger.Maintenance;
using CraneMonitor.Ledger.Reading;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Pass;
using CraneMonitor.Storage;
using CraneMonitor.Storage.Alerts;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Ledger;
using CraneMonitor.Storage.Machines;
using CraneMonitor.Storage.Telemetry;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Alerts.Conditions;

/// <summary>
/// Looks at the ledger and at CraneMonitor's own health. It runs outside Hangfire, since it must tell when the jobs
/// have stalled.
/// </summary>
internal sealed class ConditionMonitor(
    IDbContextFactory<MonitorDb> databases,
    LedgerReader ledger,
    MaintenanceReader maintenance,
    MachineCatalog catalog,
    Plant plant,
    TimeProvider clock
)
{
    // After our own downtime every gateway looks silent, until it has reconnected and its backlog is counted.
    private const long GraceMs = 120_000;

    private ConditionKeeper _machines = new(catalog);
    private ConditionKeeper _inbox = new(catalog);
    private long? _blindUntil;
    private (long Id, long Since) _oldestMark;

    /// <summary>When a look at the machines last succeeded.</summary>
    public DateTimeOffset? LookedAt { get; private set; }

    /// <summary>At the last look, an overload or a spent part would not have been found.</summary>
    public bool AreAlertsBlocked { get; private set; }

    public async Task LookAtMachinesAsync(CancellationToken cancel = default)
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        var (now, rules) = (clock.GetUtcNow().ToUnixTimeMilliseconds(), await RuleBook.ReadAsync(db, cancel));
        var machines = catalog.All;
        await db.FollowRenamesAsync(catalog, cancel);
        await WakeShelvedAsync(db, now, cancel);
        var behind = (
            await db.Set<TelemetryMark>()
                .Select(mark => new { mark.Machine, mark.Motion })
                .Distinct()
                .ToListAsync(cancel)
        )
            .Select(mark => (mark.Machine, ledger.IdsOf(mark.Machine).Current(mark.Motion)))
            .ToHashSet();
        var fleet = (await ledger.FleetAsync(cancel: cancel)).ToDictionary(view => view.Machine.Id);
        var stalled = await StalledAsync(db, now, cancel);
        var ourFault = await db.Set<Alert>()
            .AnyAsync(alert => alert.OpenKey != null && alert.Rule == Rule.InboxGrowing.Name, cancel);
        _blindUntil = ourFault || _blindUntil is null ? now + GraceMs : _blindUntil;

        // Silence is not the gateway's while its samples may be waiting with us. Those of another motion always are, in
        // a busy fleet.
        bool Undecided(string rule, string machine) =>
            rule == Rule.SilentGateway.Name
            && (
                now < _blindUntil
                || (
                    fleet
                        .GetValueOrDefault(machine)
                        ?.Life.Motions.All(motion =>
                            motion.Value.Freshness != Freshness.Stale || behind.Contains((machine, motion.Key))
                        )
                    ?? false
                )
            );

        var conditions = fleet
            .Values.SelectMany(view => MachineConditions.Of(view))
            .Where(one => !Undecided(one.Rule.Name, one.Machine))
            .Concat(stalled)
            .Concat(
                MachineConditions.Of(
                    await maintenance.InspectionsAsync(cancel: cancel),
                    rules,
                    PlantDays.DayOf(now, plant.Zone)
                )
            );

        // A revision that came meanwhile may have renamed what these conditions are about.
        if (!ReferenceEquals(machines, catalog.All))
        {
            return;
        }

        await _machines.KeepAsync(db, rules, conditions, Owns, UsedPercent, now, cancel);
        LookedAt = clock.GetUtcNow();

        bool Owns(Alert alert) =>
            alert.Rule != Rule.DoNotOperate.Name
            && alert.Rule != Rule.InboxGrowing.Name
            && !(
                Undecided(alert.Rule, alert.Machine)
                && fleet.TryGetValue(alert.Machine, out var view)
                && MachineConditions.Of(view).Any(one => one.Rule == Rule.SilentGateway)
            );

        double? UsedPercent(string machine, string component) =>
            fleet.GetValueOrDefault(machine)?.Life.Components.FirstOrDefault(part => part.Id == component) is { } part
                ? 100 * part.Judged
                : null;
    }

    /// <summary>Another process has been looking, so how long each condition has lasted is not known here.</summary>
    public void BeginAnew()
    {
        _machines = new(catalog);
        _inbox = new(catalog);
        _blindUntil = null;
        _oldestMark = default;
    }

    public async Task LookAtInboxAsync(Processes processes, CancellationToken cancel = default)
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        var (rules, ingest) = (await RuleBook.ReadAsync(db, cancel), processes.Ingest);
        var problem = ingest.Problem("inbox", IngestStatus.BrokerName, "mapped-topics")
            ?? (ingest.Waiting > 0 ? ingest.Problem("store", "alerts") : null);
        Condition[] conditions =
            problem is not null || ingest.Waiting > rules.For(Rule.InboxGrowing, "", "").Threshold
                ?
                [
                    new(
                        Rule.InboxGrowing,
                        "",
                        "",
                        $"{(processes.TakeMessages ? $"{ingest.Waiting} messages wait." : "")} {problem}".Trim()
                    ),
                ]
                : [];
        await _inbox.KeepAsync(
            db,
            rules,
            conditions,
            alert => alert.Rule == Rule.InboxGrowing.Name,
            (_, _) => null,
            clock.GetUtcNow().ToUnixTimeMilliseconds(),
            cancel
        );
        AreAlertsBlocked = !ingest.IsReceiving || !processes.RunJobs || ingest.Problem("inbox", "alerts") is not null;
    }

    private static async Task WakeShelvedAsync(MonitorDb db, long now, CancellationToken cancel)
    {
        foreach (
            var alert in await db.Set<Alert>()
                .Where(alert => alert.State == AlertState.Shelved && alert.ShelvedUntil <= now)
                .ToListAsync(cancel)
        )
        {
            // A cause that has outlasted its shelf needs to be seen anew.
            (alert.AcknowledgedAt, alert.AcknowledgedBy, alert.ShelvedUntil) = alert.EndedAt is null
                ? (null, null, null)
                : (alert.AcknowledgedAt, alert.AcknowledgedBy, (long?)null);
            alert.Note(AlertChange.Unshelved, now);
            alert.Settle(now);
        }
    }

    // The rule's delay is what tells a job that is merely at work from one that has stalled.
    private async Task<Condition[]> StalledAsync(MonitorDb db, long now, CancellationToken cancel)
    {
        var oldest = await db.Set<TelemetryMark>()
            .OrderBy(mark => mark.Id)
            .Select(mark => new { mark.Id, mark.Machine })
            .FirstOrDefaultAsync(cancel);
        _oldestMark = oldest?.Id == _oldestMark.Id ? _oldestMark : (oldest?.Id ?? 0, now);
        var failed = await db.Set<LedgerHead>()
            .Where(head => head.Failure != null)
            .OrderBy(head => head.Machine)
            .Select(head => new { head.Machine, head.Failure })
            .ToListAsync(cancel);
        if (failed is [var first, .. var others])
        {
            var more = others.Count > 0 ? $" and {others.Count} more" : "";
            var detail = $"The ledger of {first.Machine}{more} cannot be updated: {first.Failure}";
            return [new(Rule.LedgerStalled, "", "", detail)];
        }

        if (oldest is null || now <= _oldestMark.Since)
        {
            return [];
        }

        var waiting = $"Samples of {oldest.Machine} are stored, and no job has counted them.";
        return [new(Rule.LedgerStalled, "", "", waiting)];
    }
}
