using CraneMonitor.Ledger.Maintenance;
using CraneMonitor.Ledger.Revisions;
using CraneMonitor.Life;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Pass;
using CraneMonitor.Storage;
using CraneMonitor.Storage.Audit;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Ledger;
using CraneMonitor.Storage.Machines;
using CraneMonitor.Storage.Telemetry;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Ledger.Jobs;

/// <summary>One machine's part of a ledger job: where to resume, and whether the result may stand.</summary>
internal sealed class MachineUpdate(
    MonitorDb db,
    ITelemetryStore store,
    Plant plant,
    TimeProvider clock,
    LedgerHead head,
    CatalogEntry entry,
    ServiceHistory history,
    List<TelemetryMark> marks
)
{
    public const string RebuildAction = "ledger.rebuild";

    // A gateway's motions and events arrive in separate messages, slightly out of step with one another.
    private const long UsualSkewMs = 2_000;
    private const long LongestSkewMs = 30_000;
    private const long RecentMs = 3_600_000;
    private const long ShortestRetentionMs = 86_400_000;
    private const string Upgrader = "the upgrade";

    private readonly TimeCorrections _corrections = new(history.Under(entry.Machine));
    private long _samplesRead;
    private bool _lacksOldest;
    private bool _hasLastExpired;

    // The machine that the head's figures were worked out for, if a revision has come since.
    private Machine? _superseded;

    private bool IsUpgrade => head.Method < LifeMethod.Method;

    /// <summary>Who has changed the machine or the zone, or has asked for a rebuild. Null if nobody has.</summary>
    private string? RebuildBy
    {
        get
        {
            if (head.RebuildBy is null && head.Revision != entry.Revision.Number)
            {
                return entry.Revision.SavedBy;
            }

            return head.RebuildBy ?? (head.Zone != plant.Zone.Id ? "the setting Plant:Zone" : null);
        }
    }

    private string RulesChanged => $"The rules of counting changed from method {head.Method} to {LifeMethod.Method}.";

    private IQueryable<PassCheckpoint> Checkpoints =>
        db.Set<PassCheckpoint>().AsNoTracking().Where(checkpoint => checkpoint.Machine == head.Machine);

    /// <summary>Adds its result to the commit, and gives the number of samples that it has read.</summary>
    /// <param name="latest">The machine's last checkpoint.</param>
    public async Task<long> RunAsync(PassCheckpoint? latest, LedgerCommit commit, CancellationToken cancel)
    {
        var rebuilds = IsUpgrade || RebuildBy is not null;
        if (marks.Count == 0 && !rebuilds && head.Failure is null)
        {
            return 0;
        }

        _superseded = await SupersededAsync(cancel);
        var firstMarked = marks.Min(mark => (long?)mark.From) ?? long.MaxValue;
        var earliest = rebuilds ? 0 : _corrections.EarliestCounted(firstMarked);
        var hasSlept = head.LastSample < clock.GetUtcNow().ToUnixTimeMilliseconds() - ShortestRetentionMs;
        if (rebuilds || hasSlept || earliest < head.LastSample - RecentMs)
        {
            await ReviewFloorAsync(latest, cancel);
        }

        var replay = await ReplayAsync(earliest, latest, cancel);
        if (replay.SamplesRead == 0 && replay.From > head.RawFrom && replay.From <= head.LastSample)
        {
            // The last samples no longer count, so an earlier day is the open one again and must lose its rows.
            replay = await ReplayAsync(replay.Totals.LastSample() ?? 0, latest, cancel);
        }

        if (rebuilds || replay.From < head.LastSample - RecentMs)
        {
            if (await ReviewAsync(replay, latest, cancel) is not { } reviewed)
            {
                commit.KeepFigures(head);
                return _samplesRead;
            }

            replay = reviewed;
        }

        if (marks.Exists(IsTooLate))
        {
            const string tooLate =
                "Samples came for a time whose raw telemetry has expired. "
                + "They cannot be counted, so enter that use by hand.";
            db.Audit(clock, "ledger", "ledger.too-late", head.Machine, tooLate);
        }

        NoteFirstSample(replay);
        var isFromLatest = latest is null || latest.Time == replay.From;
        var before = _superseded is null ? null : Figures.Of(head, _superseded);
        await replay.FindFirstOfRemovedAsync(head, cancel);
        await commit.AddAsync(head, entry, replay, marks, isFromLatest, cancel);
        if (before is not null)
        {
            commit.Add(EffectSince(before));
        }

        return _samplesRead;
    }

    private async Task ReviewFloorAsync(PassCheckpoint? latest, CancellationToken cancel)
    {
        var repair = new FloorRepair(db, store, clock, plant.Zone, head, entry.Machine);
        if (repair.IsNeeded)
        {
            await repair.RunAsync(Upgrader, IsWholeAsync, cancel);
        }

        var floor = new RawFloor(db, store, clock, head, entry.Machine, _corrections);
        await floor.ReviewAsync(cancel);
        _lacksOldest = floor.LacksOldest;
        _hasLastExpired = floor.HasLastExpired;

        async Task<bool> IsWholeAsync() => FindLoss(CountedBefore(), await ReplayAsync(0, latest, cancel)) is null;
    }

    private void NoteFirstSample(Replay replay)
    {
        // A run does not read a removed motion, whose samples are needed again if the edit is undone.
        var hasRemoved = entry.Machine.Lineage.Removed.Any(one => one.Kind is null);
        var hasReadAll = replay.From <= head.RawFrom && !hasRemoved;
        if (hasReadAll || head.RawFirst is null || replay.FirstStored < head.RawFirst)
        {
            head.RawFirst = replay.FirstStored;
        }
    }

    // A stray would not have counted anyway, and neither a record nor a fault brings samples.
    private bool IsTooLate(TelemetryMark mark) =>
        mark.Motion != TelemetryMark.NoMotion
        && _corrections.EarliestCounted(mark.From) < head.RawFrom
        && !_corrections.Drops(entry.Machine.CurrentId(mark.Motion), mark.From);

    private async Task<Machine?> SupersededAsync(CancellationToken cancel)
    {
        if (head.Revision == 0 || head.Revision == entry.Revision.Number)
        {
            return null;
        }

        var revisions = await db.RevisionsAsync(head.Machine, cancel);
        try
        {
            return revisions.FindAll(revision => revision.Number <= head.Revision).ReadMachine(plant.Zone);
        }
        catch (InputException)
        {
            // This version cannot read it, which the new revision has put right.
            return null;
        }
    }

    private StoredEffect EffectSince(Figures before)
    {
        var now = clock.GetUtcNow().ToUnixTimeMilliseconds();
        var effect = before.EffectOfChangeTo(Figures.Of(head, entry.Machine), history, now, plant.Zone);
        return new()
        {
            Machine = head.Machine,
            Revision = entry.Revision.Number,
            Effect = StoredJson.Write(effect),
        };
    }

    private MachineTotals? CountedBefore() => StoredJson.Read<MachineTotals>(head.Totals)?.Under(entry.Machine);

    /// <summary>Runs the pass from the last checkpoint at or before that time, but not from under the floor.</summary>
    private async Task<Replay> ReplayAsync(long earliest, PassCheckpoint? latest, CancellationToken cancel)
    {
        earliest = Math.Max(earliest, head.RawFrom);
        var start = latest;
        if (latest?.Time > earliest)
        {
            start = await Checkpoints
                .Where(checkpoint => checkpoint.Time <= earliest)
                .OrderByDescending(checkpoint => checkpoint.Time)
                .FirstOrDefaultAsync(cancel);
        }

        // The latest refusals are nearly always enough, but only the run shows which motions had samples.
        if (start is not null)
        {
            var replay = await RunPassAsync(start, history, cancel);
            if (!await LackedRefusalsAsync(replay, cancel))
            {
                return replay;
            }
        }

        return await RunPassAsync(start, await db.WithAllFaultsAsync(head.Machine, history, cancel), cancel);
    }

    private async Task<Replay> RunPassAsync(PassCheckpoint? start, ServiceHistory known, CancellationToken cancel)
    {
        var replay = new Replay(store, entry, plant.Zone, start, known);
        await replay.RunAsync(SettledBefore(), cancel);
        _samplesRead += replay.SamplesRead;
        return replay;
    }

    /// <summary>Whether the run has booked time that has a refusal which it did not know of.</summary>
    private async Task<bool> LackedRefusalsAsync(Replay replay, CancellationToken cancel)
    {
        if (history.LacksRefusalsUntil() is not { } until)
        {
            return false;
        }

        foreach (var motion in entry.Machine.Motions)
        {
            var from = _corrections.EarliestStored(replay.BookedAtStart[motion.Index]);
            var last = replay.Totals.FindMotion(motion.Id)?.Coverage?.Last;
            if (last is null || from > until)
            {
                continue;
            }

            var ids = entry.Machine.Lineage.Ids.All(motion.Id);
            var refused = await db.FirstRefusalAsync(head.Machine, ids, from, until, cancel);
            if (refused is not null && _corrections.EarliestCounted(refused.Value) <= last)
            {
                return true;
            }
        }

        return false;
    }

    private long SettledBefore()
    {
        var ends = marks
            .Where(mark => mark.Motion != TelemetryMark.NoMotion)
            .GroupBy(mark => mark.Motion)
            .Select(motion => motion.Max(mark => _corrections.CountedAt(entry.Machine.CurrentId(mark.Motion), mark.To)))
            .DefaultIfEmpty(head.LastSample ?? 0)
            .ToList();
        return Math.Max(ends.Min() - UsualSkewMs, Math.Max(ends.Max(), head.LastSample ?? 0) - LongestSkewMs);
    }

    /// <summary>Refuses a loss of samples, and records a rebuild. Gives the run to commit, or null for none.</summary>
    private async Task<Replay?> ReviewAsync(Replay replay, PassCheckpoint? latest, CancellationToken cancel)
    {
        var before = CountedBefore();
        var loss = head.AcceptsLoss || _hasLastExpired ? null : FindLoss(before, replay);
        if (loss is null)
        {
            RecordRebuild(before, replay, head.RawFrom);
            return replay;
        }

        var remedy = LedgerChanges.LossRemedy(head.Machine);
        remedy += _lacksOldest ? " If InfluxDB has let them expire, give its retention in Influx:RetentionDays." : "";
        if (!IsUpgrade || RebuildBy is not null)
        {
            throw new InputException($"{loss}, so the figures are left as they were. {remedy}");
        }

        // Nobody asked for this rebuild, so a loss that has never been in the way must not stop the ledger now.
        var whole = await FindWholeReplayAsync(before, replay.From, latest, cancel);
        if (whole is null)
        {
            var detail = $"{RulesChanged} {loss}, so the figures stand as they were. {remedy}";
            db.Audit(clock, Upgrader, RebuildAction, head.Machine, detail);
            return null;
        }

        RecordRebuild(before, whole, whole.From);
        return whole;
    }

    // Only a new record or fault can drop samples that were counted. Those dropped all along must not hide a loss.
    private string? FindLoss(MachineTotals? before, Replay replay)
    {
        var mayDropMore = marks.Exists(mark => mark.Motion == TelemetryMark.NoMotion);
        var loss = LedgerChanges.FindLoss(before, replay.Totals, motion =>
            mayDropMore ? replay.Dropped(motion) + NewlyDamaged(motion) : 0
        );

        // The head has no count for a motion that an edit has put back.
        var isUncounted = replay.Totals.Motions.Any(motion => before?.FindMotion(motion.Id) is null);
        if (loss is null && isUncounted && _lacksOldest && replay.From <= head.RawFirst)
        {
            return "The telemetry store no longer has the oldest samples that the ledger has counted";
        }

        return loss;
    }

    // Such a loss is named, and counts as a gap. One of unknown size may be a sample for each millisecond.
    private long NewlyDamaged(string motion) =>
        history
            .ArrivalFaults.Where(fault => fault.Kind == ArrivalFaultKind.Damaged)
            .Where(fault => entry.Machine.CurrentId(fault.Motion) == motion)
            .Where(fault => marks.Exists(mark => mark.Motion == TelemetryMark.NoMotion && mark.From == fault.From))
            .Sum(fault => fault.Samples > 0 ? fault.Samples : fault.To - fault.From + 1);

    /// <summary>The run from the earliest checkpoint after which no sample is missing, found by halving.</summary>
    private async Task<Replay?> FindWholeReplayAsync(
        MachineTotals? before,
        long after,
        PassCheckpoint? latest,
        CancellationToken cancel
    )
    {
        var times = await Checkpoints.Select(one => one.Time).Where(time => time > after).Order().ToListAsync(cancel);
        Replay? whole = null;
        while (times.Count > 0)
        {
            var middle = times.Count / 2;
            var replay = await ReplayAsync(times[middle], latest, cancel);
            if (FindLoss(before, replay) is null)
            {
                whole = replay;
                times = times[..middle];
            }
            else
            {
                times = times[(middle + 1)..];
            }
        }

        return whole;
    }

    private void RecordRebuild(MachineTotals? before, Replay replay, long standsBefore)
    {
        var who = RebuildBy ?? (IsUpgrade ? Upgrader : null);
        if (who is null || (head.LastSample is null && head.RebuildBy is null))
        {
            return;
        }

        var changes = LedgerChanges.Describe(before ?? replay.Totals, replay.Totals, withCounts: IsUpgrade);
        var detail = $"Rebuilt with revision {entry.Revision.Number}. {changes}";
        if (IsUpgrade)
        {
            detail = $"{RulesChanged} {detail}";
            detail += marks.Count > 0 ? " This includes samples or records that had yet to be counted." : "";
        }

        if (standsBefore > 0)
        {
            var day = Wording.Date(PlantDays.DayOf(standsBefore, plant.Zone));
            detail += $" The days before {day} stand as they were, because their raw telemetry is gone.";
        }

        db.Audit(clock, who, RebuildAction, head.Machine, detail);
    }
}
