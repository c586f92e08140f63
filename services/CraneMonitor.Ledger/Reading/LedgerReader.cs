using System.Collections.Concurrent;
using CraneMonitor.Ledger.Maintenance;
using CraneMonitor.Ledger.Revisions;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Revisions;
using CraneMonitor.Storage;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Ledger;
using CraneMonitor.Storage.Machines;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Ledger.Reading;

/// <summary>Reads the ledger, and assesses it as of now. It works beside a running server, in any process.</summary>
public sealed class LedgerReader(
    IDbContextFactory<MonitorDb> databases,
    MachineCatalog catalog,
    Plant plant,
    TimeProvider clock
)
{
    private static readonly Head Empty = new(
        -1,
        -1,
        0,
        LifeMethod.Method,
        new([], []),
        new Dictionary<string, RecentUse>(),
        null,
        ServiceHistory.None
    );
    private static readonly TimeSpan LongestView = TimeSpan.FromSeconds(30);

    private readonly ConcurrentDictionary<string, MachineView> _views = [];
    private readonly ConcurrentDictionary<string, Head> _heads = [];

    /// <summary>
    /// Every machine in service, in order of id. The design figures at the highest load are left out unless asked for.
    /// </summary>
    public Task<IReadOnlyList<MachineView>> FleetAsync(bool withChecks = false, CancellationToken cancel = default) =>
        ListAsync(areRetired: false, withChecks, cancel);

    /// <summary>Likewise the retired ones.</summary>
    internal Task<IReadOnlyList<MachineView>> RetiredAsync(
        bool withChecks = false,
        CancellationToken cancel = default
    ) => ListAsync(areRetired: true, withChecks, cancel);

    /// <summary>Null if there is no such machine.</summary>
    public async Task<MachineView?> MachineAsync(string id, CancellationToken cancel = default)
    {
        if (catalog.Find(id) is not { } entry)
        {
            return null;
        }

        await RefreshAsync(id, cancel);
        var marks = await MarksAsync(cancel);
        var retired = await RetiredMarks.ReadAsync(databases, cancel);
        return retired.LayOver(marks.LayOver(View(entry, withChecks: true)));
    }

    /// <summary>A point for each day that had samples, oldest first.</summary>
    public async Task<IReadOnlyList<LifePoint>> HistoryAsync(
        MachineView view,
        ComponentLife part,
        CancellationToken cancel = default
    )
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        var (machine, open, installations) = (
            view.Machine.Id,
            OpenDay(view),
            MaintenanceReader.Installations(view, part.Id)
        );
        var earlier = installations.ToDictionary(one => one.Record, one => one.EarlierUse ?? 0);
        var rows = await db.Set<PartDay>()
            .Where(row => row.Machine == machine && row.Component == part.Id && row.Day < open)
            .OrderBy(row => row.Day)
            .Select(row => new
            {
                row.Day,
                row.Measured,
                row.Installation,
            })
            .ToListAsync(cancel);
        return open is null
            ? []
            :
            [
                .. rows.Select(row => new LifePoint(
                    row.Day,
                    earlier.GetValueOrDefault(row.Installation) + row.Measured,
                    row.Installation
                )),
                new LifePoint(open.Value, (part.EarlierUse ?? 0) + part.Measured, installations[^1].Record),
            ];
    }

    /// <summary>The highest measured load of each hour that had one, on the days from <paramref name="from"/> to <paramref name="to"/>. They outlast the raw telemetry.</summary>
    public async Task<IReadOnlyList<HourPeak>> HourPeaksAsync(
        MachineView view,
        string motion,
        DateOnly from,
        DateOnly to,
        CancellationToken cancel = default
    )
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        var machine = view.Machine.Id;
        var rows = await db.Set<MotionDay>()
            .Where(row => row.Machine == machine && row.Motion == motion && row.Day >= from && row.Day <= to)
            .Select(row => new { row.Day, row.HourPeaks })
            .ToListAsync(cancel);
        var recent = view.Totals.FindMotion(motion)
            ?.HourPeaks.Where(hour => PlantDays.DayOf(hour.Start, plant.Zone) is var day && day >= from && day <= to)
            ?? [];
        return
        [
            .. rows.SelectMany(row =>
                    LedgerRows
                        .HoursOf(row.Day, plant.Zone)
                        .Zip(row.HourPeaks, (start, load) => new HourPeak(start, load))
                )
                .Concat(recent)
                .Where(hour => hour.LoadKg >= 0)
                .GroupBy(hour => hour.Start, (_, same) => same.MaxBy(hour => hour.LoadKg))
                .OrderBy(hour => hour.Start),
        ];
    }

    /// <summary>For each motion and each day from <paramref name="from"/> on that had samples or a gap, oldest first.</summary>
    public async Task<IReadOnlyList<MotionUse>> UseByDayAsync(
        MachineView view,
        DateOnly from,
        CancellationToken cancel = default
    )
    {
        if (OpenDay(view) is not { } open)
        {
            return [];
        }

        await using var db = await databases.CreateDbContextAsync(cancel);
        var machine = view.Machine.Id;
        var stored = db.Set<MotionDay>().AsNoTracking().Where(row => row.Machine == machine && row.Day < open);
        var baseline = await stored.Where(row => row.Day < from).MaxAsync(row => (DateOnly?)row.Day, cancel) ?? from;
        List<MotionDay> rows =
        [
            .. await stored.Where(row => row.Day >= baseline).OrderBy(row => row.Day).ToListAsync(cancel),
            .. view.Totals.Motions.Select(motion => LedgerRows.Of(machine, open, motion, plant.Zone)),
        ];
        var gaps = new OpenGaps(view.Machine, plant.Zone, view.History, clock.GetUtcNow().ToUnixTimeMilliseconds());
        return
        [
            .. rows.GroupBy(row => row.Motion)
                .SelectMany(motion => MotionUse.ByDay([.. motion], gaps))
                .Where(use => use.Day >= from)
                .OrderBy(use => use.Day),
        ];
    }

    /// <summary>Null for a part that is no rope, or before the first run.</summary>
    public async Task<RopeMap?> RopeMapAsync(string machine, string component, CancellationToken cancel = default)
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        var maps = await db.Set<LedgerHead>()
            .Where(head => head.Machine == machine)
            .Select(head => head.RopeMaps)
            .SingleOrDefaultAsync(cancel);
        return StoredRopeMaps.Read(maps, IdsOf(machine).Current(component));
    }

    internal Identities IdsOf(string machine) => catalog.Find(machine)?.Machine.Lineage.Ids ?? Identities.None;

    // Time alone changes nothing quickly, except that a live motion turns stale at the end of its gap time.
    private static TimeSpan ViewLasts(MachineView view) =>
        view
            .Machine.Motions.Select(motion =>
                view.Life.Motions[motion.Id] is { Freshness: Freshness.Live, LastSample: { } last }
                    ? last.AddMilliseconds(motion.Rules.GapMs) - view.Life.AsOf!.Value
                    : LongestView
            )
            .Append(LongestView)
            .Min();

    private async Task<SafetyMarks> MarksAsync(CancellationToken cancel)
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        return await SafetyMarks.ReadAsync(db, catalog, cancel);
    }

    private async Task<IReadOnlyList<MachineView>> ListAsync(bool areRetired, bool withChecks, CancellationToken cancel)
    {
        var retired = await RetiredMarks.ReadAsync(databases, cancel);
        var entries = catalog.All.Where(entry => retired.Has(entry.Machine.Id) == areRetired).ToList();
        if (entries.Count == 0)
        {
            return [];
        }

        await RefreshAsync(null, cancel);
        var marks = await MarksAsync(cancel);
        var views = entries.Select(entry => withChecks ? View(entry, withChecks) : RecentView(entry));
        return [.. views.Select(marks.LayOver).Select(retired.LayOver)];
    }

    private DateOnly? OpenDay(MachineView view) =>
        view.Totals.LastSample() is { } last ? PlantDays.DayOf(last, plant.Zone) : null;

    // The dashboard and the alerts both read the whole fleet every few seconds, and most of it has not changed.
    private MachineView RecentView(CatalogEntry entry)
    {
        var (id, now) = (entry.Machine.Id, clock.GetUtcNow());
        var isCurrent =
            _views.TryGetValue(id, out var view)
            && view.Machine == entry.Machine
            && view.Version == _heads.GetValueOrDefault(id, Empty).Version
            && view.Life.AsOf <= now
            && now - view.Life.AsOf < ViewLasts(view);
        return isCurrent ? view! : _views[id] = View(entry, withChecks: false);
    }

    private static string? DoubtOf(Head head, CatalogEntry entry) =>
        head switch
        {
            { Failure: not null } => $"Its ledger is not being updated: {head.Failure}",
            { Revision: 0 } => null,
            _ when head.Revision < entry.Revision.Number =>
                "Its machine file has changed, and the figures are being worked out again.",
            { Method: < LifeMethod.Method } =>
                "The rules of counting have changed with this version, and the figures are being worked out again.",
            _ => null,
        };

    private MachineView View(CatalogEntry entry, bool withChecks)
    {
        var head = _heads.GetValueOrDefault(entry.Machine.Id, Empty);
        var machine = entry.Machine;

        // The ledger may not have taken up a rename yet.
        var totals = head.Totals.Under(machine);
        var history = head.History.Under(machine);
        var assessor = new LifeAssessor(
            machine,
            totals,
            clock.GetUtcNow().ToUnixTimeMilliseconds(),
            plant.Zone,
            history
        )
        {
            Doubt = DoubtOf(head, entry),
        };
        var life = assessor.Document(head.RecentUse, withChecks) with
        {
            Revision = head.Revision == 0 ? entry.Revision.Number : head.Revision,
            Simulated = plant.IsSimulated,
            LeftBehind = LeftBehind.Of(machine, history, head.Effects, totals),
        };
        return new(machine, life, totals, head.Version) { History = history };
    }

    // Parses only the heads that have changed since they were last read.
    private async Task RefreshAsync(string? machine, CancellationToken cancel)
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        var heads = machine is null
            ? db.Set<LedgerHead>()
            : db.Set<LedgerHead>().Where(head => head.Machine == machine);
        var versions = await heads
            .Select(head => new
            {
                head.Machine,
                head.Version,
                head.DaysVersion,
            })
            .ToListAsync(cancel);
        var changed = versions
            .Where(head => _heads.GetValueOrDefault(head.Machine)?.Version != head.Version)
            .Select(head => head.Machine)
            .ToList();
        if (changed.Count == 0)
        {
            return;
        }

        var newDays = versions
            .Where(head => _heads.GetValueOrDefault(head.Machine)?.DaysVersion != head.DaysVersion)
            .Select(head => head.Machine)
            .ToList();
        var histories = await db.HistoriesAsync(changed, cancel);
        var rows = heads
            .Where(head => EF.Parameter(changed).Contains(head.Machine))
            .Select(head => new
            {
                head.Machine,
                head.Version,
                head.DaysVersion,
                head.Revision,
                head.Method,
                head.Totals,
                RecentUse = EF.Parameter(newDays).Contains(head.Machine) ? head.RecentUse : null,
                head.Failure,
            });
        foreach (var row in await rows.ToListAsync(cancel))
        {
            var known = _heads.GetValueOrDefault(row.Machine, Empty);
            var hasNewEffect = row.Revision > 1 && row.Revision != known.Revision;
            _heads[row.Machine] = new(
                row.Version,
                row.RecentUse is null && row.DaysVersion > 0 ? known.DaysVersion : row.DaysVersion,
                row.Revision,
                row.Method,
                StoredJson.Read<MachineTotals>(row.Totals) ?? Empty.Totals,
                StoredJson.Read<Dictionary<string, RecentUse>>(row.RecentUse) ?? known.RecentUse,
                row.Failure,
                histories[row.Machine]
            )
            {
                Effects = hasNewEffect ? await db.EffectsAsync(row.Machine, cancel) : known.Effects,
            };
        }
    }

    private sealed record Head(
        long Version,
        long DaysVersion,
        int Revision,
        int Method,
        MachineTotals Totals,
        IReadOnlyDictionary<string, RecentUse> RecentUse,
        string? Failure,
        ServiceHistory History
    )
    {
        public Dictionary<int, RevisionEffect> Effects { get; init; } = [];
    }
}
