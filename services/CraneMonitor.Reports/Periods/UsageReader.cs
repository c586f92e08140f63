using CraneMonitor.Ledger.Jobs;
using CraneMonitor.Ledger.Maintenance;
using CraneMonitor.Ledger.Reading;
using CraneMonitor.Ledger.Revisions;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Pass;
using CraneMonitor.Storage;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Ledger;
using CraneMonitor.Storage.Machines;
using CraneMonitor.Storage.Telemetry;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Reports.Periods;

/// <summary>Reads a period from the ledger. It works beside a running server.</summary>
internal sealed class UsageReader(
    IDbContextFactory<MonitorDb> databases,
    MachineCatalog catalog,
    LedgerReader ledger,
    LedgerUpdater updater,
    MaintenanceReader maintenance,
    HistoryReader history,
    Plant plant,
    TimeProvider clock
)
{
    // A working machine always has its last seconds waiting.
    private const long UsualLagMs = 60_000;
    private const int MostTraces = 12;

    /// <summary>The period runs from the first day with data to today, unless given.</summary>
    /// <param name="catchUp">First counts the samples that the ledger has yet to take.</param>
    public async Task<ReportScope> ScopeAsync(
        string? machine,
        DateOnly? from,
        DateOnly? to,
        string by,
        bool catchUp,
        CancellationToken cancel
    )
    {
        List<string> ids = [.. catalog.All.Select(entry => entry.Machine.Id)];
        ids =
            machine is null ? ids
            : ids.Contains(machine) ? [machine]
            : throw catalog.NoSuchMachine(machine);
        _ = (from ?? to) is { } given ? new Period(given, to ?? given, plant.Zone).Checked() : null;
        await using var db = await databases.CreateDbContextAsync(cancel);
        var heads = db.Set<LedgerHead>().Where(head => machine == null || head.Machine == machine);

        // A command may run without the server's settings. It then goes by the ledger's zone, and must not rebuild it in another.
        var cutIn = await heads
            .Where(head => head.Zone != "")
            .OrderByDescending(head => head.UpdatedAt)
            .Select(head => head.Zone)
            .FirstOrDefaultAsync(cancel);
        var zone =
            cutIn is not null && cutIn != plant.Zone.Id && TimeZoneInfo.TryFindSystemTimeZoneById(cutIn, out var other)
                ? other
                : plant.Zone;
        foreach (var id in catchUp && (cutIn ?? plant.Zone.Id) == plant.Zone.Id ? ids : [])
        {
            await CatchUpAsync(id, cancel);
        }

        var now = clock.GetUtcNow();
        var last = to
            ?? PlantDays.DayOf(
                Math.Max(now.ToUnixTimeMilliseconds(), await heads.MaxAsync(head => head.LastSample, cancel) ?? 0),
                zone
            );
        var first = from
            ?? new[]
            {
                last,
                await heads.MinAsync(
                    head =>
                        db.Set<MotionDay>().Where(row => row.Machine == head.Machine).Min(row => (DateOnly?)row.Day),
                    cancel
                ),
                await heads.MinAsync(head => head.LastSample, cancel) is { } sample
                    ? PlantDays.DayOf(sample, zone)
                    : null,
            }
                .Min()!
                .Value;
        var period = new Period(first, last, zone).Checked();
        var retired = machine is null ? await db.RetiredThroughoutAsync(period.Start, period.End, cancel) : [];
        return new(
            machine,
            [.. ids.Except(retired)],
            period,
            plant,
            now,
            by,
            [
                .. catalog
                    .Unreadable.Keys.Where(_ => machine is null)
                    .Select(id => $"{id} is left out, because its machine file cannot be read."),
            ]
        );
    }

    public async Task<MachineView> ViewAsync(string id, CancellationToken cancel) =>
        await ledger.MachineAsync(id, cancel) ?? throw catalog.NoSuchMachine(id);

    public async Task<MachineUsage> ReadAsync(ReportScope scope, string id, bool byDay, CancellationToken cancel)
    {
        var view = await ViewAsync(id, cancel);
        return await ReadAsync(scope, view, view.Totals, byDay, cancel);
    }

    /// <param name="openDay">The totals of the last day, which has no rows yet.</param>
    public async Task<MachineUsage> ReadAsync(
        ReportScope scope,
        MachineView view,
        MachineTotals openDay,
        bool byDay,
        CancellationToken cancel
    )
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        var (id, period, now) = (view.Machine.Id, scope.Period, scope.AsOf.ToUnixTimeMilliseconds());
        var (totals, daysWithData) = await TotalsAsync(db, view, openDay, period, now, byDay, cancel);
        var total = totals.Between(period.From, period.To);
        var behind = await BehindAsync(db, id, period, now, cancel);
        var (standingBan, safetyNotes) = await SafetyHistory.NotesAsync(db, id, period, cancel);
        Dictionary<string, RopeMap> maps = [];
        foreach (var rope in view.Machine.Components.Where(part => byDay && part.Kind == "rope"))
        {
            maps[rope.Id] = await ledger.RopeMapAsync(id, rope.Id, cancel) ?? new(0, []);
        }

        var records = (await maintenance.RecordsAsync(id, cancel: cancel)).Reverse().ToList();
        var corrections = records.FindAll(record => DataNotes.Corrects(record, period));
        var signalDoubts = DataNotes.DoubtsIn(view, period);
        var revisions = (await RevisionNote.AllAsync(db, id, view.Machine, cancel)).FindAll(note => note.IsReported);
        List<string> doubts =
        [
            .. RetirementNotes.Of(view.Life.Retired, await db.RetirementsAsync([id], cancel), period),
            .. view.Life.LeftBehind.Where(part => part.WasNotOk()).Select(part => part.Sentence()),
            .. DataNotes.Sentences(view, period, signalDoubts, corrections),
            .. Doubts.Of(view, period, total, daysWithData, now),
        ];
        return new(
            id,
            view.Machine.Name,
            view.Life.Revision ?? 0,
            total,
            total.Motions.ToDictionary(motion => motion.Key, motion => period.ShareOfTime(motion.Value.ObservedH, now)),
            [.. doubts.Prepend(behind).OfType<string>()],
            [.. view.Life.Components.Order(Urgency.MostFirst)],
            [.. WorkingPeriodAccount.Of(view, totals, period, now)],
            await SafetyHistory.OverloadsAsync(db, id, period, cancel),
            records.FindAll(record => period.Contains(record.At.ToUnixTimeMilliseconds())),
            byDay ? totals.ByDay(period.From, period.To) : []
        )
        {
            View = view,
            SignalDoubts = signalDoubts,
            Corrections = corrections,
            Revisions = revisions,
            LeftBehind = view.Life.LeftBehind,
            Behind = behind,
            RopeMaps = maps,
            Inspections = await maintenance.InspectionsAsync(id, cancel),
            SafetyNotes = safetyNotes,
            StandingBan = standingBan,
        };
    }

    /// <summary>Adds the stretches of trace that a dossier draws.</summary>
    public async Task<MachineUsage> WithTracesAsync(MachineUsage usage, CancellationToken cancel)
    {
        List<MotionHistory> traces = [];
        foreach (var doubt in usage.SignalDoubts.Take(MostTraces))
        {
            traces.Add(await history.TraceAsync(usage.View, doubt, cancel));
            if (traces[^1].Source == HistorySource.StoreUnavailable)
            {
                // Each further read would wait as long.
                break;
            }
        }

        return usage with
        {
            Traces = traces,
        };
    }

    private static async Task<(RunningTotals Totals, int DaysWithData)> TotalsAsync(
        MonitorDb db,
        MachineView view,
        MachineTotals head,
        Period period,
        long now,
        bool byDay,
        CancellationToken cancel
    )
    {
        var (id, totals) = (
            view.Machine.Id,
            new RunningTotals(view.Machine, new OpenGaps(view.Machine, period.Zone, view.History, now))
        );
        if (view.Totals.LastSample() is not { } last)
        {
            return (totals, 0);
        }

        var open = PlantDays.DayOf(last, period.Zone);
        var closed = await db.Set<MotionDay>()
            .Where(row => row.Machine == id && row.Day < open && row.Day <= period.To)
            .Select(row => row.Day)
            .Distinct()
            .OrderBy(day => day)
            .ToListAsync(cancel);
        var inside = closed.FindAll(day => day >= period.From);
        List<DateOnly> wanted =
        [
            closed.FindLast(day => day < period.From),
            .. byDay ? inside : period.Years().Select(year => inside.FindLast(day => day <= year.To)),
        ];
        (
            await db.Set<MotionDay>()
                .AsNoTracking()
                .Where(row => row.Machine == id && EF.Parameter(wanted).Contains(row.Day))
                .ToListAsync(cancel)
        ).ForEach(totals.Set);
        var parts = db.Set<PartDay>()
            .Where(row => row.Machine == id && EF.Parameter(wanted).Contains(row.Day))
            .Select(row => new
            {
                row.Day,
                row.Component,
                row.Installation,
                row.Measured,
                row.Lifetime,
            });
        (await parts.ToListAsync(cancel)).ForEach(row =>
            totals.Set(row.Day, row.Component, new(row.Installation, row.Measured, row.Lifetime))
        );
        totals.Set(open, head);
        return (totals, inside.Count + (period.Contains(last) ? 1 : 0));
    }

    private async Task CatchUpAsync(string id, CancellationToken cancel)
    {
        try
        {
            await updater.UpdateAsync(id, cancel);
        }
        catch (Exception) when (!cancel.IsCancellationRequested)
        {
            // As when InfluxDB is down. The work stays marked, so the report says that the ledger is behind.
        }
    }

    private async Task<string?> BehindAsync(MonitorDb db, string id, Period period, long now, CancellationToken cancel)
    {
        var head = await db.Set<LedgerHead>()
            .Where(row => row.Machine == id && row.Revision != 0)
            .Select(row => new
            {
                row.Revision,
                row.Method,
                row.Zone,
                row.RebuildBy,
                row.Failure,
            })
            .SingleOrDefaultAsync(cancel);
        var before = Math.Min(period.End, now - UsualLagMs);
        var cause = head?.Failure
            ?? (
                head is not null
                && (
                    head.Revision != catalog.Find(id)?.Revision.Number
                    || head.Method < LifeMethod.Method
                    || head.Zone != period.Zone.Id
                    || head.RebuildBy is not null
                )
                    ? "It has yet to be worked out again after a change."
                : await db.Set<TelemetryMark>().AnyAsync(mark => mark.Machine == id && mark.From < before, cancel)
                    ? "It has yet to count some samples or records."
                : null
            );
        return cause is null ? null : $"The ledger is behind, so these figures may be too low. {cause}";
    }
}
