using CraneMonitor.Access;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace CraneMonitor.EndToEnd.Tests;

[NeedsServer]
public class DoubtTests(Browser browser) : IClassFixture<Browser>
{
    private const string Crane = """
        new_at_start: true
        motions: { hoist: { rated_load: 1 t, group: M5, speed: 0.5 m/s, signals: { gap: 1 h } } }
        """;

    [Fact]
    public async Task A_doubt_leads_from_the_fleet_to_the_record_that_settles_it_and_is_back_once_that_is_undone()
    {
        await using var product = new RunningProduct().WithMachine("crane", Crane);
        await product.StartAsync();

        // Each trip takes 26 s, so the last ends a minute ago.
        var start = DateTimeOffset.UtcNow.AddSeconds(-70 * 26 - 60).ToUnixTimeMilliseconds();
        var work = new MotionScript(500, start: start).RoundTrips(10, 600, 5, 0.5).RoundTrips(60, 0, 5, 0.5);
        await product.PublishAsync("cranes/crane/hoist", work.Samples.Select(Payloads.Json));
        await product.LifeAsync("crane", life => life.Motion("hoist").Number("starts") == 140);
        var status = await product.RunAsync("status", "crane");
        Assert.Matches(@"(?s)up to [\d.]+ %.*In doubt, hoist: Load does not change.*What to check", status.Output);

        List<string> errors = [];
        var page = await browser.OpenAsync(product, Role.Maintenance, errors, "/?status=in-doubt");
        await page.Locator("[data-doubted=crane] a").ClickAsync();
        var doubt = page.Locator(".doubts [data-doubt='hoist/load-flat']");
        var badge = page.Locator(".page-title .chip");
        await Expect(doubt.Locator("plot-area")).ToContainTextAsync("Load, kg");
        await Expect(badge).ToHaveTextAsync("Unknown");

        await Click(page, "It only lifts light loads");
        await page.GetByLabel("Reason").FillAsync("It carried empty <b>pallets</b>");
        await page.Locator(".work-form [type=submit]").ClickAsync();
        await Expect(doubt).ToHaveCountAsync(0);
        await Expect(badge).ToHaveTextAsync("OK");
        await Expect(page.Locator(".logbook")).ToContainTextAsync("Reason: It carried empty <b>pallets</b>");

        await Click(page, "Undo");
        await Click(page, "Undo it");
        await Expect(doubt).ToHaveCountAsync(1);
        await Expect(badge).ToHaveTextAsync("Unknown");
        Assert.Empty(errors);
    }

    private static Task Click(IPage page, string button) =>
        page.GetByRole(AriaRole.Button, new() { Name = button, Exact = true }).ClickAsync();
}
