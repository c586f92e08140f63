using CraneMonitor.Storage.Telemetry;

namespace CraneMonitor.Ingest.Messages;

/// <summary>The good samples of one message, in time order.</summary>
/// <param name="IsReplay">They come from quarantine or from a log, and say nothing about the present.</param>
public sealed record Arrival(MotionSeries Series, long ArrivedAt, bool IsReplay = false);

/// <summary>Sees every sample at least once, in the order of arrival, and is also called with none as time passes. If it throws, it is shown the same again.</summary>
/// <param name="isCaughtUp">No more messages are waiting.</param>
public delegate Task WatchArrivals(IReadOnlyList<Arrival> arrivals, bool isCaughtUp, CancellationToken cancel);

/// <param name="ForgetAsync">This process now has other machines, so what it last saw of each may no longer hold.</param>
public sealed record ArrivalWatcher(WatchArrivals WatchAsync, Func<CancellationToken, Task> ForgetAsync);
