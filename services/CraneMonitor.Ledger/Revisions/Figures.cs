using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Revisions;
using CraneMonitor.Storage.Ledger;

namespace CraneMonitor.Ledger.Revisions;

/// <summary>A machine's figures under one revision.</summary>
internal sealed record Figures(Machine Machine, MachineTotals Totals, IReadOnlyDictionary<string, RecentUse> RecentUse)
{
    /// <param name="machine">As the head's revision has it.</param>
    public static Figures Of(LedgerHead head, Machine machine) =>
        new(
            machine,
            StoredJson.Read<MachineTotals>(head.Totals) ?? new([], []),
            StoredJson.Read<Dictionary<string, RecentUse>>(head.RecentUse) ?? []
        );

    /// <summary>Both are assessed at one moment and with the same records, so only the revision differs.</summary>
    /// <param name="history">With its ids as they are stored.</param>
    public RevisionEffect EffectOfChangeTo(Figures after, ServiceHistory history, long now, TimeZoneInfo zone) =>
        RevisionEffect.Between(Assess(history, now, zone), after.Assess(history, now, zone), after.Machine);

    private LifeDocument Assess(ServiceHistory history, long now, TimeZoneInfo zone) =>
        new LifeAssessor(Machine, Totals, now, zone, history.Under(Machine)).Document(RecentUse, withChecks: false);
}
