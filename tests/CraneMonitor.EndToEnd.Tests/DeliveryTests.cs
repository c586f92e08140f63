using System.Text.Json;
using CraneMonitor.Access;
using Microsoft.Playwright;
using MQTTnet;
using static CraneMonitor.EndToEnd.Tests.Stacker;
using static Microsoft.Playwright.Assertions;

namespace CraneMonitor.EndToEnd.Tests;

[NeedsServer]
public class DeliveryTests(Browser browser) : IClassFixture<Browser>
{
    private const string LampTopic = $"cranemonitor/{Id}/lamp";

    [Fact]
    public async Task An_overload_reaches_a_webhook_and_the_lamp_and_its_mail_outlasts_a_dead_server_and_a_kill()
    {
        await using var mail = new MailServer();
        using var web = new WebListener();
        await using var product = NewProduct();
        product.Data.Write(
            "settings.json",
            JsonSerializer.Serialize(
                new Dictionary<string, string>(mail.Settings) { ["Watchdog:Url"] = web.Url + "beat" }
            )
        );
        await product.StartAsync();
        var page = await browser.OpenAsync(product, Role.Admin, [], "/notifications");
        await Expect(page.GetByText("Nobody would hear")).ToBeVisibleAsync();
        await SubscribeAsync(page, "Mail", "officer@example.com");
        await SubscribeAsync(page, "Webhook", web.Url + "private-path");
        await Expect(page.GetByText("Nobody would hear")).ToBeHiddenAsync();

        await product.PublishAsync(Topic, [Overload()]);
        await Eventually.True(() =>
            web.Calls.Any(call => call.Path == "/private-path") && web.Calls.Any(call => call.Path == "/beat")
        );
        await Expect(page.GetByRole(AriaRole.Button, new() { Name = "Retry now" }).First).ToBeVisibleAsync();
        await Expect(page.GetByRole(AriaRole.Cell, new() { Name = "Sent", Exact = true }).First).ToBeVisibleAsync();
        Assert.DoesNotContain("private-path", await page.ContentAsync() + product.Log);
        await page.CloseAsync();
        await product.KillAsync();
        mail.Start();
        await product.StartAsync();

        await Eventually.True(() => mail.Received.Any(IsOverload));
        Assert.Contains($"{product.Url}/alerts/", Assert.Single(mail.Received, IsOverload).TextBody);
        Assert.Single(web.Calls, call => call.Body.Contains("\"rule\":\"overload\"", StringComparison.Ordinal));
        var options = ResendingGateway
            .To(product.MqttPort)
            .WithCredentials("lamp", await product.AddGatewayAsync("lamp", Id))
            .Build();
        await ExpectCriticalLampAsync(
            options,
            refused: ["cranemonitor/other/lamp", "cranemonitor/+/lamp", "cranemonitor/#", Topic]
        );

        static bool IsOverload(MimeKit.MimeMessage message) =>
            message.TextBody.Contains("[Critical] Overload: Stacker 1250", StringComparison.Ordinal);
    }

    [Fact]
    public async Task An_outside_broker_gets_the_lamp_and_gets_it_again_after_its_restart()
    {
        await using var broker = new MosquittoServer();
        await broker.StartAsync();
        await using var product = NewProduct();
        product.Environment["CRANEMONITOR_MQTT__URL"] = broker.Url;
        await product.StartAsync();

        await MosquittoPub.SendAsync(broker.Port, Topic, [Overload()]);
        await ExpectCriticalLampAsync(ResendingGateway.To(broker.Port).Build(), refused: []);
        await broker.KillAsync();
        await broker.StartAsync();

        await ExpectCriticalLampAsync(ResendingGateway.To(broker.Port).Build(), refused: []);
    }

    private static string Overload() =>
        Payloads.Json(
            new MotionScript(start: DateTimeOffset.UtcNow.AddSeconds(-25).ToUnixTimeMilliseconds())
                .Load(1700)
                .Wait(5)
                .Load(0)
                .Wait(15)
                .Samples
        );

    private static async Task SubscribeAsync(IPage page, string channel, string address)
    {
        await page.Locator(".admin-form select").First.SelectOptionAsync(channel);
        await page.GetByLabel("Address").FillAsync(address);
        await page.GetByRole(AriaRole.Button, new() { Name = "Subscribe" }).ClickAsync();
        await Expect(page.GetByRole(AriaRole.Rowheader, new() { Name = $"{channel}:" })).ToBeVisibleAsync();
    }

    private static async Task ExpectCriticalLampAsync(MqttClientOptions options, string[] refused)
    {
        using var lamp = new MqttClientFactory().CreateMqttClient();
        MqttApplicationMessage latest = null;
        lamp.ApplicationMessageReceivedAsync += received => Task.FromResult(latest = received.ApplicationMessage);
        await lamp.ConnectAsync(options, Cancel);
        await Assert.AllAsync(refused, async filter =>
            Assert.Equal(
                MqttClientSubscribeResultCode.NotAuthorized,
                Assert.Single((await lamp.SubscribeAsync(filter, cancellationToken: Cancel)).Items).ResultCode
            )
        );

        // Only what a new subscription is given shows that it was retained.
        await Eventually.True(async () =>
        {
            await lamp.UnsubscribeAsync(LampTopic, Cancel);
            await lamp.SubscribeAsync(LampTopic, cancellationToken: Cancel);
            return latest is { Retain: true } message
                && JsonElement.Parse(message.ConvertPayloadToString()) is var state
                && state.GetProperty("severity").GetString() == "critical"
                && state.Number("unacknowledged") >= 1
                && !state.GetProperty("do_not_operate").GetBoolean();
        });
    }
}
