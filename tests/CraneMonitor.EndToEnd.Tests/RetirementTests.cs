using System.Net;
using System.Net.Http.Json;
using System.Text.Json;
using CraneMonitor.Access;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace CraneMonitor.EndToEnd.Tests;

[NeedsServer]
public class RetirementTests(Browser browser) : IClassFixture<Browser>
{
    private const string Api = "/api/v1/machines/old";

    private static readonly string WornOut =
        Examples.Yaml("stacker-1250") + "earlier_use: { hoist/rope: { consumed: 120 %, basis: recorded } }";

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Fact]
    public async Task An_admin_sees_what_is_open_retires_a_machine_and_brings_it_back()
    {
        await using var product = await StartAsync();
        List<string> errors = [];
        var page = await browser.OpenAsync(product, Role.Admin, errors, "/machines/old");

        await page.GetByText("Retire…").ClickAsync();
        await Expect(page.Locator(".card", new() { HasText = "end in your name" })).ToContainTextAsync("design life");
        await ClickAsync(page, "Retire it");
        await Expect(page.Locator(".alert-form [role=alert]")).ToContainTextAsync("Give the reason");
        await page.GetByLabel("Why is it retired?").FillAsync("Sold <b>as seen</b>");
        await ClickAsync(page, "Retire it");
        await Expect(page.Locator(".notice", new() { HasText = "Retired." })).ToContainTextAsync("Sold <b>as seen</b>");

        await page.ClickAsync(".main-nav a:has-text('Fleet')");
        await Expect(page.Locator(".machine-card")).ToHaveCountAsync(1);
        await page.GetByText("1 retired machine").ClickAsync();
        await page.ClickAsync("th a[href='machines/old']");
        await page.GetByText("Bring back…").ClickAsync();
        await page.GetByLabel("Why is it brought back?").FillAsync("The sale fell through");
        await ClickAsync(page, "Bring it back");
        await Expect(page.GetByText("Retire…")).ToBeVisibleAsync();

        await page.GotoAsync(product.Url + "/admin/audit");
        await Expect(page.Locator("table")).ToContainTextAsync("machine.retire");
        await Expect(page.Locator("table")).ToContainTextAsync("The sale fell through");
        Assert.Empty(errors);
    }

    [Fact]
    public async Task A_program_must_name_the_alerts_that_end_and_lists_leave_the_machine_out_unless_asked()
    {
        await using var product = await StartAsync();
        var alert = (await product.GetAsync("/api/v1/alerts?machine=old")).GetProperty("items")[0].GetProperty("id");

        Assert.Equal(HttpStatusCode.Conflict, await PostAsync("retire", new { reason = "Sold" }));
        Assert.Equal(HttpStatusCode.BadRequest, await PostAsync("bring-back", new { reason = "Unsold" }));
        Assert.Equal(
            HttpStatusCode.NoContent,
            await PostAsync("retire", new { reason = "Sold", ends_alerts = new[] { alert } })
        );

        Assert.Equal("new", Only(await product.GetAsync("/api/v1/machines"), "id"));
        Assert.Equal("old", Only(await product.GetAsync("/api/v1/machines?retired=true"), "id"));
        Assert.Equal("new", Only(await StatusAsync(), "machine"));
        Assert.Equal("old", Only(await StatusAsync("--retired"), "machine"));
        Assert.Equal("Sold", (await StatusAsync("old")).GetProperty("retired").Text("reason"));

        Assert.Equal(HttpStatusCode.NoContent, await PostAsync("bring-back", new { reason = "Unsold" }));
        Assert.Equal("Unsold", Only(await product.GetAsync($"{Api}/retirements"), "brought_back_reason"));

        async Task<HttpStatusCode> PostAsync(string action, object body)
        {
            using var response = await product.Http.PostAsJsonAsync($"{Api}/{action}", body, Cancel);
            return response.StatusCode;
        }

        async Task<JsonElement> StatusAsync(params string[] more) =>
            JsonElement.Parse((await product.RunAsync(["status", "--json", .. more])).Output);
    }

    private static async Task<RunningProduct> StartAsync()
    {
        var product = new RunningProduct().WithMachine("old", WornOut).WithMachine("new", Examples.Yaml("overhead-8t"));
        await product.StartAsync();
        await Eventually.True(async () =>
            (await product.GetAsync("/api/v1/alerts?machine=old")).GetProperty("items").GetArrayLength() > 0
        );
        return product;
    }

    private static string Only(JsonElement list, string field) =>
        Assert.Single(list.GetProperty("items").EnumerateArray()).Text(field);

    private static Task ClickAsync(IPage page, string button) =>
        page.GetByRole(AriaRole.Button, new() { Name = button, Exact = true }).ClickAsync();
}
