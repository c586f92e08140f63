using CraneMonitor.Life.Machines;

namespace CraneMonitor.Simulator.Faults;

/// <summary>A fault, and what it does to one of the motions that it hits.</summary>
internal sealed record PlacedFault(Fault Fault, Motion Motion, FaultEffect Effect);
