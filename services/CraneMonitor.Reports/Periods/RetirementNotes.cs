using CraneMonitor.Life.Assessment;
using CraneMonitor.Storage.Machines;

namespace CraneMonitor.Reports.Periods;

/// <summary>What a report says about the times for which a machine was retired.</summary>
internal static class RetirementNotes
{
    /// <summary>The present retirement, and then the ended ones that reach into the period.</summary>
    public static IEnumerable<string> Of(Retired? now, IEnumerable<MachineRetirement> all, Period period)
    {
        if (now is not null)
        {
            var worked = now.WorkedAt is { } at ? $", but has worked since, last on {period.Clock(at)}" : "";
            yield return $"The machine was retired on {period.Clock(now.Since)} by {now.By}{worked}: {now.Reason}";
        }

        foreach (var ended in all.Where(one => one.From < period.End && one.Until > period.Start))
        {
            var from = period.Clock(period.Local(ended.From));
            var until = period.Clock(period.Local(ended.Until!.Value));
            yield return $"The machine was retired from {from} to {until}, so silence then is no gap: {ended.Reason}";
        }
    }
}
