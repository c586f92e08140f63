using CraneMonitor.Simulator.Planning;

namespace CraneMonitor.Simulator.Sensing;

/// <summary>The truth behind a sample.</summary>
/// <param name="Track">What the axis does in that hour.</param>
/// <param name="IsRoutine">It is a heartbeat or a poll, which the gateway sends even if nothing changes.</param>
internal readonly record struct Moment(long Time, Track Track, AxisState State, bool IsRoutine);
