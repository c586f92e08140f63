using System.Net.Http.Json;
using CraneMonitor.Access;
using CraneMonitor.Life.Telemetry;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace CraneMonitor.EndToEnd.Tests;

[NeedsServer]
public class MaintenanceTests(Browser browser) : IClassFixture<Browser>
{
    [Fact]
    public async Task A_flagged_rope_is_replaced_and_starts_anew_while_the_old_ones_history_stays()
    {
        await using var product = new RunningProduct().WithMachine(
            Stacker.Id,
            Examples.Yaml(Stacker.Id) + "earlier_use: { hoist/rope: { consumed: 93 %, basis: recorded } }"
        );
        await product.StartAsync();

        // Ten round trips a day for ten days use 0.18 %. In between, it stood still.
        var samples = Enumerable
            .Range(0, 10)
            .SelectMany(day =>
                new MotionScript(0, start: DateTimeOffset.UtcNow.AddDays(day - 9).AddHours(-1).ToUnixTimeMilliseconds())
                    .RoundTrips(10, 1250, 45, 1.2)
                    .Samples
            );
        await product.PublishAsync(Stacker.Topic, samples.SelectMany(Payloads.AsEvents).Select(Payloads.Json));
        await product.LifeAsync(Stacker.Id, life => life.Motion("hoist").Number("distance_m") > 8999);
        using var stoodStill = new HttpRequestMessage(HttpMethod.Post, $"/api/v1/machines/{Stacker.Id}/maintenance");
        stoodStill.Content = JsonContent.Create(
            new
            {
                work = new
                {
                    kind = "unobserved-use",
                    from = DateTimeOffset.UtcNow.AddDays(-10),
                    share_of_usual = 0,
                    basis = "recorded",
                },
            }
        );
        stoodStill.Headers.Authorization = new("Bearer", await product.AddTokenAsync(Role.Maintenance));
        (await product.Http.SendAsync(stoodStill, Stacker.Cancel)).EnsureSuccessStatusCode();
        List<string> errors = [];
        var page = await browser.OpenAsync(product, Role.Maintenance, errors, "/planner");
        await page.GetByRole(AriaRole.Link, new() { Name = "Rope · Hoist", Exact = true }).ClickAsync();
        var summary = page.Locator(".summary");
        await Expect(summary).ToHaveAttributeAsync("data-status", "replace-soon");

        await Click(page, "Inspection");
        await page.GetByLabel("Broken wires in 6 d").FillAsync("30");
        await Expect(page.Locator(".findings")).ToContainTextAsync("Discard it");
        await page.GetByLabel("Discard it").CheckAsync();
        await Click(page, "Record");
        await Expect(summary).ToHaveAttributeAsync("data-status", "overdue");

        await Click(page, "Record replacement");
        await page.GetByLabel("Serial number").FillAsync("R-1001");
        await Click(page, "Record");

        await Expect(summary.Locator(".life-figures strong"))
            .ToHaveTextAsync(new System.Text.RegularExpressions.Regex(@"^\D*0\s%"));
        var installations = page.Locator(".installations li");
        await Expect(installations).ToContainTextAsync(["Serial R-1001", "93.2 %"]);
        await Expect(page.Locator("plot-area").First).ToContainTextAsync("Earlier part");

        await page.GetByRole(AriaRole.Button, new() { Name = "Undo" }).First.ClickAsync();
        await Click(page, "Undo it");
        await Expect(summary).ToHaveAttributeAsync("data-status", "overdue");
        Assert.Empty(errors);
    }

    private static Task Click(IPage page, string button) =>
        page.GetByRole(AriaRole.Button, new() { Name = button, Exact = true }).ClickAsync();
}
