using System.Security.Cryptography;
using System.Text;
using CraneMonitor.Life;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Revisions;
using CraneMonitor.Storage.Alerts;
using CraneMonitor.Storage.Audit;
using CraneMonitor.Storage.Database;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Storage.Machines;

/// <summary>A text that is to become a machine's next revision.</summary>
/// <param name="By">The user, or the name of the file.</param>
internal sealed record RevisionDraft(string Machine, string Yaml, string By, RevisionSource Source)
{
    public RevisionTerms Terms { get; init; } = RevisionTerms.None;

    /// <summary>The revision that must be in force; 0 for none, and null for any.</summary>
    public int? BasedOn { get; init; }

    public string Hash => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(Yaml)));
}

/// <summary>Holds a draft against the machine's earlier revisions, and stores it.</summary>
internal sealed class RevisionWriter(MonitorDb db, TimeZoneInfo zone, TimeProvider clock)
{
    private const long ClockToleranceMs = 300_000;

    /// <summary>The machine as it would be with the draft. Nothing is stored.</summary>
    /// <exception cref="InputException">The draft could not be saved.</exception>
    public async Task<CatalogEntry> TryAsync(RevisionDraft draft, CancellationToken cancel) =>
        Next(draft, await db.RevisionsAsync(draft.Machine, cancel));

    /// <summary>Does nothing if the draft says what is in force already.</summary>
    public async Task AddAsync(RevisionDraft draft, CancellationToken cancel)
    {
        await using var transaction = await db.Database.BeginTransactionAsync(cancel);
        await StageAsync(draft, cancel);
        await db.SaveChangesAsync(cancel);
        await transaction.CommitAsync(cancel);
        db.ChangeTracker.Clear();
    }

    /// <summary>Adds it to an open transaction, which the caller saves. Null if it is in force already.</summary>
    public async Task<MachineRevision?> StageAsync(RevisionDraft draft, CancellationToken cancel)
    {
        await db.ExcludeAsync($"machine {draft.Machine}", cancel);
        var earlier = await db.RevisionsAsync(draft.Machine, cancel);

        // Another process may have just taken the same file.
        var present = earlier.FindLast(one => draft.Source != RevisionSource.File || one.Source == RevisionSource.File);
        var hasNewDate = draft.Terms.EffectiveFrom is { } from && from != present?.EffectiveFrom;
        if (draft.BasedOn != 0 && present?.Hash == draft.Hash && !hasNewDate)
        {
            return null;
        }

        var last = earlier.LastOrDefault()?.Number ?? 0;
        if (draft.BasedOn is { } seen && seen != last)
        {
            throw new StaleRevisionException(draft.Machine, seen, last);
        }

        var (machine, revision) = Next(draft, earlier);
        db.Add(revision);
        await RenameOverridesAsync(machine, cancel);
        var who = draft.Source == RevisionSource.File ? $"file {draft.By}" : draft.By;
        db.Audit(clock, who, "machine.save", draft.Machine, AuditText(revision, machine));
        return revision;
    }

    private CatalogEntry Next(RevisionDraft draft, List<MachineRevision> earlier)
    {
        var now = clock.GetUtcNow().ToUnixTimeMilliseconds();
        var number = (earlier.LastOrDefault()?.Number ?? 0) + 1;
        var added = new Revision(number, draft.Yaml, now, draft.Terms.EffectiveFrom);
        var series = new RevisionSeries(draft.Machine, [.. earlier.Select(one => one.Read()), added], zone);
        series.Rules.RefuseReusedIds();
        series.Rules.RefuseJoinedIds();
        if (draft.Source == RevisionSource.File)
        {
            series.Rules.RefuseLostModifications(
                earlier.FindLast(one => one.Source == RevisionSource.File)?.Number ?? 1
            );
        }

        // The alert rules go by the latest file, so an early one would raise the limits of a crane that is unchanged.
        if (ModifiedAt(draft.Terms.EffectiveFrom, series.Latest) > now + ClockToleranceMs)
        {
            throw new InputException("The modification's date lies in the future. Save it once it has been made.");
        }

        var reason = string.IsNullOrWhiteSpace(draft.Terms.Reason) ? series.NewReason : draft.Terms.Reason.Trim();
        if (reason?.Length > RevisionTerms.LongestReason)
        {
            throw new InputException($"The reason has more than {RevisionTerms.LongestReason} characters. Shorten it.");
        }

        var revision = new MachineRevision
        {
            Machine = draft.Machine,
            Number = number,
            Yaml = draft.Yaml,
            Hash = draft.Hash,
            SavedAt = now,
            SavedBy = draft.By,
            Source = draft.Source,
            EffectiveFrom = draft.Terms.EffectiveFrom,
            Reason = reason,
        };
        return new(series.Latest, revision);
    }

    // In the same transaction, so that a renamed motion is never watched with the plant's thresholds for its own.
    private async Task RenameOverridesAsync(Machine machine, CancellationToken cancel)
    {
        var own = db.Set<RuleOverride>().Where(row => row.Machine == machine.Id);
        foreach (var (former, current) in machine.Lineage.Ids.CurrentByFormer)
        {
            await own.Where(row => row.Subject == former)
                .Where(row => !own.Any(other => other.Rule == row.Rule && other.Subject == current))
                .ExecuteUpdateAsync(set => set.SetProperty(row => row.Subject, current), cancel);
        }
    }

    private long? ModifiedAt(long? given, Machine machine) => given ?? machine.EffectiveFrom?.In(zone);

    private string AuditText(MachineRevision revision, Machine machine)
    {
        var text = $"Revision {revision.Number}";
        if (revision.Number > 1 && ModifiedAt(revision.EffectiveFrom, machine) is { } from)
        {
            text += FormattableString.Invariant(
                $", a modification from {DateTimeOffset.FromUnixTimeMilliseconds(from):u}"
            );
        }

        return revision.Reason is null ? text : $"{text}: {revision.Reason}";
    }
}
