using Microsoft.Extensions.Logging;

namespace CraneMonitor.Ingest;

/// <summary>Whether one stage of the ingest is failing. It logs when the cause changes and when it ends, not at every try.</summary>
public sealed partial class Outage
{
    private static readonly TimeSpan FirstWait = TimeSpan.FromMilliseconds(200);
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(5);

    private readonly ILogger _log;
    private readonly string _consequence;
    private readonly string _recovery;
    private volatile string? _cause;

    internal Outage(ILogger log, string consequence, string recovery) =>
        (_log, _consequence, _recovery) = (log, consequence, recovery);

    /// <summary>What is wrong, for people; null while the stage works.</summary>
    public string? Problem => _cause is { } cause ? $"{_consequence} {cause}" : null;

    internal void Report(Exception error)
    {
        // EF Core and MQTTnet keep the real cause in an inner exception.
        var root = error.GetBaseException().Message;
        var cause = error.Message.Contains(root, StringComparison.Ordinal)
            ? error.Message
            : $"{error.Message} ({root})";
        if (_cause != cause)
        {
            _cause = cause;
            LogFailing(_log, _consequence, cause);
            LogDetail(_log, error);
        }
    }

    internal void Clear()
    {
        if (_cause is not null)
        {
            _cause = null;
            LogRecovered(_log, _recovery);
        }
    }

    /// <summary>The stage is another process's now, so nothing here would ever clear it.</summary>
    internal void Forget() => _cause = null;

    /// <summary>Runs the step again and again until stopped. After a failure it waits, twice as long each time until <see cref="Clear"/>.</summary>
    internal async Task KeepTryingAsync(Func<Task> step, CancellationToken stop)
    {
        var wait = FirstWait;
        while (!stop.IsCancellationRequested)
        {
            try
            {
                await step();
            }
            catch (Exception error) when (!stop.IsCancellationRequested)
            {
                wait = _cause is null ? FirstWait : TimeSpan.FromTicks(Math.Min(2 * wait.Ticks, LongestWait.Ticks));
                Report(error);
                await Task.Delay(wait, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
            catch (Exception error)
            {
                // Stopping cut the step short. The next start repeats it.
                LogDetail(_log, error);
            }
        }
    }

    [LoggerMessage(LogLevel.Warning, "{Consequence} {Cause}")]
    private static partial void LogFailing(ILogger log, string consequence, string cause);

    [LoggerMessage(LogLevel.Debug, "The failure in full.")]
    private static partial void LogDetail(ILogger log, Exception error);

    [LoggerMessage(LogLevel.Information, "{Recovery}")]
    private static partial void LogRecovered(ILogger log, string recovery);
}
