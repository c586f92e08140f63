using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Storage.Telemetry;

/// <summary>
/// Raw samples. A value's identity is (machine, motion, signal, time): a repeat overwrites it, and leaves the other signals
/// of that time. Heartbeats are kept, and numbers come back bit for bit. Ranges are half-open, in milliseconds since 1970 UTC.
/// </summary>
public interface ITelemetryStore
{
    const string CannotDelete = "InfluxDB 3 cannot delete samples.";

    /// <summary>
    /// On disk when it returns. After a failure any part may be stored, and writing it again is harmless.
    /// Go through <see cref="TelemetryRecorder"/>, or the ledger never hears of the samples.
    /// </summary>
    /// <exception cref="TelemetryRefusedException">The store works, but will never take some of these samples.</exception>
    Task WriteAsync(IReadOnlyList<MotionSeries> batch, CancellationToken cancel = default);

    /// <summary>
    /// Samples in time order, ties by their index in <paramref name="motions"/>, in small batches that the caller may keep.
    /// Not a snapshot: a sample written during the read may or may not be in it.
    /// </summary>
    IAsyncEnumerable<MotionSample[]> ReadAsync(
        string machine,
        IReadOnlyList<string> motions,
        long from,
        long to,
        CancellationToken cancel = default
    );

    Task DeleteAsync(string machine, long from, long to, CancellationToken cancel = default);

    /// <summary>Ask before starting anything that only a delete can finish.</summary>
    Task<bool> CanDeleteAsync(CancellationToken cancel = default) => Task.FromResult(true);

    /// <summary>The age at which the store says that it drops samples by itself. Null if it keeps them.</summary>
    Task<TimeSpan?> RetentionAsync(CancellationToken cancel = default) => Task.FromResult<TimeSpan?>(null);
}

/// <summary>Trying the same samples again will not help, as with a time outside the store's retention.</summary>
public sealed class TelemetryRefusedException(string message, Exception cause) : Exception(message, cause);
