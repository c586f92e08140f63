using CraneMonitor.Life.Pass;
using CraneMonitor.Storage.Ledger;

namespace CraneMonitor.Ledger;

internal static class LedgerRows
{
    public static MotionDay Of(string machine, DateOnly day, MotionTotals motion) => new()
    {
        Machine = machine,
        Motion = motion.Id,
        Day = day,
        Samples = motion.Samples,
        Lifts = motion.Lifts,
        Starts = motion.Starts,
        RunningSeconds = motion.RunningSeconds,
        DistanceM = motion.DistanceM,
        FullLoadSeconds = motion.FullLoadSeconds,
        ObservedSeconds = motion.Coverage?.ObservedSeconds ?? 0,
        GapSeconds = motion.Coverage?.GapSeconds ?? 0,
        SecondsByLoad = [.. motion.SecondsByLoad],
        LiftsByLoad = [.. motion.LiftsByLoad],
    };
}
