using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Simulator;

/// <summary>A sample as it leaves the gateway.</summary>
/// <param name="TrueTime">When it was taken. Its own time differs if the clock is wrong.</param>
internal readonly record struct SentSample(long TrueTime, int Motion, Sample Sample);
