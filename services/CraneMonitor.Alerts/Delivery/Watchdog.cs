using CraneMonitor.Alerts.Conditions;
using CraneMonitor.Ingest;

namespace CraneMonitor.Alerts.Delivery;

/// <summary>Tells an outside service that alerts work. Each stage that it asks about reads the database in every round.</summary>
internal sealed class Watchdog(WatchdogSettings settings, Router router, FollowUps followUps, ConditionMonitor conditions, WebChannel web, TimeProvider clock, IngestStatus? ingest = null)
{
    private static readonly TimeSpan Period = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(20);

    private readonly Uri? _url = string.IsNullOrWhiteSpace(settings.Url) ? null : Addresses.Web(settings.Url, "Watchdog:Url");
    private long? _beatAt;

    public async Task BeatAsync(CancellationToken cancel = default)
    {
        var isSound = new[] { router.RoutedAt, followUps.LookedAt, conditions.LookedAt }.All(at => clock.GetUtcNow() - at < Period)
            && ingest is null or { IsReady: true, Inbox.Problem: null, Alerts.Problem: null };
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
