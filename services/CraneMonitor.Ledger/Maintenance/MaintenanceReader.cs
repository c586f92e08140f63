using CraneMonitor.Ledger.Reading;
using CraneMonitor.Life.Components.Ropes;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Pass;
using CraneMonitor.Storage;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Machines;
using CraneMonitor.Storage.Maintenance;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Ledger.Maintenance;

public sealed record RecordView(
    long Id,
    string Machine,
    string Subject,
    DateTimeOffset At,
    Work Work,
    string DoneBy,
    string Note,
    DateTimeOffset EnteredAt,
    string EnteredBy,
    DateTimeOffset? UndoneAt,
    string? UndoneBy,
    string? UndoReason
)
{
    public static RecordView Of(MaintenanceRecord record) =>
        new(
            record.Id,
            record.Machine,
            record.Subject,
            DateTimeOffset.FromUnixTimeMilliseconds(record.At),
            record.Read().Work,
            record.DoneBy,
            record.Note,
            DateTimeOffset.FromUnixTimeMilliseconds(record.EnteredAt),
            record.EnteredBy,
            record.UndoneAt is { } undone ? DateTimeOffset.FromUnixTimeMilliseconds(undone) : null,
            record.UndoneBy,
            record.UndoReason
        );

    /// <summary>As the standstill that the pass takes it for.</summary>
    internal static RecordView Of(MachineRetirement retirement)
    {
        var record = retirement.Read();
        var at = DateTimeOffset.FromUnixTimeMilliseconds(record.At);
        var note = $"Retired: {retirement.Reason}";
        var by = retirement.By;
        return new(record.Id, retirement.Machine, record.Subject, at, record.Work, by, note, at, by, null, null, null);
    }
}

/// <summary>One physical part in a place, from fitting to removal.</summary>
/// <param name="Record">The id of the record that began it; 0 for the part that was there from the start.</param>
/// <param name="Estimated">Only for the part in place. The others' gaps are not in their figures.</param>
/// <param name="WornOut">It was removed because it had reached its discard criteria.</param>
public sealed record Installation(
    long Record,
    DateTimeOffset? Fitted,
    DateTimeOffset? Removed,
    string? PartNumber,
    string? SerialNumber,
    double? EarlierUse,
    double Consumed,
    double Estimated,
    double? LifeFactor,
    bool WornOut
);

public sealed record InspectionDue(
    long Plan,
    string Machine,
    string Subject,
    string Name,
    int EveryDays,
    DateOnly? LastDone,
    DateOnly Due
);

/// <param name="Ropes">How many worn-out ropes it rests on.</param>
public sealed record LifeFactorSuggestion(double Suggested, double Current, int Ropes);

public sealed class MaintenanceReader(IDbContextFactory<MonitorDb> databases, LedgerReader ledger, Plant plant)
{
    // The next rope should be flagged as overdue a little before the worst of its forerunners wore out.
    private const double Margin = 0.9;

    /// <summary>Undone ones too, newest first.</summary>
    /// <param name="subject">Null for all of the machine's.</param>
    public async Task<IReadOnlyList<RecordView>> RecordsAsync(
        string machine,
        string? subject = null,
        CancellationToken cancel = default
    )
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        var ids = ledger.IdsOf(machine);
        var subjects = ids.All(subject ?? "");
        var records = await db.Set<MaintenanceRecord>()
            .AsNoTracking()
            .Where(record => record.Machine == machine && (subject == null || subjects.Contains(record.Subject)))
            .OrderByDescending(record => record.At)
            .ThenByDescending(record => record.Id)
            .ToListAsync(cancel);
        return records.ConvertAll(record => RecordView.Of(record) with { Subject = ids.Current(record.Subject) });
    }

    /// <summary>Oldest first, so the last is the part in place. Empty if there is no such component.</summary>
    public async Task<IReadOnlyList<Installation>> InstallationsAsync(
        string machine,
        string component,
        CancellationToken cancel = default
    ) => await ledger.MachineAsync(machine, cancel) is { } view ? Installations(view, component) : [];

    public static IReadOnlyList<Installation> Installations(MachineView view, string id)
    {
        if (view.Machine.FindComponent(id) is not { } component)
        {
            return [];
        }

        var (life, fitting, first) = (
            view.Life.Components.First(part => part.Id == component.Id),
            view.Totals.FindComponent(component.Id)?.Fitting,
            view.Totals.Motions.Min(motion => motion.Coverage?.First)
        );
        List<EndedInstallation> all = [.. fitting?.Ended ?? [], new(fitting?.Record ?? 0, life.Measured)];
        return
        [
            .. all.Select(
                (one, index) =>
                {
                    var (began, ended, inPlace) = (
                        RecordOf(one.Record),
                        index + 1 < all.Count ? RecordOf(all[index + 1].Record) : null,
                        index + 1 == all.Count
                    );
                    var (part, earlier) = (
                        began?.Work as Replacement,
                        view.History.EarlierShare(component, one.Record, first, view.Totals.FirstSample())
                    );
                    return new Installation(
                        one.Record,
                        Time(began),
                        Time(ended),
                        part?.PartNumber,
                        part?.SerialNumber,
                        earlier,
                        inPlace ? life.Consumed : (earlier ?? 0) + one.Measured,
                        inPlace ? life.Estimated : 0,
                        part?.LifeFactor ?? (component as Rope)?.LifeFactor,
                        ended?.Work is Replacement { WornOut: true }
                            || view.History.Judge(component, one.Record)?.Verdict == Verdict.Discard
                    );
                }
            ),
        ];

        WorkDone? RecordOf(long record) => view.History.Records.FirstOrDefault(done => done.Id == record);

        static DateTimeOffset? Time(WorkDone? record) =>
            record is null ? null : DateTimeOffset.FromUnixTimeMilliseconds(record.At);
    }

    /// <summary>
    /// From the ropes that were measured through most of their life and then wore out. It is only ever offered: it applies when
    /// somebody gives it with a replacement. Null if there are none, or if they agree with the factor in use to a tenth.
    /// </summary>
    /// <param name="inPlaceIsWornOut">Counts the rope in place too, as when it is about to be replaced.</param>
    public static LifeFactorSuggestion? SuggestLifeFactor(MachineView view, string id, bool inPlaceIsWornOut = false)
    {
        var installations = Installations(view, id);
        var reached = installations
            .Where(one =>
                (one.WornOut || (inPlaceIsWornOut && one.Removed is null))
                && one is { LifeFactor: not null, Consumed: > 0 }
                && one.EarlierUse <= one.Consumed / 2
            )
            .Select(one => one.Consumed * one.LifeFactor!.Value)
            .ToList();
        if (reached.Count == 0 || installations[^1].LifeFactor is not { } current)
        {
            return null;
        }

        // Shortened at once, and lengthened by at most half at a time.
        var suggested = Math.Clamp(Math.Round(Math.Min(Margin * reached.Min(), 1.5 * current), 3), 0.001, 5);
        return Math.Abs(reached.Min() / current - 1) <= 0.1 ? null : new(suggested, current, reached.Count);
    }

    /// <summary>Soonest first.</summary>
    /// <param name="machine">Null for all that are in service.</param>
    public async Task<IReadOnlyList<InspectionDue>> InspectionsAsync(
        string? machine = null,
        CancellationToken cancel = default
    )
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        var retired = db.Retired().Select(retirement => retirement.Machine);
        var plans = await db.Set<InspectionPlan>()
            .AsNoTracking()
            .Where(plan => !plan.Ended && (machine == null || plan.Machine == machine))
            .Where(plan => machine != null || !retired.Contains(plan.Machine))
            .OrderBy(plan => plan.Id)
            .ToListAsync(cancel);
        var lastDone = await db.Set<MaintenanceRecord>()
            .Where(record =>
                record.Plan != null && record.UndoneAt == null && (machine == null || record.Machine == machine)
            )
            .GroupBy(record => record.Plan!.Value)
            .Select(done => new { done.Key, At = done.Max(record => record.At) })
            .ToDictionaryAsync(done => done.Key, done => PlantDays.DayOf(done.At, plant.Zone), cancel);
        return [.. plans.Select(Due).OrderBy(inspection => inspection.Due)];

        InspectionDue Due(InspectionPlan plan)
        {
            DateOnly? last = lastDone.TryGetValue(plan.Id, out var day) ? day : null;
            var subject = ledger.IdsOf(plan.Machine).Current(plan.Subject);
            var due = last?.AddDays(plan.EveryDays) ?? plan.FirstDue;
            return new(plan.Id, plan.Machine, subject, plan.Name, plan.EveryDays, last, due);
        }
    }
}
