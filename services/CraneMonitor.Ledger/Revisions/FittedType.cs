using CraneMonitor.Ledger.Maintenance;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Revisions;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Machines;

namespace CraneMonitor.Ledger.Revisions;

/// <summary>The modification that was saved with a replacement, and what undoing that record does to it.</summary>
/// <param name="Reversal">Gives the old type back. Null if the type stays, because later work rests on it.</param>
internal sealed record FittedType(int Revision, RevisionDraft? Reversal)
{
    /// <summary>Null if the record changed no type, or an edit has since undone that or removed the part.</summary>
    /// <param name="by">Who undoes it.</param>
    public static async Task<FittedType?> OfAsync(
        MonitorDb db,
        RecordView record,
        string by,
        TimeZoneInfo zone,
        CancellationToken cancel
    )
    {
        if (record.Work is not Replacement)
        {
            return null;
        }

        var at = record.At.ToUnixTimeMilliseconds();
        var revisions = await db.RevisionsAsync(record.Machine, cancel);

        // The two were stored together, with one author and both times alike.
        var index = revisions.FindIndex(revision =>
            revision.EffectiveFrom == at
            && revision.SavedAt == record.EnteredAt.ToUnixTimeMilliseconds()
            && revision.SavedBy == record.EnteredBy
        );
        if (index < 1)
        {
            return null;
        }

        var machine = revisions.ReadMachine(zone);
        if (
            machine.FindComponent(record.Subject) is not { } part
            || TypeIn(index - 1) is not { } old
            || TypeIn(index)?.ValuesThatWere(old) is not { Count: > 0 } values
        )
        {
            return null;
        }

        // Saving the same text with a date would give that date to some other edit.
        var number = revisions[index].Number;
        var yaml = new PartType(machine, part, revisions[^1].Yaml).With(values);
        if (yaml == revisions[^1].Yaml || !machine.Lineage.Modifications.TryGetValue(number, out var modifiedAt))
        {
            return null;
        }

        var history = (await db.HistoriesAsync([machine.Id], cancel))[machine.Id].Under(machine);
        var isReplacedSince = history.Fittings(part.Id).Any(other => other.Id != record.Id && other.At >= at);
        if (isReplacedSince || PartType.HasChangedSince(machine, part, modifiedAt))
        {
            return new(number, Reversal: null);
        }

        var reversal = new RevisionDraft(machine.Id, yaml, by, RevisionSource.Editor)
        {
            BasedOn = revisions[^1].Number,
            Terms = new(modifiedAt, $"The replacement of {part.Id} was undone, and with it revision {number}."),
        };
        return new(number, reversal);

        PartType? TypeIn(int revision)
        {
            var then = revisions[..(revision + 1)].ReadMachine(zone);
            var ids = machine.Lineage.Ids.All(record.Subject);
            var found = ids.Select(then.FindComponent).FirstOrDefault(one => one is not null);
            return found is null ? null : new(then, found, revisions[revision].Yaml);
        }
    }
}
