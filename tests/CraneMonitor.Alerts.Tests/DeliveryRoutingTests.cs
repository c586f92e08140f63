using CraneMonitor.Access;
using CraneMonitor.Alerts.Delivery;
using CraneMonitor.Life;
using CraneMonitor.Storage.Access;
using CraneMonitor.Storage.Alerts;
using CraneMonitor.Storage.Machines;

namespace CraneMonitor.Alerts.Tests;

public class DeliveryRoutingTests : DeliveryRig
{
    private const string Overload = "[Critical] Overload: Big crane";
    private const double Day = 86_400;

    public DeliveryRoutingTests() => Mail.Start();

    [Fact]
    public async Task Only_those_in_scope_hear_and_each_address_once()
    {
        await Time.Get<MachineCatalog>().SaveAsync("other", "site: South\n" + Timeline.Hoist, "test", Cancel);
        await ChangeAsync(async db =>
            await db.AddAsync(
                new User
                {
                    UserName = "gone",
                    Role = "viewer",
                    IsDisabled = true,
                },
                Cancel
            )
        );
        await SubscribeAsync(new("", DeliveryChannel.Mail, "north@example.com", Site: "North"));
        await SubscribeAsync(new("", DeliveryChannel.Mail, "north@example.com", Machine: "crane"));
        await SubscribeAsync(new("", DeliveryChannel.Mail, "south@example.com", Site: "South"));
        await SubscribeAsync(new("", DeliveryChannel.Mail, "other@example.com", Machine: "other"));
        await SubscribeAsync(new("", DeliveryChannel.Mail, "critical@example.com", LowestSeverity: Severity.Critical));
        await SubscribeAsync(new("gone", DeliveryChannel.Mail, "gone@example.com"));

        await RaiseAsync("shock-load", Severity.Warning);
        await DeliverAsync();

        Assert.Equal(
            ["north@example.com [Warning] Shock load: Big crane"],
            Mail.Received.Select(mail => $"{mail.To} {mail.Subject}")
        );
    }

    [Fact]
    public async Task Racing_routers_and_senders_send_each_alert_once()
    {
        await SubscribeAsync();
        for (var round = 0; round < 5; round++)
        {
            await RaiseAsync();
            Time.Clock.Advance(TimeSpan.FromMinutes(1));
            await Task.WhenAll(
                Enumerable
                    .Range(0, 4)
                    .Select(_ =>
                        Task.Run(
                            async () =>
                            {
                                var sender = Time.Another<Sender>();
                                await Time.Another<Router>().RouteAsync(Cancel);
                                await sender.StartDueAsync(Cancel);
                                await sender.Idle;
                            },
                            Cancel
                        )
                    )
            );
        }

        Assert.Equal(Enumerable.Repeat(Overload, 5), Subjects);
    }

    [Fact]
    public async Task A_flood_becomes_one_message_and_does_not_delay_the_first()
    {
        await SubscribeAsync();
        for (var count = 1; count <= 10; count++)
        {
            await RaiseAsync();
            await DeliverAsync(1);
            Assert.Equal(Math.Min(count, 3), Subjects.Length);
        }

        await DeliverAsync(20);

        Assert.Equal([Overload, Overload, Overload, Overload + ", and 6 more"], Subjects);
    }

    [Theory]
    [InlineData(3, 30)]
    [InlineData(15, 20)]
    public async Task A_backlog_is_one_late_digest_once_it_is_quiet_or_after_five_minutes(int count, int lastWait)
    {
        await SubscribeAsync();
        for (var each = 0; each < count; each++)
        {
            await RaiseAsync(late: true);
            await DeliverAsync(20);
        }

        await RaiseAsync();
        await DeliverAsync();
        await DeliverAsync(lastWait);

        Assert.Equal([Overload, $"[Late] {Overload}, and {count - 1} more"], Subjects);
    }

    [Fact]
    public async Task The_shelf_is_quiet_and_its_end_is_news_as_is_a_return_to_service()
    {
        await SubscribeAsync();
        await RaiseAsync();
        await Time.Actions.ShelveAsync(Timeline.Officer, 1, TimeSpan.FromHours(1), "Calibrating", Cancel);
        await DeliverAsync(3000);
        Assert.Empty(Subjects);

        await Time.PassAsync(601);
        await DeliverAsync();
        await Time.Safety.BanAsync(Timeline.Officer, Timeline.Machine, "Cracked hook", Cancel);
        await DeliverAsync(60);
        await Time.Safety.ReturnToServiceAsync(Timeline.Officer, Timeline.Machine, "New hook", Cancel);
        await DeliverAsync(60);

        Assert.Equal(
            [
                "[Critical] Still open: Overload: Big crane",
                "[Critical] Do not operate: Big crane",
                "Returned to service: Big crane",
            ],
            Subjects
        );
    }

    [Fact]
    public async Task Wear_reminds_weekly_even_when_acknowledged_and_an_overload_does_not()
    {
        await RaiseAsync("wear-replace-soon", Severity.Warning);
        await RaiseAsync();
        await Time.Actions.AcknowledgeAsync(Timeline.Fitter, 1, "Ordered", Cancel);
        await DeliverAsync();
        await SubscribeAsync();
        for (var day = 1; day <= 15; day++)
        {
            await DeliverAsync(Day);
            Assert.Equal(Enumerable.Repeat("[Warning] Reminder: Part to replace soon: Big crane", day / 7), Subjects);
        }
    }

    [Fact]
    public async Task Only_an_unacknowledged_warning_or_worse_escalates_and_only_once()
    {
        await SubscribeAsync(
            new(
                "",
                DeliveryChannel.Mail,
                "manager@example.com",
                LowestSeverity: Severity.Info,
                EscalateAfterMinutes: 15
            )
        );
        await RaiseAsync("shock-load", Severity.Warning);
        await RaiseAsync("wear-watch", Severity.Info);
        await RaiseAsync();
        await Time.Actions.AcknowledgeAsync(Timeline.Fitter, 1, "", Cancel);
        await DeliverAsync(899);
        Assert.Empty(Subjects);

        await DeliverAsync(1);
        await DeliverAsync(Day);

        Assert.Equal(["[Critical] Not acknowledged: Overload: Big crane"], Subjects);
    }

    [Fact]
    public async Task A_user_manages_only_their_own_mail()
    {
        var (viewer, subscriptions) = (new Actor("viewer", Role.Viewer), Time.Get<Subscriptions>());
        var own = new SubscriptionTerms("viewer", DeliveryChannel.Mail, "viewer@example.com");
        await ChangeAsync(async db => await db.AddAsync(new User { UserName = "viewer", Role = "viewer" }, Cancel));
        Assert.Equal(["Big crane"], await subscriptions.UnheardAsync(Cancel));
        await SubscribeAsync();
        await Time.Get<Deliveries>().SendTestAsync(Admin, 1, Cancel);
        await subscriptions.AddAsync(viewer, own, Cancel);

        await Assert.AllAsync(
            new[]
            {
                own with
                {
                    Owner = "",
                },
                own with
                {
                    EscalateAfterMinutes = 5,
                },
                own with
                {
                    Channel = DeliveryChannel.Slack,
                    Address = Web.Url,
                },
            },
            terms => Assert.ThrowsAsync<AccessDeniedException>(() => subscriptions.AddAsync(viewer, terms, Cancel))
        );
        await Assert.AllAsync(
            new[] { "viewer", "a@example.com, b@example.com", "a@example.com\r\nBcc: b@example.com" },
            address =>
                Assert.ThrowsAsync<InputException>(() =>
                    subscriptions.AddAsync(viewer, own with { Address = address }, Cancel)
                )
        );
        await Assert.ThrowsAsync<InputException>(() => subscriptions.RemoveAsync(viewer, 1, Cancel));
        Assert.Equal(own, Assert.Single(await subscriptions.ListAsync(viewer, Cancel)).Terms);
        Assert.Empty(await Time.Get<Deliveries>().ListAsync(viewer, Cancel));
        Assert.Empty(await subscriptions.UnheardAsync(Cancel));
    }
}
