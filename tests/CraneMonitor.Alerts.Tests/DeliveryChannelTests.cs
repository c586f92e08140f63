using System.Security.Cryptography;
using System.Text;
using CraneMonitor.Alerts.Delivery;
using CraneMonitor.Storage.Alerts;
using MimeKit;

namespace CraneMonitor.Alerts.Tests;

public class DeliveryChannelTests : DeliveryRig
{
    private const string Markup = "<b>Žebřík</b> & [x](y) <!channel>";

    [Fact]
    public async Task A_mail_says_what_where_when_and_what_to_do_and_keeps_text_as_text()
    {
        Mail.Start();
        await SubscribeAsync();
        await RaiseAsync(detail: Markup);
        await DeliverAsync();

        var mail = Assert.Single(Mail.Received);
        Assert.All(
            [
                "North, Big crane, hoist",
                "5 Jan 2026, 01:00:00 (Europe/Prague)",
                Markup,
                "What to do: Have the load set down.",
                "https://cranes.example.com/alerts/1",
            ],
            part => Assert.Contains(part, mail.TextBody)
        );
        Assert.Contains("&lt;b&gt;", mail.HtmlBody);
        Assert.DoesNotContain("<b>", mail.HtmlBody);
    }

    [Fact]
    public async Task Mail_backs_off_for_three_days_over_a_restart_and_can_then_be_retried()
    {
        await SubscribeAsync();
        await RaiseAsync();
        foreach (var (seconds, attempts) in new[] { (0, 1), (4, 1), (1, 2), (9, 2), (1, 3), (2 * 86_400, 4) })
        {
            await DeliverAsync(seconds);
            Assert.Equal(
                [(DeliveryState.Waiting, attempts)],
                (await OutboxAsync()).Select(row => (row.State, row.Attempts))
            );
        }

        await Time.RestartAsync();
        await DeliverAsync(86_400);
        Assert.Equal(DeliveryState.Failed, Assert.Single(await OutboxAsync()).State);
        Mail.Start();
        await Time.Get<Deliveries>().RetryAsync(Admin, 1, Cancel);
        await DeliverAsync();

        Assert.Single(Mail.Received);
        Assert.Equal([(DeliveryState.Sent, null)], (await OutboxAsync()).Select(row => (row.State, row.Problem)));
    }

    [Fact]
    public async Task What_waits_is_cancelled_with_its_subscription_and_other_mail_carries_its_files()
    {
        await SubscribeAsync();
        await RaiseAsync();
        await DeliverAsync();
        await Time.Get<Subscriptions>().RemoveAsync(Admin, 1, Cancel);
        await ChangeAsync(db =>
        {
            db.QueueMail(
                Time.Clock,
                "manager@example.com",
                "May\r\nBcc: x@example.com",
                "See the file.",
                new OutboxAttachment
                {
                    FileName = "květen.pdf",
                    ContentType = "application/pdf",
                    Content = [0, 1, 255],
                }
            );
            return Task.CompletedTask;
        });
        Mail.Start();
        await DeliverAsync(5);

        Assert.Equal(["May  Bcc: x@example.com"], Subjects);
        var file = Assert.IsType<MimePart>(Assert.Single(Mail.Received.Single().Attachments), exactMatch: false);
        using var content = new MemoryStream();
        await file.Content.DecodeToAsync(content, Cancel);
        Assert.Equal(("květen.pdf", "0001FF"), (file.FileName, Convert.ToHexString(content.ToArray())));
        Assert.Equal([DeliveryState.Sent, DeliveryState.Cancelled], (await OutboxAsync()).Select(row => row.State));
    }

    [Fact]
    public async Task Webhooks_are_signed_come_in_three_forms_and_follow_no_redirect()
    {
        var secret = await SubscribeAsync(new("", DeliveryChannel.Webhook, Web.Url + "plain"));
        await SubscribeAsync(new("", DeliveryChannel.Teams, Web.Url + "teams"));
        await SubscribeAsync(new("", DeliveryChannel.Slack, Web.Url + "slack"));
        await SubscribeAsync(new("", DeliveryChannel.Webhook, Web.Url + "moved"));
        await RaiseAsync(detail: Markup);
        await DeliverAsync();

        var calls = Web.Calls.ToDictionary(call => call.Path);
        Assert.Equal(["/moved", "/plain", "/slack", "/teams"], calls.Keys.Order());
        var plain = calls["/plain"];
        Assert.Equal("1767571200", plain.Headers["CraneMonitor-Timestamp"]);
        Assert.Equal(
            "sha256="
                + Convert.ToHexStringLower(
                    HMACSHA256.HashData(
                        Encoding.UTF8.GetBytes(secret),
                        Encoding.UTF8.GetBytes("1767571200." + plain.Body)
                    )
                ),
            plain.Headers["CraneMonitor-Signature"]
        );
        Assert.Equal(Markup, plain.Json.GetProperty("alerts")[0].GetProperty("detail").GetString());
        var run = calls["/teams"]
            .Json.GetProperty("attachments")[0]
            .GetProperty("content")
            .GetProperty("body")[2]
            .GetProperty("inlines")[0];
        Assert.Equal(("TextRun", Markup), (run.GetProperty("type").GetString(), run.GetProperty("text").GetString()));
        var section = calls["/slack"].Json.GetProperty("blocks")[1].GetProperty("text");
        Assert.Equal("plain_text", section.GetProperty("type").GetString());
        Assert.Contains(Markup, section.GetProperty("text").GetString());
        var failed = (await OutboxAsync())[0];
        Assert.Contains("HTTP 307", failed.Problem);
        Assert.DoesNotContain("moved", failed.ToString());
    }

    [Fact]
    public async Task A_hanging_endpoint_delays_no_other_and_its_lease_passes_to_the_next_process()
    {
        await SubscribeAsync(new("", DeliveryChannel.Webhook, Web.Url + "hang"));
        await SubscribeAsync(new("", DeliveryChannel.Webhook, Web.Url + "quick"));
        await RaiseAsync();
        await Time.Get<Router>().RouteAsync(Cancel);

        // Its clock stands still, so it never times out or reports back, as if it had been killed.
        var stuck = Time.Another<Sender>(
            new Microsoft.Extensions.Time.Testing.FakeTimeProvider(Time.Clock.GetUtcNow())
        );
        await stuck.StartDueAsync(Cancel);
        await Eventually.True(async () =>
            Web.Calls.Count == 2 && (await OutboxAsync()).Any(row => row.State == DeliveryState.Sent)
        );
        await DeliverAsync(34);
        Assert.Equal(2, Web.Calls.Count);

        var next = DeliverAsync(1);
        await Eventually.True(() => Web.Calls.Count == 3);
        Time.Clock.Advance(TimeSpan.FromSeconds(20));
        await next;

        Assert.Single(
            Web.Calls.Where(call => call.Path == "/hang")
                .Select(call => call.Headers["CraneMonitor-Delivery"])
                .Distinct()
        );
        Assert.Equal("It did not answer within 20 s.", (await OutboxAsync())[0].Problem);
    }

    [Theory]
    [InlineData(30, true, true, 1)]
    [InlineData(60, true, true, 2)]
    [InlineData(60, false, true, 1)]
    [InlineData(60, true, false, 1)]
    public async Task The_watchdog_is_called_each_minute_only_while_alerts_are_raised_and_routed(
        int seconds,
        bool raising,
        bool routing,
        int beats
    )
    {
        await Time.PassAsync(0);
        await DeliverAsync();
        await Time.Get<Watchdog>().BeatAsync(Cancel);

        Time.Clock.Advance(TimeSpan.FromSeconds(seconds));
        await (raising ? Time.PassAsync(0) : Task.CompletedTask);
        await (routing ? DeliverAsync() : Task.CompletedTask);
        await Time.Get<Watchdog>().BeatAsync(Cancel);

        Assert.Equal(Enumerable.Repeat("GET /beat", beats), Web.Calls.Select(call => $"{call.Method} {call.Path}"));
    }
}
