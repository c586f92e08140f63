using CraneMonitor.Access;
using CraneMonitor.Life.Telemetry;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace CraneMonitor.EndToEnd.Tests;

[NeedsServer]
public class AlertPageTests(Browser browser) : IClassFixture<Browser>
{
    [Fact]
    public async Task An_overload_shows_in_the_count_without_a_reload_and_a_safety_officer_signs_it_off()
    {
        await using var product = new RunningProduct().WithMachine("stacker-1250", Examples.Yaml("stacker-1250"));
        await product.StartAsync();
        List<string> errors = [];
        var page = await browser.OpenAsync(product, Role.Safety, errors);
        await Expect(page.Locator(".bell")).ToHaveAttributeAsync("data-unseen", "0");
        await page.EvaluateAsync("window.notReloaded = true");

        // 1,875 kg is 150 % of rated.
        var start = DateTimeOffset.UtcNow.AddSeconds(-40).ToUnixTimeMilliseconds();
        var samples = Enumerable
            .Range(0, 40)
            .Select(second => new Sample(
                start + 1000L * second,
                second is >= 15 and < 25 ? 1875 : 0,
                PositionM: 1 + 0.5 * Math.Clamp(second - 15, 0, 9),
                BrakeClosed: second is >= 14 and < 26 ? Switch.Off : Switch.On
            ));
        await product.PublishAsync("cranes/stacker-1250/hoist", [Payloads.Json(samples)]);

        await page.ClickAsync(".bell-critical");
        await page.CheckAsync("[data-rule=overload] input");
        await page.GetByLabel("Comment").FillAsync("On my way");
        await ClickAsync(page, "Acknowledge 1");
        await page.ClickAsync("[data-rule=overload][data-state=acknowledged] a");
        await Expect(page.Locator(".stats")).ToContainTextAsync("150 %");
        await Expect(page.Locator("plot-area")).ToContainTextAsync("Rated, 1,250 kg");
        await ClickAsync(page, "Sign off");
        await Expect(page.Locator(".alert-form [role=alert]")).ToContainTextAsync("Say what was checked");
        await page.GetByLabel("Comment").FillAsync("Rope and hook are sound");
        await ClickAsync(page, "Sign off");
        await Expect(page.Locator(".stats")).ToHaveAttributeAsync("data-state", "closed");
        await Expect(page.Locator(".alert-history")).ToContainTextAsync("On my way");
        await Expect(page.Locator(".bell-critical")).ToHaveCountAsync(0);

        await page.ClickAsync(".trail a[href^=machines]");
        await ClickAsync(page, "Do not operate…");
        await page.GetByLabel("Why must it not be operated?").FillAsync("The limiter failed");
        await ClickAsync(page, "Mark it");
        await Expect(page.Locator(".ban")).ToContainTextAsync("The limiter failed");
        await page.ClickAsync(".main-nav a:has-text('Fleet')");
        await Expect(page.Locator(".machine-card")).ToContainTextAsync("Do not operate");
        Assert.True(await page.EvaluateAsync<bool>("window.notReloaded"));
        Assert.Empty(errors);
    }

    private static Task ClickAsync(IPage page, string button) =>
        page.GetByRole(AriaRole.Button, new() { Name = button, Exact = true }).ClickAsync();
}
