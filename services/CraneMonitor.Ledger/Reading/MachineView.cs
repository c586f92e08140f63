using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Pass;

namespace CraneMonitor.Ledger.Reading;

/// <summary>A machine's definition, and its ledger as it stands now.</summary>
/// <param name="Version">Changes whenever the ledger does.</param>
public sealed record MachineView(Machine Machine, LifeDocument Life, MachineTotals Totals, long Version);

/// <summary>A part's consumed life at the end of a day, earlier use included.</summary>
public readonly record struct LifePoint(DateOnly Day, double Consumed);

/// <summary>What a motion did on one day.</summary>
/// <param name="GapH">A gap counts on the day that it ends.</param>
public sealed record MotionUse(string Motion, DateOnly Day, long Lifts, long Starts, double RunningH, double DistanceM, double FullLoadH, double ObservedH, double GapH);
