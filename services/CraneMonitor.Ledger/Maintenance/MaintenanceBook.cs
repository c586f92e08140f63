using CraneMonitor.Access;
using CraneMonitor.Ledger.Revisions;
using CraneMonitor.Life;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Storage.Audit;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Ledger;
using CraneMonitor.Storage.Machines;
using CraneMonitor.Storage.Maintenance;
using CraneMonitor.Storage.Telemetry;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Ledger.Maintenance;

/// <param name="Subject">A component's id; a motion's for a calibration or a correction; null for all.</param>
/// <param name="At">When it was done. Now unless given.</param>
/// <param name="DoneBy">Whoever records it, unless given.</param>
public sealed record NewRecord(
    string? Subject,
    Work Work,
    DateTimeOffset? At = null,
    string? DoneBy = null,
    string? Note = null
);

/// <summary>Records and undoes maintenance. Each change marks the ledger from the time that it touches, so the jobs work that out again.</summary>
public sealed class MaintenanceBook(
    IDbContextFactory<MonitorDb> databases,
    MachineCatalog catalog,
    MaintenanceReader reader,
    TimeProvider clock
)
{
    private const int LongestNote = 4000;
    private const long ClockToleranceMs = 300_000;

    private readonly ITelemetryStore? _store;

    /// <param name="store">Lets it hold a shift of the clock against the samples.</param>
    public MaintenanceBook(
        IDbContextFactory<MonitorDb> databases,
        MachineCatalog catalog,
        MaintenanceReader reader,
        TimeProvider clock,
        ITelemetryStore store
    )
        : this(databases, catalog, reader, clock) => _store = store;

    private long Now => clock.GetUtcNow().ToUnixTimeMilliseconds();

    public Task<RecordView> RecordAsync(
        Actor actor,
        string machine,
        NewRecord entry,
        CancellationToken cancel = default
    ) => RecordAsync(actor, machine, entry, otherType: null, cancel);

    /// <param name="otherType">Of the part that is fitted. Its revision and the record are stored together.</param>
    internal async Task<RecordView> RecordAsync(
        Actor actor,
        string machine,
        NewRecord entry,
        TypeChange? otherType,
        CancellationToken cancel
    )
    {
        // Inspections are also a safety officer's to record.
        actor.Require(
            entry?.Work is Inspection && actor.Can(Permission.SignOffSafety)
                ? Permission.SignOffSafety
                : Permission.RecordMaintenance
        );
        var known = catalog.Find(machine)?.Machine ?? throw catalog.NoSuchMachine(machine);
        var at = entry?.At?.ToUnixTimeMilliseconds() ?? Now;
        if (
            entry?.Work is null
            || at < 0
            || at > Now + ClockToleranceMs
            || entry.Note?.Length > LongestNote
            || entry.DoneBy?.Length > 200
        )
        {
            throw new InputException(
                entry?.Work is null
                    ? "Say what work was done."
                    : $"Work is recorded once it is done, with a note of up to {LongestNote} characters. Check its time and its texts."
            );
        }

        if (entry.Work.IsAboutData() && string.IsNullOrWhiteSpace(entry.Note))
        {
            throw new InputException("Give the reason, as the record's note. Reports list it with the correction.");
        }

        await using var db = await databases.CreateDbContextAsync(cancel);
        var done = new WorkDone(0, known.CurrentId(entry.Subject ?? ""), Math.Min(at, Now), entry.Work);
        WorkRules.Check(known, done, ServiceHistory.None);
        await CheckLandingAsync(db, known, done, cancel);
        var work = await CompleteAsync(db, known, done, cancel);
        var draft = otherType?.Draft(catalog.Find(machine)!, done.Subject, done.At, actor.Name);

        // Only now, since completing it reads through other connections.
        await using var transaction = await db.BeginExclusiveAsync(nameof(MaintenanceBook), cancel);
        var history = (await db.HistoriesAsync([machine], cancel))[machine].Under(known);
        WorkRules.Check(known, done, history);
        CorrectionRules.Check(known, done, history, clock.GetUtcNow());
        done = done with { Work = work };
        var revision = await StageAsync(db, draft, cancel);
        var record = new MaintenanceRecord
        {
            Machine = machine,
            Subject = done.Subject,
            At = done.At,
            Work = StoredWork.Write(done.Work),
            Plan = (done.Work as Inspection)?.Plan,
            DoneBy = string.IsNullOrWhiteSpace(entry.DoneBy) ? actor.Name : entry.DoneBy.Trim(),
            Note = entry.Note?.Trim() ?? "",
            EnteredAt = revision?.SavedAt ?? Now,
            EnteredBy = actor.Name,
        };
        db.Add(record);
        await SaveAsync(db, actor, "maintenance.record", record, cancel);
        await transaction.CommitAsync(cancel);
        await TakeUpAsync(revision);
        return RecordView.Of(record);
    }

    /// <summary>Also takes back a type that the record fitted, unless later work rests on it.</summary>
    public async Task<RecordView> UndoAsync(Actor actor, long id, string? reason, CancellationToken cancel = default)
    {
        actor.Require(Permission.RecordMaintenance);
        await using var db = await databases.CreateDbContextAsync(cancel);
        await using var transaction = await db.BeginExclusiveAsync(nameof(MaintenanceBook), cancel);
        var record = await db.Set<MaintenanceRecord>().FindAsync([id], cancel)
            ?? throw new InputException($"There is no maintenance record {id}.");
        (record.UndoneAt, record.UndoneBy, record.UndoReason) =
            record.UndoneAt is not null ? throw new InputException($"{record.UndoneBy} has undone it already.")
            : reason?.Length > LongestNote
                ? throw new InputException($"The reason has more than {LongestNote} characters. Shorten it.")
            : (Now, actor.Name, reason?.Trim() ?? "");
        var fitted = await FittedType.OfAsync(db, RecordView.Of(record), actor.Name, catalog.Zone, cancel);
        var revision = await StageAsync(db, fitted?.Reversal, cancel);
        await SaveAsync(db, actor, "maintenance.undo", record, cancel);
        await transaction.CommitAsync(cancel);
        await TakeUpAsync(revision);
        return RecordView.Of(record);
    }

    /// <summary>What undoing a record would do to the part's type. Null if it has no bearing on that.</summary>
    internal async Task<FittedType?> FittedTypeAsync(RecordView record, CancellationToken cancel = default)
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        return await FittedType.OfAsync(db, record, record.EnteredBy, catalog.Zone, cancel);
    }

    /// <param name="subject">A component's id, or null for the whole machine.</param>
    public async Task<InspectionPlan> PlanAsync(
        Actor actor,
        string machine,
        string? subject,
        string? name,
        int everyDays,
        DateOnly firstDue,
        CancellationToken cancel = default
    )
    {
        actor.Require(actor.Can(Permission.SignOffSafety) ? Permission.SignOffSafety : Permission.RecordMaintenance);
        var known = catalog.Find(machine)?.Machine ?? throw catalog.NoSuchMachine(machine);
        subject = known.CurrentId(subject ?? "");
        WorkRules.Check(known, new WorkDone(0, subject, 0, new Inspection(Verdict.Sound)), ServiceHistory.None);
        if (
            name?.Trim() is not { Length: > 0 and <= 200 } title
            || everyDays is < 1 or > 3660
            || firstDue.Year is < 1970 or > 2200
        )
        {
            throw new InputException(
                "A recurring inspection needs a name of up to 200 characters, an interval of 1 to 3,660 days, and the day that it is first due."
            );
        }

        await using var db = await databases.CreateDbContextAsync(cancel);
        var plan = db.Add(
            new InspectionPlan
            {
                Machine = machine,
                Subject = subject,
                Name = title,
                EveryDays = everyDays,
                FirstDue = firstDue,
            }
        ).Entity;
        db.Audit(clock, actor.Name, "inspection.plan", machine, $"{title}, every {everyDays} days");
        await db.SaveChangesAsync(cancel);
        return plan;
    }

    public async Task EndPlanAsync(Actor actor, long id, CancellationToken cancel = default)
    {
        actor.Require(actor.Can(Permission.SignOffSafety) ? Permission.SignOffSafety : Permission.RecordMaintenance);
        await using var db = await databases.CreateDbContextAsync(cancel);
        var plan = await db.Set<InspectionPlan>().FindAsync([id], cancel)
            ?? throw new InputException($"There is no recurring inspection {id}.");
        plan.Ended = true;
        db.Audit(clock, actor.Name, "inspection.end-plan", plan.Machine, plan.Name);
        await db.SaveChangesAsync(cancel);
    }

    private async Task CheckLandingAsync(MonitorDb db, Machine machine, WorkDone done, CancellationToken cancel)
    {
        if (done.Work is ClockShift shift && _store is not null)
        {
            var history = (await db.HistoriesAsync([machine.Id], cancel))[machine.Id].Under(machine);
            CorrectionRules.Check(machine, done, history, clock.GetUtcNow());
            await new ShiftLanding(_store, machine, history).CheckAsync(shift, done.Subject, cancel);
        }
    }

    private async Task<MachineRevision?> StageAsync(MonitorDb db, RevisionDraft? draft, CancellationToken cancel) =>
        draft is null ? null : await new RevisionWriter(db, catalog.Zone, clock).StageAsync(draft, cancel);

    private Task TakeUpAsync(MachineRevision? revision) =>
        revision is null ? Task.CompletedTask : catalog.RefreshAsync(CancellationToken.None);

    // A part that is moved from another monitored place brings at least what it has used there, the estimate for gaps included.
    private async Task<Work> CompleteAsync(MonitorDb db, Machine machine, WorkDone done, CancellationToken cancel)
    {
        var subjects = machine.Lineage.Ids.All(done.Subject);
        if (
            done.Work is Inspection { Plan: { } id }
            && !await db.Set<InspectionPlan>()
                .AnyAsync(
                    plan => plan.Id == id && plan.Machine == machine.Id && subjects.Contains(plan.Subject),
                    cancel
                )
        )
        {
            throw new InputException($"There is no recurring inspection {id} for that part of this machine.");
        }

        if (done.Work is not Replacement { MovedFrom: { } from } moved)
        {
            return done.Work;
        }

        if (
            from.Split('/', 2) is not [var source, var component]
            || catalog.Find(source)?.Machine.FindComponent(component) is null
        )
        {
            // A misspelt place would otherwise make a used part a new one.
            return moved.Used > 0
                ? moved
                : throw new InputException(
                    $"'{from}' is not a monitored place. Write it as machine/motion/component, or give the use that the part brings."
                );
        }

        var installations = await reader.InstallationsAsync(source, component, cancel);
        var origin = installations.LastOrDefault(one =>
            one.Removed is not null
            && one.Removed <= DateTimeOffset.FromUnixTimeMilliseconds(done.At)
            && one.SerialNumber == (moved.SerialNumber ?? one.SerialNumber)
        ) ?? installations[^1];
        return origin.EarlierUse is null && moved.Used == 0
            ? throw new InputException(
                $"Nobody has stated the earlier use of {from}. Enter it there, or give the use that the part brings."
            )
            : moved with
            {
                Used = Math.Max(moved.Used, origin.Consumed + origin.Estimated),
            };
    }

    private async Task SaveAsync(
        MonitorDb db,
        Actor actor,
        string action,
        MaintenanceRecord record,
        CancellationToken cancel
    )
    {
        var head = await db.Set<LedgerHead>()
            .Where(one => one.Machine == record.Machine)
            .Select(one => new { one.RawFrom })
            .FirstOrDefaultAsync(cancel);
        var done = record.Read();
        var rawFrom = head?.RawFrom ?? 0;
        if (
            rawFrom > 0
            && done.ChangesFrom < rawFrom
            && !OutlastsSamples(done.Work, record.UndoneAt is not null, rawFrom)
        )
        {
            var day = DateOnly.FromDateTime(DateTimeOffset.FromUnixTimeMilliseconds(rawFrom).UtcDateTime);
            throw new InputException(
                $"The raw telemetry before {Wording.Date(day)} has expired, "
                    + "so the ledger cannot be changed before then."
            );
        }

        // Even a record that the pass has no use for makes a new version, which is how readers hear of it.
        var from = Math.Max(rawFrom, Math.Min(done.ChangesFrom ?? Now, Now));
        db.Add(
            new TelemetryMark
            {
                Machine = record.Machine,
                Motion = TelemetryMark.NoMotion,
                From = from,
                To = from,
                At = Now,
            }
        );
        db.Audit(clock, actor.Name, action, record.Machine, AuditText(record, done.Work));
        await db.SaveChangesAsync(cancel);
    }

    // These may begin before the samples that are left. The days whose samples are gone stand as they were.
    private static bool OutlastsSamples(Work work, bool isUndone, long rawFrom) =>
        work switch
        {
            Standstill => true,
            LightDuty duty => duty.To.ToUnixTimeMilliseconds() > rawFrom,
            LeaveOut span => isUndone && span.To.ToUnixTimeMilliseconds() > rawFrom,
            _ => false,
        };

    private static string AuditText(MaintenanceRecord record, Work work)
    {
        var at = DateTimeOffset.FromUnixTimeMilliseconds(record.At);
        var done = FormattableString.Invariant($"{StoredWork.KindOf(work)} {record.Subject}, done {at:u}.");
        var span = work is Correction correction
            ? $" {CorrectionText.Title(work)}, {CorrectionText.Span(correction, TimeZoneInfo.Utc)} UTC."
            : "";
        return $"{done}{span} {record.UndoReason ?? record.Note}".TrimEnd();
    }
}
