using System.Collections.Concurrent;
using Microsoft.Extensions.Logging;

namespace CraneMonitor.Dashboard.Live;

/// <summary>
/// The one source of all open pages. At each beat it repeats the reads that someone still asks for, once however many
/// browsers show them, and then tells the pages.
/// </summary>
internal sealed partial class LiveFeed : IDisposable
{
    public static readonly TimeSpan Period = TimeSpan.FromSeconds(2);

    /// <summary>A read that takes longer counts as failed, so that old figures never pass for current ones.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(15);

    private static readonly TimeSpan Unwanted = 3 * Period;

    private readonly ConcurrentDictionary<object, Lazy<Topic>> _topics = [];
    private readonly TimeProvider _clock;
    private readonly ILogger _log;
    private readonly ITimer _timer;

    public LiveFeed(TimeProvider clock, ILogger<LiveFeed> log)
    {
        (_clock, _log) = (clock, log);

        // The first request creates this, and must not be kept alive by it.
        using (ExecutionContext.SuppressFlow())
        {
            _timer = clock.CreateTimer(state => _ = BeatAsync(), null, Period, Period);
        }
    }

    public event Action? Beat;

    /// <summary>The latest result of the read. Only the first to ask waits for it.</summary>
    /// <param name="key">Equal for reads that give the same, such as a tuple of a name and the arguments.</param>
    public async Task<T> ShareAsync<T>(object key, Func<Task<T>> read)
    {
        var topic = _topics.GetOrAdd(key, _ => new(() => new Topic(this, async () => await read()))).Value;
        topic.AskedAt = _clock.GetTimestamp();
        return (T)(await topic.Latest)!;
    }

    public void Dispose() => _timer.Dispose();

    private async Task BeatAsync()
    {
        foreach (
            var (key, _) in _topics.Where(pair =>
                pair.Value.Value.Latest.IsCompleted && _clock.GetElapsedTime(pair.Value.Value.AskedAt) > Unwanted
            )
        )
        {
            _topics.TryRemove(key, out _);
        }

        // A slow read holds up only the pages that show it.
        await Task.WhenAll(_topics.Values.Select(topic => topic.Value.RenewAsync()))
            .WaitAsync(Period / 2, _clock)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        Beat?.Invoke();
    }

    [LoggerMessage(LogLevel.Error, "The dashboard cannot read its figures.")]
    private partial void LogFailure(Exception error);

    private sealed class Topic
    {
        private readonly LiveFeed _feed;
        private readonly Func<Task<object?>> _read;
        private volatile Task<object?> _latest;
        private Task<object?> _running;

        public Topic(LiveFeed feed, Func<Task<object?>> read)
        {
            (_feed, _read, AskedAt) = (feed, read, feed._clock.GetTimestamp());
            _running = Task.Run(read);
            _latest = WatchAsync(failedBefore: false);
        }

        public long AskedAt { get; set; }

        public Task<object?> Latest => _latest;

        public async Task RenewAsync()
        {
            if (_running.IsCompleted)
            {
                _running = Task.Run(_read);
                var next = WatchAsync(_latest.IsFaulted);
                await ((Task)next).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                _latest = next;
            }
        }

        private async Task<object?> WatchAsync(bool failedBefore)
        {
            try
            {
                return await _running.WaitAsync(Patience, _feed._clock).ConfigureAwait(false);
            }
            catch (Exception error) when (!failedBefore)
            {
                _feed.LogFailure(error);
                throw;
            }
        }
    }
}
