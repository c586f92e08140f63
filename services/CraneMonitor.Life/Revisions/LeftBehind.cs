using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Pass;

namespace CraneMonitor.Life.Revisions;

/// <summary>Tells which of a machine's removed components had a history, and how they last stood.</summary>
internal static class LeftBehind
{
    /// <param name="effects">What the revisions changed, by their numbers.</param>
    public static List<LeftBehindPart> Of(
        Machine machine,
        ServiceHistory history,
        IReadOnlyDictionary<int, RevisionEffect> effects,
        MachineTotals totals
    )
    {
        List<LeftBehindPart> parts = [];
        foreach (var removed in machine.Lineage.Removed.Where(one => one.Kind is not null))
        {
            // The ledger may have taken several revisions in one step.
            var effect = effects
                .Where(one => one.Key >= removed.Revision)
                .OrderBy(one => one.Key)
                .FirstOrDefault()
                .Value;
            var last = effect?.Parts.FirstOrDefault(part => part.Id == removed.Id && part.After is null)?.Before;
            var records = history.Records.Where(record => removed.Ids.Contains(record.Subject)).ToList();
            var group = removed.Id.Split('/')[0];
            var isMotionGone = machine.Lineage.Removed.Any(one => one.Id == group);
            var firstSample = isMotionGone ? totals.FirstOfRemoved : totals.FirstSample();
            var hadUse = last is null ? firstSample < removed.SavedAt : last.IsMeasured || last.Consumed > 0;

            // The samples that a mistaken part was counted from still count for the others of its motion.
            var wasMistake = removed.WasUndone && !isMotionGone;
            if ((hadUse && !wasMistake) || records.Count > 0)
            {
                var since = DateTimeOffset.FromUnixTimeMilliseconds(removed.SavedAt);
                var verdict = Verdict(records);
                parts.Add(
                    new(
                        removed.Id,
                        removed.Name,
                        removed.Kind!,
                        removed.Revision,
                        since,
                        last?.Consumed,
                        last?.Status,
                        verdict,
                        records.Count
                    )
                );
            }
        }

        return parts;
    }

    // The worst finding on the part that was in place.
    private static Verdict? Verdict(List<WorkDone> records)
    {
        var fitted = records.FindLastIndex(record => record.Work is Replacement or Overhaul);
        return records.Skip(fitted + 1).Max(record => (record.Work as Inspection)?.Verdict);
    }
}
