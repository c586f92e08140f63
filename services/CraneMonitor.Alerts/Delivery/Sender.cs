using CraneMonitor.Storage.Alerts;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Encryption;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Logging;

namespace CraneMonitor.Alerts.Delivery;

/// <summary>Empties the outbox. Each destination has a lane of its own, so a dead one holds up no other.</summary>
internal sealed partial class Sender(
    IDbContextFactory<MonitorDb> databases,
    MailChannel mail,
    WebChannel web,
    DeliveryMeter meter,
    TimeProvider clock,
    ILogger<Sender> log
)
{
    private const long TimeoutMs = 20_000;
    private const long SlowestBytesPerMs = 50;
    private const long LeaseMarginMs = 15_000;
    private const long FirstWaitMs = 5000;
    private const long LongestWaitMs = 600_000;
    private const long KeptMs = 90 * 86_400_000L;
    private const string MissingKey = "The key to this webhook is missing. " + WebhookCipher.Remedy;

    private readonly Dictionary<string, Task> _lanes = [];

    /// <summary>Ends when the lanes that are running have ended.</summary>
    public Task Idle => Task.WhenAll(_lanes.Values);

    private long Now => clock.GetUtcNow().ToUnixTimeMilliseconds();

    /// <summary>Starts a lane for each destination with something due, and waits for none.</summary>
    public async Task StartDueAsync(CancellationToken cancel = default)
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        _lanes.Where(lane => lane.Value.IsCompleted).ToList().ForEach(lane => _lanes.Remove(lane.Key));
        foreach (
            var destination in (await Due(db).Select(row => row.Destination).Distinct().ToListAsync(cancel))
                .Except(_lanes.Keys)
                .ToList()
        )
        {
            _lanes[destination] = Task.Run(() => RunLaneAsync(destination, cancel), CancellationToken.None);
        }
    }

    public async Task TrimAsync(CancellationToken cancel)
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        var before = Now - KeptMs;
        await db.Set<OutboxMessage>()
            .Where(row => row.State != DeliveryState.Waiting && row.DueAt < before)
            .ExecuteDeleteAsync(cancel);
    }

    private IQueryable<OutboxMessage> Due(MonitorDb db)
    {
        var now = Now;
        return db.Set<OutboxMessage>()
            .AsNoTracking()
            .Where(row => row.State == DeliveryState.Waiting && row.DueAt <= now);
    }

    private async Task RunLaneAsync(string destination, CancellationToken stop)
    {
        try
        {
            await using var db = await databases.CreateDbContextAsync(stop);
            while (
                await Due(db)
                    .Where(row => row.Destination == destination)
                    .Include(row => row.Attachments)
                    .OrderBy(row => row.Attempts)
                    .ThenBy(row => row.Id)
                    .FirstOrDefaultAsync(stop)
                    is { } message
            )
            {
                var subscription = await db.Set<Subscription>()
                    .AsNoTracking()
                    .FirstOrDefaultAsync(
                        one => one.Destination == destination && (one.User == null || !one.User.IsDisabled),
                        stop
                    );
                var to = subscription is null ? null : await WebhookCipher.Of(db).OpenAsync(db, subscription, stop);
                if (subscription is not null && to is null)
                {
                    await NoteMissingKeyAsync(db, message, stop);
                    return;
                }

                await AttemptAsync(db, message, to, stop);
            }
        }
        catch (Exception error)
        {
            LogLaneEnded(stop.IsCancellationRequested ? LogLevel.Debug : LogLevel.Warning, error);
        }
    }

    // No attempt is claimed, so the messages are never given up, and a process that has the key can take them.
    private async Task NoteMissingKeyAsync(MonitorDb db, OutboxMessage message, CancellationToken stop)
    {
        var unmarked = Due(db).Where(row => row.Destination == message.Destination && row.Problem != MissingKey);
        if (await unmarked.AnyAsync(stop))
        {
            await unmarked.ExecuteUpdateAsync(set => set.SetProperty(row => row.Problem, MissingKey), stop);
            LogFailure(message.Id, message.Channel, "will be tried again", MissingKey);
        }
    }

    private async Task AttemptAsync(MonitorDb db, OutboxMessage message, Recipient? to, CancellationToken stop)
    {
        // If this process dies, the message falls due again when the lease ends.
        var timeoutMs = TimeoutMs + (message.Attachments.Sum(file => (long)file.Content.Length) / SlowestBytesPerMs);
        var (attempt, leaseEnd) = (message.Attempts + 1, Now + timeoutMs + LeaseMarginMs);
        if (
            await db.Set<OutboxMessage>()
                .Where(row => row.Id == message.Id && row.State == DeliveryState.Waiting && row.Attempts == attempt - 1)
                .ExecuteUpdateAsync(
                    set => set.SetProperty(row => row.Attempts, attempt).SetProperty(row => row.DueAt, leaseEnd),
                    stop
                ) == 0
        )
        {
            return;
        }

        var isUnwanted = message.SubscriptionId is not null && to is null;
        var problem = isUnwanted ? null : await TrySendAsync(message, to, timeoutMs, stop);
        var state =
            isUnwanted ? DeliveryState.Cancelled
            : problem is null ? DeliveryState.Sent
            : Now >= message.GiveUpAt ? DeliveryState.Failed
            : DeliveryState.Waiting;
        meter.Count(message.Channel, state);
        var dueAt =
            Now
            + (
                state == DeliveryState.Waiting
                    ? Math.Min(LongestWaitMs, FirstWaitMs << Math.Min(message.Attempts, 10))
                    : 0
            );
        await db.Set<OutboxMessage>()
            .Where(row => row.Id == message.Id && row.Attempts == attempt)
            .ExecuteUpdateAsync(
                set =>
                    set.SetProperty(row => row.State, state)
                        .SetProperty(row => row.DueAt, dueAt)
                        .SetProperty(row => row.Problem, problem),
                CancellationToken.None
            );
        if (problem is not null && (problem != message.Problem || state == DeliveryState.Failed))
        {
            LogFailure(
                message.Id,
                message.Channel,
                state == DeliveryState.Failed ? "is given up" : "will be tried again",
                problem
            );
        }
    }

    private async Task<string?> TrySendAsync(
        OutboxMessage message,
        Recipient? to,
        long timeoutMs,
        CancellationToken stop
    )
    {
        using var timeout = new CancellationTokenSource(TimeSpan.FromMilliseconds(timeoutMs), clock);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(timeout.Token, stop);
        try
        {
            await (
                message.Channel == DeliveryChannel.Mail
                    ? mail.SendAsync(message, either.Token)
                    : web.PostAsync(message, to!, either.Token)
            );
            return null;
        }
        catch (Exception error)
        {
            // A mail server's refusal often quotes the address.
            return stop.IsCancellationRequested ? "CraneMonitor was stopped."
                : timeout.IsCancellationRequested ? $"It did not answer within {timeoutMs / 1000} s."
                : MessageForms.OneLine(
                    error.Message.Replace(message.Recipient, "…", StringComparison.OrdinalIgnoreCase)
                );
        }
    }

    [LoggerMessage(LogLevel.Warning, "Delivery {Id} by {Channel} failed and {Fate}: {Problem}")]
    private partial void LogFailure(long id, DeliveryChannel channel, string fate, string problem);

    [LoggerMessage("Sending was cut short, and will go on later.")]
    private partial void LogLaneEnded(LogLevel level, Exception error);
}
