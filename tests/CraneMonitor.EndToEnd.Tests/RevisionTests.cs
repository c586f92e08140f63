using System.Globalization;
using System.Net.Http.Json;
using System.Text.Json;
using CraneMonitor.Access;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace CraneMonitor.EndToEnd.Tests;

[NeedsServer]
public class RevisionTests(Browser browser) : IClassFixture<Browser>
{
    private const string Id = "crane-7";

    private const string Crane = """
        name: Crane 7
        new_at_start: true
        motions:
          hoist:
            rated_load: 8 t
            group: M5
            speed: 0.5 m/s
            travel: 12 m
            reeving: { falls: 4 }
            drum: { diameter: 400 mm }
            components:
              rope:   # certificate 4711
                kind: rope
                diameter: 15 mm
                breaking_force: 200 kN
                sheave_diameter: 400 mm
        """;

    private readonly DateTimeOffset _now = DateTimeOffset.UtcNow;
    private readonly List<string> _faults = [];

    [Fact]
    public async Task A_rope_is_renamed_a_hoist_uprated_and_a_rope_of_another_type_fitted()
    {
        await using var product = new RunningProduct().WithMachine(Id, Crane);
        var first = await StartAsync(product);
        var page = await browser.OpenAsync(product, Role.Admin, _faults, $"/machines/{Id}/edit");

        await EditAsync(page, "rope:   #", "wire:   #");
        await Expect(page.GetByText("Is this the same part?")).ToBeVisibleAsync();
        await page.InspectAsync("same-part", _faults);
        await ClickAsync(page, "Yes, it was hoist/rope");
        await Expect(page.Locator(".review")).ToContainTextAsync("No figure or status will change");
        await SaveAsync(page, revision: 2);
        Assert.Contains("wire:   # certificate 4711\n        formerly: rope\n", await TextOf(page).InputValueAsync());
        var renamed = await LifeAsync(product, revision: 2);
        Assert.Equal(first.Part("hoist/rope").Number("consumed"), renamed.Part("hoist/wire").Number("consumed"));

        await EditAsync(page, "rated_load: 8 t", "rated_load: 12.5 t");
        await Expect(page.Locator("[data-change='hoist/working-period']")).ToBeVisibleAsync();
        await page.GetByText("A modification: the machine was changed").ClickAsync();
        await page.GetByLabel("Modified on")
            .FillAsync(_now.AddDays(-3).ToString("yyyy-MM-dd", CultureInfo.InvariantCulture));
        await page.GetByLabel("Modified on").PressAsync("Tab");
        await Expect(page.Locator("[data-change='hoist/working-period']")).ToBeVisibleAsync();
        await ClickAsync(page, "Save revision");
        await Expect(page.GetByText("Give the reason")).ToBeVisibleAsync();
        await page.GetByLabel("Reason").FillAsync("Uprated by the maker, report 26-114");
        await page.InspectAsync("uprate", _faults);
        await SaveAsync(page, revision: 3);

        // The first day stands, and the second counts by the cube of the two ratings.
        var uprated = await LifeAsync(product, revision: 3);
        Assert.Equal((1 + Math.Pow(8 / 12.5, 3)) / 2, PeriodOf(uprated) / PeriodOf(first), 1e-3);
        await ClickAsync(page, "Changes");
        await Expect(page.Locator(".entries [data-change='hoist/working-period']")).ToBeVisibleAsync();
        await page.InspectAsync("revisions", _faults);

        // By the link that the rope had at first.
        page = await browser.OpenAsync(product, Role.Maintenance, _faults, $"/machines/{Id}/parts/hoist/rope");
        await ClickAsync(page, "Record replacement");
        await page.GetByLabel("Another type").CheckAsync();
        await page.GetByLabel("Diameter").FillAsync("16");
        await page.GetByLabel("Minimum breaking force").FillAsync("240");
        await page.InspectAsync("other-type", _faults);
        await ClickAsync(page, "Continue");
        await Expect(page.Locator(".review")).ToContainTextAsync("Apart from the replacement itself");
        await page.InspectAsync("other-type-review", _faults);
        await ClickAsync(page, "Record");
        await Expect(page.Locator(".modifications")).ToContainTextAsync("diameter 15 mm → 16 mm");
        await Expect(page.Locator(".installations > li")).ToHaveCountAsync(2);
        await LifeAsync(product, revision: 4);
        var ropes = await product.GetAsync($"/api/v1/machines/{Id}/components/hoist/wire/installations");
        Assert.Equal(
            uprated.Part("hoist/wire").Number("consumed"),
            ropes.GetProperty("items")[0].Number("consumed"),
            1e-12
        );
        await page.InspectAsync("modified-part", _faults);

        await ClickAsync(page, "Undo");
        await Expect(page.GetByText("The old type comes back")).ToBeVisibleAsync();
        await ClickAsync(page, "Undo it");
        var undone = await LifeAsync(product, revision: 5);
        Assert.Equal(
            uprated.Part("hoist/wire").Number("consumed"),
            undone.Part("hoist/wire").Number("consumed"),
            1e-12
        );
        Assert.True(_faults.Count == 0, string.Join('\n', _faults));
    }

    [Fact]
    public async Task A_discarded_rope_that_an_edit_leaves_behind_stays_in_sight()
    {
        await using var product = new RunningProduct().WithMachine(Id, Crane);
        await StartAsync(product);
        await RecordAsync(
            product,
            new { subject = "hoist/rope", work = new { kind = "inspection", verdict = "discard" } }
        );
        var alert = await DiscardAlertAsync(product, endedByEdit: false);
        var page = await browser.OpenAsync(product, Role.Admin, _faults, $"/machines/{Id}/edit");

        await EditAsync(page, "rope:   #", "wire:   #");
        await ClickAsync(page, "No, it is another one");
        await Expect(page.Locator("[data-change='hoist/rope']")).ToContainTextAsync("Left behind");
        await page.GetByLabel("Reason").FillAsync("Tidied the file");
        await page.InspectAsync("leave-behind", _faults);
        await SaveAsync(page, revision: 2);
        await DiscardAlertAsync(product, endedByEdit: true);

        await page.GotoAsync(product.Url);
        await Expect(page.Locator(".machine-card")).ToContainTextAsync("Left behind: Rope, overdue");
        await page.InspectAsync("left-behind-fleet", _faults);
        await page.GotoAsync($"{product.Url}/machines/{Id}");
        await Expect(page.Locator(".left-behind")).ToContainTextAsync("An inspector has discarded it");
        await page.InspectAsync("left-behind-machine", _faults);
        await page.GotoAsync($"{product.Url}/alerts/{alert}");
        await Expect(page.GetByText("An edit of the machine file ended this")).ToBeVisibleAsync();
        await page.InspectAsync("left-behind-alert", _faults);
        foreach (var status in new[] { await product.RunAsync("status"), await product.RunAsync("status", Id) })
        {
            Assert.Contains("Revision 2 left hoist/rope behind", status.Output, StringComparison.Ordinal);
        }

        Assert.True(_faults.Count == 0, string.Join('\n', _faults));
    }

    private static ILocator TextOf(IPage page) => page.GetByLabel("Machine file", new() { Exact = true });

    private static double PeriodOf(JsonElement life) => life.Part("hoist/working-period").Number("consumed");

    private static Task ClickAsync(IPage page, string name) =>
        page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true }).First.ClickAsync();

    private static async Task EditAsync(IPage page, string old, string replacement)
    {
        var text = await TextOf(page).InputValueAsync();
        await TextOf(page).FillAsync(text.Replace(old, replacement, StringComparison.Ordinal));
        await ClickAsync(page, "Save");
    }

    private static async Task SaveAsync(IPage page, int revision)
    {
        await ClickAsync(page, "Save revision");
        await Expect(page.GetByText($"Revision {revision}. Before a save")).ToBeVisibleAsync();
    }

    private static Task<JsonElement> LifeAsync(RunningProduct product, int revision) =>
        product.LifeAsync(Id, life => life.Number("revision") == revision);

    private static async Task RecordAsync(RunningProduct product, object record)
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, $"/api/v1/machines/{Id}/maintenance");
        request.Content = JsonContent.Create(record);
        request.Headers.Authorization = new("Bearer", await product.AddTokenAsync(Role.Maintenance));
        (await product.Http.SendAsync(request, Stacker.Cancel)).EnsureSuccessStatusCode();
    }

    private static async Task<long> DiscardAlertAsync(RunningProduct product, bool endedByEdit)
    {
        List<JsonElement> found = [];
        await Eventually.True(async () =>
        {
            found =
            [
                .. (await product.GetAsync("/api/v1/alerts")).GetProperty("items").EnumerateArray().Where(IsSought),
            ];
            return found.Count > 0;
        });
        return found[0].GetProperty("id").GetInt64();

        bool IsSought(JsonElement alert) =>
            alert.GetProperty("rule").GetString() == "discard-finding"
            && alert.GetProperty("ended_by_edit").GetBoolean() == endedByEdit;
    }

    // It has worked alike five days ago and yesterday, and was switched off after each.
    private async Task<JsonElement> StartAsync(RunningProduct product)
    {
        await product.StartAsync();
        foreach (var day in new[] { _now.AddDays(-5), _now.AddDays(-1) })
        {
            var script = new MotionScript(500, start: day.ToUnixTimeMilliseconds())
                .RoundTrips(10, 7000, 10, 0.5)
                .Wait(3);
            var samples = script.Silence(1, Life.Telemetry.Switch.Off).Samples[..^1];
            await product.PublishAsync($"cranes/{Id}/hoist", samples.Select(Payloads.Json));
        }

        await product.SettleAsync();
        return await product.LifeAsync(Id, life => life.Motion("hoist").Number("lifts") == 20);
    }
}
