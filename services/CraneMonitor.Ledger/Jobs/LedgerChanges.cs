using CraneMonitor.Life;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Pass;

namespace CraneMonitor.Ledger.Jobs;

/// <summary>Compares a machine's totals before and after its history has been worked through again.</summary>
internal static class LedgerChanges
{
    public static string Describe(MachineTotals before, MachineTotals after)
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
        return changes.Count == 0 ? "No measured figure changed." : $"Measured use: {string.Join("; ", changes)}.";

        static string Share(double? share) => share is null ? "none" : Wording.Number(100 * share.Value) + " %";
    }

    /// <summary>Fewer samples than before mean that raw data is missing, and the new figures would be too low.</summary>
    public static void RefuseLoss(string machine, MachineTotals before, MachineTotals after)
    {
        if (after.Motions.FirstOrDefault(motion => motion.Samples < before.FindMotion(motion.Id)?.Samples) is { } fewer)
        {
            throw new InputException(
                $"The telemetry store has {before.FindMotion(fewer.Id)!.Samples - fewer.Samples} fewer samples of {fewer.Id} than the ledger has counted, so the figures are left as they were. "
                    + $"Restore the samples, or run 'cranemonitor recompute {machine} --accept-loss'."
            );
        }
    }
}
