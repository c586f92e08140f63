using System.Diagnostics;
using System.Reflection;
using System.Text.RegularExpressions;
using CraneMonitor.Access;
using CraneMonitor.Dashboard;
using Microsoft.AspNetCore.Components;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace CraneMonitor.EndToEnd.Tests;

/// <summary>A product with a worn rope, a gap in its data and a message in quarantine.</summary>
public sealed class WorkedPlant : IAsyncLifetime
{
    public RunningProduct Product { get; } =
        new RunningProduct()
            .WithMachine(
                "stacker",
                Examples.Yaml("stacker-1250") + "earlier_use: { hoist/rope: { consumed: 95 %, basis: recorded } }"
            )
            .WithMachine("wrong", "motions: 3");

    public async ValueTask InitializeAsync()
    {
        await Product.StartAsync();
        int[] hoursAgo = [9, 3];
        var samples = hoursAgo.SelectMany(hours =>
            new MotionScript(0, start: DateTimeOffset.UtcNow.AddHours(-hours).ToUnixTimeMilliseconds())
                .RoundTrips(100, 1000, 45, 1.2)
                .Samples
        );
        await Product.PublishAsync(
            "cranes/stacker/hoist",
            samples.Chunk(200).Select(Payloads.Json).Prepend("<b>not json</b>")
        );
        await Product.LifeAsync("stacker", life => life.Motion("hoist").Number("distance_m") > 17_900);
    }

    public ValueTask DisposeAsync() => Product.DisposeAsync();
}

/// <summary>Set CRANEMONITOR_SCREENSHOTS to a folder to keep a picture of each page.</summary>
[NeedsServer]
public class PageTests(WorkedPlant plant, Browser browser) : IClassFixture<WorkedPlant>, IClassFixture<Browser>
{
    private readonly List<string> _faults = [];

    [Fact]
    public async Task An_admin_adds_a_crane_sees_its_first_message_and_edits_its_file()
    {
        var page = await browser.OpenAsync(plant.Product, Role.Admin, _faults);
        await Expect(page.GetByText("A machine file is not in force")).ToBeVisibleAsync();
        await page.GetByRole(AriaRole.Link, new() { Name = "Add a crane" }).ClickAsync();
        await page.GetByLabel("Name", new() { Exact = true }).FillAsync("Jeřáb #7");
        await page.GetByLabel("Rated load").First.FillAsync("3,2");
        await page.GetByLabel("Mechanism group").SelectOptionAsync("M5");
        await page.GetByLabel("Hoisting speed").FillAsync("8");
        await page.GetByLabel("It has been in service").CheckAsync();
        await page.GetByLabel("Years in service").FillAsync("6");
        await page.GetByLabel("Running hours in all").FillAsync("400");
        await ClickAsync(page, "Add the crane");
        await ClickAsync(page, "Create the login");
        await Expect(page.GetByText("Copy the password now")).ToBeVisibleAsync();
        await Expect(page.GetByText("Waiting for the first message")).ToBeVisibleAsync();

        using var shell = Process.Start("/bin/sh", ["-c", await page.Locator("[data-command]").InnerTextAsync()]);
        await Expect(page.GetByText("Hoist has been heard")).ToBeVisibleAsync();

        // 400 h × 1.3 of the 1600 h of group M5.
        Near.Equal(0.325, (await plant.Product.LifeAsync("jerab-7")).Part("hoist/working-period").Number("consumed"));

        await page.GetByText("See its machine file").ClickAsync();
        var editor = page.GetByLabel("Machine file");
        var yaml = await editor.InputValueAsync();
        await editor.FillAsync("colour: red\n" + yaml);
        await Expect(page.Locator(".draft-check")).ToContainTextAsync("Line 1");
        await editor.FillAsync("hall: Mine\n" + yaml);
        using var theirs = System.Net.Http.Json.JsonContent.Create(
            new { yaml = "hall: Theirs\n" + yaml, based_on = 1 }
        );
        (
            await plant.Product.Http.PutAsync(
                "/api/v1/machines/jerab-7/definition",
                theirs,
                TestContext.Current.CancellationToken
            )
        ).EnsureSuccessStatusCode();
        await ClickAsync(page, "Save");
        await Expect(page.Locator(".diff")).ToContainTextAsync("+ hall: Theirs");
        await InspectAsync(page, "conflict");
        await ClickAsync(page, "Save mine over theirs");
        await ClickAsync(page, "Save revision");
        await Expect(page.Locator(".entries > li")).ToHaveCountAsync(3);
        await ClickAsync(page, "Go back to this");
        await ClickAsync(page, "Save revision");
        await Expect(editor).ToHaveValueAsync(yaml);
        await page.CloseAsync();
        Assert.True(_faults.Count == 0, string.Join('\n', _faults));
    }

    [Fact]
    public async Task Dragging_over_the_history_loads_that_range_and_a_payload_stays_text()
    {
        var page = await browser.OpenAsync(plant.Product, Role.Admin, _faults, "/machines/stacker");
        var (chart, range) = (page.Locator(".history .nsewdrag").First, page.Locator("[data-range]"));
        await page.Locator(".history").ScrollIntoViewIfNeededAsync();
        await chart.WaitForAsync(new() { State = WaitForSelectorState.Attached });
        var (day, box) = (await range.InnerTextAsync(), await chart.BoundingBoxAsync());
        await page.Mouse.MoveAsync(box.X + box.Width * 0.9f, box.Y + 20);
        await page.Mouse.DownAsync();
        await page.Mouse.MoveAsync(box.X + box.Width * 0.92f, box.Y + 20, new() { Steps = 3 });
        await page.Mouse.UpAsync();
        await Expect(range).Not.ToHaveTextAsync(day);
        await Expect(range).ToContainTextAsync("highest load 1,000 kg");
        await InspectAsync(page, "zoomed");

        await page.OpenFromMoreAsync("System");
        await ClickAsync(page, "Payload");
        await Expect(page.Locator(".entries pre")).ToHaveTextAsync("<b>not json</b>");
        await ClickAsync(page, "Replay");
        await Expect(page.GetByText("0 stored, 1 still in quarantine.")).ToBeVisibleAsync();
        await page.CloseAsync();
        Assert.True(_faults.Count == 0, string.Join('\n', _faults));
    }

    [Fact]
    public async Task No_page_has_a_serious_axe_finding_a_console_error_an_outside_request_or_sideways_scrolling()
    {
        var page = await browser.OpenAsync(plant.Product, Role.Admin, _faults);
        page.Request += (_, request) =>
            _faults.AddRange(
                request.Url.StartsWith("http", StringComparison.Ordinal)
                && !request.Url.StartsWith(plant.Product.Url + "/", StringComparison.Ordinal)
                    ? [$"Outside request: {request.Url}"]
                    : []
            );
        var routes = typeof(DashboardSetup)
            .Assembly.GetTypes()
            .SelectMany(type =>
                type.GetCustomAttributes<RouteAttribute>()
                    .Select(route =>
                        (
                            route.Template,
                            IsStatic: type.IsDefined(typeof(ExcludeFromInteractiveRoutingAttribute), inherit: true)
                        )
                    )
            )
            .ToList();
        Assert.Contains(("/system", false), routes);

        foreach (var (template, isStatic) in routes)
        {
            var path = Regex.Replace(template, @"\{\**(\w+)([^}]*)\}", part => part.Groups[1].Value switch
                {
                    "Group" => "hoist",
                    "Name" => "rope",
                    _ => part.Groups[2].Value.StartsWith(':') ? "1" : "stacker",
                });
            await page.GotoAsync(plant.Product.Url + path);
            await page.WaitForSelectorAsync(
                isStatic ? "h1" : "[data-interactive=true]",
                new() { State = WaitForSelectorState.Attached }
            );
            await InspectAsync(page, path);
        }

        await page.CloseAsync();
        Assert.True(_faults.Count == 0, string.Join('\n', _faults));
    }

    [Fact]
    public async Task Add_a_crane_stands_beside_the_filters()
    {
        var page = await browser.OpenAsync(plant.Product, Role.Admin, _faults, "/?site=North&hall=Press");

        var (filter, button) = (
            await page.GetByLabel("Hall", new() { Exact = true }).BoundingBoxAsync(),
            await page.GetByRole(AriaRole.Link, new() { Name = "Add a crane" }).BoundingBoxAsync()
        );

        Assert.InRange(button.Y - filter.Y, -4, 4);
        Assert.InRange(button.X - filter.X - filter.Width, 4, 24);
        await page.CloseAsync();
    }

    private static Task ClickAsync(IPage page, string button) =>
        page.GetByRole(AriaRole.Button, new() { Name = button, Exact = true }).Last.ClickAsync();

    private Task InspectAsync(IPage page, string name) => page.InspectAsync(name, _faults);
}
