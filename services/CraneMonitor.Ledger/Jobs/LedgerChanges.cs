using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Pass;

namespace CraneMonitor.Ledger.Jobs;

/// <summary>Compares a machine's totals before and after its history has been worked through again.</summary>
internal static class LedgerChanges
{
    /// <param name="withCounts">Also the motions' lifts, hours and distances.</param>
    public static string Describe(MachineTotals before, MachineTotals after, bool withCounts)
    {
        var changes = after
            .Components.Select(part => part.Id)
            .Union(before.Components.Select(part => part.Id))
            .Select(id =>
                (Id: id, Before: before.FindComponent(id)?.Lifetime, After: after.FindComponent(id)?.Lifetime)
            )
            .Where(part => !(Math.Abs(part.After - part.Before ?? double.NaN) <= 1e-9 * part.Before))
            .Select(part => $"{part.Id} {Share(part.Before)} → {Share(part.After)}")
            .ToList();
        var counts = withCounts ? DescribeCounts(before, after) : "";
        if (changes.Count > 0)
        {
            return $"Measured use: {string.Join("; ", changes)}.{counts}";
        }

        return counts.Length == 0 ? "No measured figure changed." : $"No part's use changed.{counts}";

        static string Share(double? share) => share is null ? "none" : Wording.Number(100 * share.Value) + " %";
    }

    /// <summary>The motions' counts that differ, as a sentence with a space before it. Empty if none does.</summary>
    private static string DescribeCounts(MachineTotals before, MachineTotals after)
    {
        List<string> changes = [];
        foreach (var motion in after.Motions)
        {
            if (before.FindMotion(motion.Id) is { } old)
            {
                Compare($"{motion.Id} lifts", old.Lifts, motion.Lifts);
                Compare($"{motion.Id} starts", old.Starts, motion.Starts);
                Compare($"{motion.Id} running hours", old.RunningSeconds / 3600, motion.RunningSeconds / 3600);
                Compare($"{motion.Id} full-load hours", old.FullLoadSeconds / 3600, motion.FullLoadSeconds / 3600);
                Compare($"{motion.Id} metres", old.DistanceM, motion.DistanceM);
            }
        }

        return changes.Count == 0 ? "" : $" Counts: {string.Join("; ", changes)}.";

        void Compare(string name, double was, double now)
        {
            if (Math.Abs(now - was) > 1e-9 * was)
            {
                changes.Add($"{name} {Wording.Number(was)} → {Wording.Number(now)}");
            }
        }
    }

    /// <summary>Fewer samples than before mean that raw data is missing, and the figures would be too low.</summary>
    /// <param name="dropped">How many of a motion's samples may be gone on purpose.</param>
    /// <returns>A clause that says what is missing, or null.</returns>
    public static string? FindLoss(MachineTotals? before, MachineTotals after, Func<string, long> dropped)
    {
        foreach (var motion in after.Motions)
        {
            var missing = before?.FindMotion(motion.Id)?.Samples - motion.Samples - dropped(motion.Id);
            if (missing > 0)
            {
                return $"The telemetry store has {missing} fewer samples of {motion.Id} than the ledger has counted";
            }
        }

        return null;
    }

    public static string LossRemedy(string machine) =>
        $"Restore the samples, or run 'cranemonitor recompute {machine} --accept-loss'.";
}
