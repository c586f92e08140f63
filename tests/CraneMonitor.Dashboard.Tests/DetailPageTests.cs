using Bunit;
using CraneMonitor.Dashboard.Charts;
using CraneMonitor.Dashboard.Machines;
using CraneMonitor.Dashboard.Parts;
using CraneMonitor.Storage;

namespace CraneMonitor.Dashboard.Tests;

public class DetailPageTests
{
    private const string Stacker = "stacker-1250";

    public static TheoryData<string> Machines { get; } =
    [
        .. Directory
            .GetFiles(Path.GetDirectoryName(Repository.MachineFile(Stacker)), "*.yaml")
            .Select(Path.GetFileNameWithoutExtension),
    ];

    [Theory]
    [MemberData(nameof(Machines))]
    public async Task Every_part_of_every_example_has_a_balloon_and_a_page_before_any_data(string id)
    {
        await using var dashboard = await TestDashboard.OpenAsync();
        await dashboard.AddAsync(id, Examples.Yaml(id));

        var machine = await dashboard.ShowAsync<MachinePage>("", ("Id", id));

        var components = Examples.Load(id).Components;
        Assert.Equal(
            components.Select(part => $"machines/{id}/parts/{part.Id}").Order(),
            machine.FindAll(".balloon").Select(balloon => balloon.GetAttribute("href")).Order()
        );
        foreach (var part in components)
        {
            var page = await ShowPartAsync(dashboard, id, part.Id);
            Assert.StartsWith(part.Name, page.Find("h1").TextContent);
            Assert.NotEqual("ok", page.Find("[data-part]").GetAttribute("data-status"));
        }
    }

    [Theory]
    [InlineData(UnitSystem.Metric, "1,000 kg", "30.0 m")]
    [InlineData(UnitSystem.Us, "2,205 lb", "98.4 ft")]
    public async Task A_machine_shows_its_live_readings_in_the_chosen_units(
        UnitSystem units,
        string load,
        string height
    )
    {
        await using var dashboard = await TestDashboard.OpenAsync(units);
        await dashboard.AddAsync(Stacker, Examples.Yaml(Stacker));
        await dashboard.RecordAsync(Stacker, new MotionScript().Load(1000).Wait(3).MoveTo(30, 1.2).Wait(3).Samples);

        var page = await dashboard.ShowAsync<MachinePage>("", ("Id", Stacker));

        Assert.Equal(
            [load, height, "Closed"],
            page.FindAll("[data-motion=hoist] .readings strong").Select(value => value.TextContent)
        );
        Assert.Empty(page.FindAll("[data-motion=hoist] .not-live"));
        Assert.NotEmpty(page.FindAll("[data-motion=travel] .not-live"));
        Assert.All(page.FindAll("[style], [d], [transform]"), element =>
            Assert.DoesNotMatch(
                @"\d,\d+%|\d,\d+ ?\)",
                element.GetAttribute("style") + element.GetAttribute("transform")
            )
        );
    }

    [Fact]
    public async Task A_rope_page_says_where_to_look_and_marks_what_is_assumed()
    {
        await using var dashboard = await TestDashboard.OpenAsync();
        await dashboard.AddAsync(Stacker, Examples.Yaml(Stacker).Replace("first top sheave", "'<b>top</b>'"));
        await dashboard.RecordAsync(Stacker, new MotionScript().RoundTrips(2, 1250, 45, 1.2).Samples);

        var page = await ShowPartAsync(dashboard, Stacker, "hoist/rope");

        // The carriage sheave sweeps 2 to 47 m and the top sheaves 4 and 5.5 m onward. The first lies at 2·(47 m − height).
        Assert.Equal("5.5 to 47.0 m", page.Find(".stretch strong").TextContent);
        Assert.Contains(
            "23.5 to 44.",
            page.FindAll(".stretch tbody tr").Single(row => row.TextContent.Contains("<b>top</b>")).TextContent
        );
        var labels = System
            .Text.Json.Nodes.JsonNode.Parse(
                page.FindComponent<RopeCard>().FindComponent<Plot>().Instance.Figure.ToJson()
            )["data"][0]["hovertext"]
            .AsArray();
        Assert.Contains(labels, label => ((string)label).Contains("&lt;b&gt;top&lt;/b&gt;"));
        Assert.Contains(page.FindAll("[data-origin=assumed]"), row => row.TextContent.Contains("fall_at_start"));
        Assert.Contains("18.2", page.Find(".checks tbody tr").TextContent);
    }

    [Fact]
    public async Task What_does_not_exist_is_said_so()
    {
        await using var dashboard = await TestDashboard.OpenAsync();
        await dashboard.AddAsync(Stacker, Examples.Yaml(Stacker));

        var machine = await dashboard.ShowAsync<MachinePage>("", ("Id", "<i>x</i>"));
        var part = await ShowPartAsync(dashboard, Stacker, "hoist/none");

        Assert.Equal(
            ("There is no such machine", "<i>x</i>"),
            (machine.Find("h1").TextContent, machine.Find("code").TextContent)
        );
        Assert.Equal("There is no such part", part.Find("h1").TextContent);
    }

    private static Task<IRenderedComponent<PartPage>> ShowPartAsync(
        TestDashboard dashboard,
        string machine,
        string part
    ) =>
        dashboard.ShowAsync<PartPage>("", ("Id", machine), ("Group", part.Split('/')[0]), ("Name", part.Split('/')[1]));
}
