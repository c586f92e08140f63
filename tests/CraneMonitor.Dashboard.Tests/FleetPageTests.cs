using Bunit;
using CraneMonitor.Dashboard.Fleet;
using CraneMonitor.Storage.Database;
using Microsoft.AspNetCore.Components;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Dashboard.Tests;

public class FleetPageTests
{
    [Fact]
    public async Task An_empty_installation_guides_the_way_and_moves_on_by_itself()
    {
        await using var dashboard = await TestDashboard.OpenAsync();
        var page = await dashboard.ShowAsync<FleetPage>();

        await dashboard.AddAsync("crane-1", page.Find("pre").TextContent);
        await dashboard.BeatUntilAsync(() => page.Markup.Contains("Waiting for the first message"));
        Assert.Contains("cranes/crane-1/hoist", page.Find("pre").TextContent);

        await dashboard.RecordAsync(
            "crane-1",
            new MotionScript(start: dashboard.Clock.GetUtcNow().ToUnixTimeMilliseconds()).Wait(1).Samples
        );
        await dashboard.BeatUntilAsync(() => !page.Markup.Contains("first message"));
        Assert.Equal("Live", page.Find("[data-part] .fresh").TextContent.Trim());
    }

    [Theory]
    [InlineData("", "spent worn silent")]
    [InlineData("?status=ok", "sound")]
    [InlineData("?status=silent", "silent")]
    [InlineData("?hall=Lisovna", "spent worn")]
    [InlineData("?hall=Lisovna&status=watch", "worn")]
    [InlineData("?q=JERAB+sound+period", "sound")]
    [InlineData("?q=nothing", "")]
    [InlineData("?status=nonsense&parts=-4&machines=x", "spent worn silent")]
    public async Task The_address_chooses_the_parts_and_the_most_urgent_come_first(string query, string machines)
    {
        await using var dashboard = await PlantAsync();

        var page = await dashboard.ShowAsync<FleetPage>(query);

        Assert.Equal(
            machines,
            string.Join(' ', page.FindAll("[data-part]").Select(row => row.GetAttribute("data-part").Split('/')[0]))
        );
    }

    [Fact]
    public async Task A_search_goes_into_the_address()
    {
        await using var dashboard = await PlantAsync();
        var page = await dashboard.ShowAsync<FleetPage>("?hall=Lisovna&parts=2");

        await page.Find("input[type=search]").InputAsync("a&b");

        Assert.EndsWith("/?q=a%26b&hall=Lisovna", dashboard.Get<NavigationManager>().Uri);
    }

    [Fact]
    public async Task A_gateway_that_falls_silent_stops_looking_healthy()
    {
        await using var dashboard = await PlantAsync();
        var page = await dashboard.ShowAsync<FleetPage>("?q=sound");
        Assert.Equal("No part needs attention", page.Find("h1").TextContent);

        dashboard.Clock.AdjustTime(dashboard.Clock.GetUtcNow().AddHours(5));
        await dashboard.BeatUntilAsync(() => page.Markup.Contains("Silent for 5 h"));

        Assert.Equal("1 machine sends no data", page.Find("h1").TextContent);
        var row = page.Find("[data-part='sound/hoist/working-period'][data-status='unknown']").TextContent;
        Assert.Contains("at least 10 %", row);
        Assert.Contains("Not known", row);
    }

    [Fact]
    public async Task Figures_that_can_no_longer_be_read_are_marked_until_they_can()
    {
        await using var dashboard = await PlantAsync();
        var page = await dashboard.ShowAsync<FleetPage>();
        await using var db = await dashboard
            .Get<IDbContextFactory<MonitorDb>>()
            .CreateDbContextAsync(Xunit.TestContext.Current.CancellationToken);

        await db.Database.ExecuteSqlRawAsync(
            "ALTER TABLE LedgerHead RENAME TO Away",
            Xunit.TestContext.Current.CancellationToken
        );
        await dashboard.BeatUntilAsync(() => page.Markup.Contains("These figures are not current"));
        Assert.Equal(3, page.FindAll(".outdated [data-part]").Count);

        await db.Database.ExecuteSqlRawAsync(
            "ALTER TABLE Away RENAME TO LedgerHead",
            Xunit.TestContext.Current.CancellationToken
        );
        await dashboard.BeatUntilAsync(() => !page.Markup.Contains("outdated"));
    }

    [Fact]
    public async Task A_large_fleet_is_paged_in_natural_order()
    {
        await using var dashboard = await TestDashboard.OpenAsync();
        for (var number = 1; number <= 26; number++)
        {
            await dashboard.AddAsync($"c{number}", Crane($"{number}", "Store", 10));
        }

        var page = await dashboard.ShowAsync<FleetPage>("?machines=99");

        Assert.Equal(["c25", "c26"], page.FindAll("[data-machine]").Select(card => card.GetAttribute("data-machine")));
        Assert.Equal(10, page.FindAll("[data-part]").Count);
    }

    [Fact]
    public async Task The_wall_takes_the_same_filters()
    {
        await using var dashboard = await PlantAsync();

        var page = await dashboard.ShowAsync<WallPage>("?hall=Lisovna");

        Assert.StartsWith("1 part is overdue", page.Find("h1").TextContent);
        Assert.Equal(
            ["Jeřáb spent", "Jeřáb worn"],
            page.FindAll(".wall-machine strong").Select(name => name.TextContent)
        );
    }

    private static string Crane(string name, string hall, int percent) =>
        $$"""
            name: Jeřáb {{name}}
            hall: {{hall}}
            motions: { hoist: { rated_load: 1 t, group: M5, speed: 0.1 m/s } }
            earlier_use: { hoist/working-period: { consumed: {{percent}} %, basis: recorded } }
            """;

    private static async Task<TestDashboard> PlantAsync()
    {
        var dashboard = await TestDashboard.OpenAsync();
        foreach (
            var (id, hall, percent) in new[]
            {
                ("sound", "Store", 10),
                ("worn", "Lisovna", 80),
                ("spent", "Lisovna", 105),
            }
        )
        {
            await dashboard.AddAsync(id, Crane(id, hall, percent));
            await dashboard.RecordAsync(id, new MotionScript().Wait(5).Samples);
        }

        await dashboard.AddAsync("silent", Crane("silent", "Store", 0));
        return dashboard;
    }
}
