using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Pass;

namespace CraneMonitor.Ledger.Reading;

/// <summary>A machine's definition, and its ledger as it stands now.</summary>
/// <param name="Version">Changes whenever the ledger does.</param>
public sealed record MachineView(Machine Machine, LifeDocument Life, MachineTotals Totals, long Version)
{
    public ServiceHistory History { get; init; } = ServiceHistory.None;
}

/// <summary>A part's consumed life at the end of a day, earlier use included.</summary>
/// <param name="Installation">The id of the record that began the installation; 0 for the first.</param>
public readonly record struct LifePoint(DateOnly Day, double Consumed, long Installation = 0);
