namespace CraneMonitor.Host.Operations;

/// <summary>A figure that is read at most once in its period, however many ask.</summary>
internal sealed class RecentReading<T>(Func<Task<T>> read, TimeSpan period, TimeProvider clock)
    where T : class
{
    // Prometheus gives a scrape 10 s by default.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(4);

    private readonly Lock _starting = new();
    private Task<T>? _reading;
    private long _startedAt;

    /// <summary>Null if the last reading failed, or has not answered in time.</summary>
    public T? Value { get; private set; }

    public async Task RefreshAsync()
    {
        Task<T> reading;
        lock (_starting)
        {
            if (_reading is null || (_reading.IsCompleted && clock.GetElapsedTime(_startedAt) >= period))
            {
                (_reading, _startedAt) = (Task.Run(read), clock.GetTimestamp());
            }

            reading = _reading;
        }

        await ((Task)reading.WaitAsync(Patience, clock)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        Value = reading.IsCompletedSuccessfully ? await reading : null;
    }
}
