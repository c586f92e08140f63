using CraneMonitor.Access;
using CraneMonitor.Alerts.Delivery;
using CraneMonitor.Alerts.LifeCycle;
using CraneMonitor.Storage.Alerts;
using CraneMonitor.Storage.Database;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Alerts.Tests;

/// <summary>A timeline with a mail server and a web server to deliver to.</summary>
public abstract class DeliveryRig : IAsyncLifetime
{
    protected static Actor Admin { get; } = new("admin", Role.Admin);

    protected static CancellationToken Cancel => TestContext.Current.CancellationToken;

    protected MailServer Mail { get; } = new();

    protected WebListener Web { get; } = new();

    protected string[] Subjects => [.. Mail.Received.Select(mail => mail.Subject)];

    private protected Timeline Time { get; private set; }

    public async ValueTask InitializeAsync() =>
        Time = await Timeline.OfAsync(
            "name: Big crane\nsite: North\n" + Timeline.Hoist,
            [
                .. Mail.Settings.Select(pair => $"{pair.Key}={pair.Value}"),
                $"Watchdog:Url={Web.Url}beat",
                "Plant:Zone=Europe/Prague",
            ]
        );

    public async ValueTask DisposeAsync()
    {
        await Time.DisposeAsync();
        await Mail.DisposeAsync();
        Web.Dispose();
        GC.SuppressFinalize(this);
    }

    protected Task<string> SubscribeAsync(SubscriptionTerms terms = null) =>
        Time.Get<Subscriptions>()
            .AddAsync(Admin, terms ?? new("", DeliveryChannel.Mail, "officer@example.com"), Cancel);

    protected Task<List<DeliveryInfo>> OutboxAsync() => Time.Get<Deliveries>().ListAsync(Admin, Cancel);

    protected async Task ChangeAsync(Func<MonitorDb, Task> change)
    {
        await using var db = await Time.Get<IDbContextFactory<MonitorDb>>().CreateDbContextAsync(Cancel);
        await change(db);
        await db.SaveChangesAsync(Cancel);
    }

    protected Task RaiseAsync(
        string rule = "overload",
        Severity severity = Severity.Critical,
        bool late = false,
        string detail = "Too heavy."
    ) =>
        ChangeAsync(db =>
            db.RaiseAsync(
                new Alert
                {
                    Machine = Timeline.Machine,
                    Subject = "hoist",
                    Rule = rule,
                    Severity = severity,
                    Detail = detail,
                    StartedAt = Time.Now,
                    LastAt = Time.Now,
                    RaisedAt = Time.Now,
                    Late = late,
                },
                Cancel
            )
        );

    /// <summary>Time passes, and then all that is due is sent.</summary>
    protected async Task DeliverAsync(double afterSeconds = 0)
    {
        Time.Clock.Advance(TimeSpan.FromSeconds(afterSeconds));
        await Time.Get<FollowUps>().LookAsync(Cancel);
        await Time.Get<Router>().RouteAsync(Cancel);
        await Time.Get<Sender>().StartDueAsync(Cancel);
        await Time.Get<Sender>().Idle.WaitAsync(Eventually.Deadline, Cancel);
    }
}
