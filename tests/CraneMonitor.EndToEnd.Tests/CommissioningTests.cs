using CraneMonitor.Access;
using CraneMonitor.Life.Telemetry;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace CraneMonitor.EndToEnd.Tests;

[NeedsServer]
public class CommissioningTests(Browser browser) : IClassFixture<Browser>
{
    private const string Topic = "hall-1/kepware";

    private readonly long _start = DateTimeOffset.UtcNow.AddMinutes(-1).ToUnixTimeMilliseconds();

    [Fact]
    public async Task A_technician_maps_and_calibrates_a_Kepware_gateway_and_replays_what_came_before()
    {
        await using var product = Stacker.NewProduct();
        await product.StartAsync();
        await product.PublishAsync(Topic, [Kepware(0, load: 400, word: 0)]);
        await product.PublishAsync("hall-2/other", ["{\"a\": 1}"]);
        await product.SettleAsync();
        await product.StopAsync();
        await product.StartAsync();

        List<string> errors = [];
        var page = await browser.OpenAsync(product, Role.Admin, errors, "/connect");
        await page.ClickAsync($"[data-topics] li:has-text('{Topic}') button");
        await Expect(page.Locator("select")).ToHaveValueAsync("kepware");
        await Expect(page.Locator("tr:has-text('Crane7.Height')")).ToContainTextAsync("Bad quality");

        // 400 counts are the empty hook and 2,400 are 1,000 kg.
        await ClickAsync(page, "Crane7.Load");
        await page.ClickAsync(".assignment summary");
        await page.GetByLabel("Known load 1").FillAsync("0");
        await ClickAsync(page, "Take reading 1");
        await page.GetByLabel("Known load 2").FillAsync("1000");
        await ClickAsync(page, "Take reading 2");
        await ClickAsync(page, "Work out the scale");
        await Expect(page.Locator(".assignment [role=alert]")).ToContainTextAsync("readings are too close");
        await product.PublishAsync(Topic, [Kepware(1, load: 2400, word: 4)]);
        await Expect(page.Locator("[data-reading]")).ToHaveTextAsync("2400");
        await ClickAsync(page, "Take reading 2");
        await ClickAsync(page, "Work out the scale");
        await Expect(page.Locator("[data-preview]")).ToContainTextAsync("2400 gives 1,000 kg");
        await ClickAsync(page, "Assign");
        await Expect(page.Locator("tr:has-text('Crane7.Load')")).ToContainTextAsync("1,000 kg");

        await ClickAsync(page, "Crane7.Status");
        await page.SelectOptionAsync("select[aria-label=Signal]", "brake_closed");
        await page.GetByLabel("Of a status word").FillAsync("2");
        await page.GetByLabel("Invert it").CheckAsync();
        await ClickAsync(page, "Assign");
        await Expect(page.Locator("tr:has-text('Crane7.Status') strong")).ToHaveTextAsync("false");

        var text = page.GetByLabel("Mapping file");
        var yaml = await text.InputValueAsync();
        await text.FillAsync(yaml.Replace("preset: kepware", "preset: kepwar", StringComparison.Ordinal));
        await Expect(page.Locator(".stack > [role=alert]")).ToContainTextAsync("Line 2");
        await text.FillAsync(yaml + "- { tag: Crane7.Height, machine: stacker-1250, to: hoist.position_m }\n");
        await Expect(page.Locator("tr:has-text('Crane7.Height') strong")).ToHaveTextAsync("No reading");
        await Expect(page.Locator(".yaml mark")).ToHaveCountAsync(0);
        await product.SettleAsync();
        await ClickAsync(page, "Save");
        await Expect(page.Locator("[data-mappings]")).ToContainTextAsync("3 tags");
        Assert.Empty(await product.StoredAsync());

        await ClickAsync(page, "Replay 2 messages");
        await Expect(page.Locator("[data-outcome]")).ToContainTextAsync("2 messages taken, 0 still in quarantine");
        await Expect(page.Locator($"[data-topics] li:has-text('{Topic}')")).ToContainTextAsync("0 in quarantine");
        await Expect(page.GetByText("stacker-1250: 2 bad values")).ToBeVisibleAsync();
        await Expect(page.Locator("[data-topics] li:has-text('hall-2/other')")).ToContainTextAsync("1 in quarantine");
        Assert.Equal(
            [(_start, 0.0, Switch.On), (_start + 1000, 1000.0, Switch.Off)],
            (await product.StoredAsync()).Select(sample => (sample.Time, sample.LoadKg, sample.BrakeClosed))
        );

        await ClickAsync(page, "Remove");
        await page.ClickAsync(".mud-dialog button:has-text('Remove')");
        await Expect(page.Locator("[data-mappings]")).ToHaveCountAsync(0);
        Assert.Empty(errors);
    }

    private static Task ClickAsync(IPage page, string button) =>
        page.GetByRole(AriaRole.Button, new() { Name = button, Exact = true }).ClickAsync();

    private string Kepware(int second, int load, int word)
    {
        var t = _start + 1000 * second;
        return System.Text.Json.JsonSerializer.Serialize(
            new
            {
                timestamp = t,
                values = new[]
                {
                    new
                    {
                        id = "Crane7.Load",
                        v = load,
                        q = true,
                        t,
                    },
                    new
                    {
                        id = "Crane7.Status",
                        v = word,
                        q = true,
                        t,
                    },
                    new
                    {
                        id = "Crane7.Height",
                        v = 0,
                        q = false,
                        t,
                    },
                },
            }
        );
    }
}
