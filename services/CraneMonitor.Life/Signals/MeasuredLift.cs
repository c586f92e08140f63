using CraneMonitor.Life.Machines;

namespace CraneMonitor.Life.Signals;

/// <summary>One lift. Times are epoch milliseconds.</summary>
/// <param name="Start">Its end, less the time for which the load was measured on the hook.</param>
/// <param name="End">Null if the load still hung there when the data ended.</param>
public readonly record struct MeasuredLift(Motion Motion, long Start, long? End, double PeakKg);
