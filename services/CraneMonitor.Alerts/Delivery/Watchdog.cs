using CraneMonitor.Alerts.Conditions;

namespace CraneMonitor.Alerts.Delivery;

/// <summary>Tells an outside service that alerts work. Each stage that it asks about reads the database in every round. Only the process that looks at the conditions calls.</summary>
internal sealed class Watchdog(
    WatchdogSettings settings,
    Router router,
    FollowUps followUps,
    ConditionMonitor conditions,
    WebChannel web,
    TimeProvider clock
)
{
    private static readonly TimeSpan Period = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(20);

    private readonly Uri? _url = string.IsNullOrWhiteSpace(settings.Url)
        ? null
        : Addresses.Web(settings.Url, "Watchdog:Url");
    private long? _beatAt;

    public async Task BeatAsync(CancellationToken cancel = default)
    {
        var isSound =
            new[] { router.RoutedAt, followUps.LookedAt, conditions.LookedAt }.All(at =>
                clock.GetUtcNow() - at < Period
            ) && !conditions.AreAlertsBlocked;
        if (_url is null || !isSound || (_beatAt is { } last && clock.GetElapsedTime(last) < Period))
        {
            return;
        }

        _beatAt = clock.GetTimestamp();
        using var timeout = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        timeout.CancelAfter(Timeout);
        using var request = new HttpRequestMessage(HttpMethod.Get, _url);
        await web.SendAsync(request, timeout.Token);
    }
}
