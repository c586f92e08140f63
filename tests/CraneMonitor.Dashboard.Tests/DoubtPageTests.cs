using Bunit;
using CraneMonitor.Access;
using CraneMonitor.Dashboard.Alerts;
using CraneMonitor.Dashboard.Fleet;
using CraneMonitor.Dashboard.Machines;
using CraneMonitor.Dashboard.Parts;
using CraneMonitor.Ledger.Jobs;
using CraneMonitor.Ledger.Reading;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Storage.Alerts;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Machines;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Dashboard.Tests;

public class DoubtPageTests
{
    private const string Crane = """
        # As on the nameplate.
        new_at_start: true
        motions: { hoist: { rated_load: 1 t, group: M5, speed: 0.5 m/s } }
        """;

    [Fact]
    public async Task The_fleet_and_the_wall_mark_and_filter_the_machines_in_doubt()
    {
        await using var dashboard = await TestDashboard.OpenAsync();
        await dashboard.AddAsync("sound", Crane);
        await dashboard.RecordAsync("sound", Work().RoundTrips(60, 800, 5, 0.5).Samples);
        var doubt = await AddDeadCellAsync(dashboard);

        var fleet = await dashboard.ShowAsync<FleetPage>("?status=in-doubt");
        Assert.Equal("The signals of 1 machine are in doubt", fleet.Find("h1").TextContent);
        Assert.Equal("dead", Assert.Single(fleet.FindAll("[data-machine]")).GetAttribute("data-machine"));
        Assert.Equal(doubt.Title, fleet.Find("[data-machine] .doubt-mark > span").TextContent);
        Assert.Contains(doubt.Cause, fleet.Find("[data-doubted=dead]").TextContent);
        Assert.Contains(doubt.Check, fleet.Find("[data-doubted=dead]").TextContent);

        var wall = await dashboard.ShowAsync<WallPage>();
        Assert.Equal(doubt.Title, Assert.Single(wall.FindAll(".wall-machine .doubt-mark > span")).TextContent);
    }

    [Theory]
    [InlineData(Role.Maintenance, true)]
    [InlineData(Role.Manager, false)]
    public async Task A_machine_shows_a_doubt_once_with_its_trace_and_buttons_for_maintenance(Role role, bool settles)
    {
        await using var dashboard = await TestDashboard.OpenAsync(role: role);
        var doubt = await AddDeadCellAsync(dashboard);

        var page = await dashboard.ShowAsync<MachinePage>("", ("Id", "dead"));

        await page.WaitForElementAsync("[data-doubt='hoist/load-flat'] plot-area", Eventually.Deadline);
        var shown = page.Find("[data-doubt]").TextContent;
        Assert.All([doubt.Finding, doubt.Cause, doubt.Check], text => Assert.Contains(text, shown));
        Assert.Equal(settles, shown.Contains("It only lifts light loads"));
        Assert.Single(page.FindAll("p"), line => line.TextContent.Contains(doubt.Finding));
        Assert.StartsWith("No calibration", page.Find("[data-calibrated]").TextContent);
    }

    [Theory]
    [InlineData("Shift the clock")]
    [InlineData("Leave it out")]
    public async Task The_form_for_a_clock_that_runs_ahead_asks_since_when(string button)
    {
        await using var dashboard = await TestDashboard.OpenAsync(role: Role.Maintenance);
        await dashboard.AddAsync("ahead", Crane);
        await dashboard.RecordAsync("ahead", Work().RoundTrips(60, 800, 5, 0.5).Samples);
        dashboard.Clock.AdjustTime(dashboard.Clock.GetUtcNow().AddMinutes(-20));
        var dialogs = dashboard.Show<MudBlazor.MudDialogProvider>();
        var page = await dashboard.ShowAsync<MachinePage>("", ("Id", "ahead"));

        await page.FindAll("[data-doubt='hoist/clock-ahead'] button")
            .Single(one => one.TextContent.Trim() == button)
            .ClickAsync();

        var times = await dialogs.WaitForElementsAsync("input[type=datetime-local]", Eventually.Deadline);
        Assert.Equal([true, false], times.Select(time => string.IsNullOrEmpty(time.GetAttribute("value"))));
    }

    [Fact]
    public async Task A_part_shows_the_doubt_of_its_motion_and_its_use_as_a_worst_case()
    {
        await using var dashboard = await TestDashboard.OpenAsync();
        var doubt = await AddDeadCellAsync(dashboard);

        var page = await dashboard.ShowAsync<PartPage>(
            "",
            ("Id", "dead"),
            ("Group", "hoist"),
            ("Name", "working-period")
        );

        Assert.Contains(doubt.Cause, page.Find("[data-doubt]").TextContent);
        Assert.Single(page.FindAll("p"), line => line.TextContent.Contains(doubt.Finding));
        Assert.StartsWith("up to ", page.Find(".summary .life-figures strong").TextContent);
    }

    [Fact]
    public async Task A_sensor_fault_still_shows_its_doubt_once_that_is_over()
    {
        await using var dashboard = await TestDashboard.OpenAsync();
        var doubt = await AddDeadCellAsync(dashboard);
        var raised = dashboard.Clock.GetUtcNow().ToUnixTimeMilliseconds();
        var mended = new MotionScript(500, start: raised + 10 * 86_400_000L).RoundTrips(10, 700, 5, 0.5);
        await dashboard.RecordAsync(
            "dead",
            new MotionScript(500, start: raised + 500).RoundTrips(10, 700, 5, 0.5).Samples
        );
        await dashboard.RecordAsync("dead", mended.Samples);
        await using var db = dashboard.Get<IDbContextFactory<MonitorDb>>().CreateDbContext();
        var alert = new Alert
        {
            Machine = "dead",
            Subject = "hoist",
            Rule = "sensor-fault",
            Severity = Severity.Warning,
            Detail = $"{doubt.Finding} {doubt.Cause}",
            StartedAt = raised,
            LastAt = raised,
            RaisedAt = raised,
            EndedAt = raised + 60_000,
        };
        db.Add(alert);
        await db.SaveChangesAsync(Xunit.TestContext.Current.CancellationToken);

        var page = await dashboard.ShowAsync<AlertPage>("", ("Id", alert.Id));

        await page.WaitForElementAsync("[data-doubt='hoist/load-flat'] plot-area", Eventually.Deadline);
        Assert.Contains("over or settled", page.Find("[data-doubt]").TextContent);
    }

    [Fact]
    public async Task Minutes_of_data_and_weeks_of_silence_look_unknown_and_not_spent()
    {
        await using var dashboard = await TestDashboard.OpenAsync();
        await dashboard.AddAsync("tried", Crane);
        await dashboard.RecordAsync("tried", new MotionScript(500).RoundTrips(10, 1000, 5, 0.5).Samples);
        dashboard.Clock.AdjustTime(dashboard.Clock.GetUtcNow().AddDays(140));

        var page = await dashboard.ShowAsync<FleetPage>();

        var row = page.Find("[data-part]");
        Assert.Equal("unknown", row.GetAttribute("data-status"));
        Assert.Matches(@"up to [\d.,]+ %\s*0\.00\d+ % measured\s*Not known", row.TextContent);
        Assert.Empty(row.QuerySelectorAll(".life-estimated"));
    }

    [Fact]
    public async Task Working_hours_that_were_found_are_saved_as_a_revision_with_its_comments()
    {
        await using var dashboard = await TestDashboard.OpenAsync(role: Role.Admin);
        await dashboard.AddAsync("shifts", Crane);
        foreach (var day in Enumerable.Range(0, 19).Where(day => day % 7 < 5))
        {
            var script = new MotionScript(5000, start: MotionScript.Monday + (24 * day + 6) * 3_600_000L).Wait(60);
            await dashboard.RecordAsync("shifts", script.RoundTrips(5, 800, 5, 0.5).Wait(7.9 * 3600).Samples);
        }

        var found = (
            await dashboard.Get<LedgerReader>().MachineAsync("shifts", Xunit.TestContext.Current.CancellationToken)
        )
            .Life
            .FoundWorkingHours;
        var page = await dashboard.ShowAsync<MachinePage>("", ("Id", "shifts"));
        var dialog = dashboard.Show<MudBlazor.MudDialogProvider>();
        var saving = page.Find("[data-offer] button").ClickAsync();
        await dialog.WaitForElementAsync("[type=submit]:not([disabled])", Eventually.Deadline);
        await dialog.Find(".review input").InputAsync("It works one shift");
        await dialog.Find("form").SubmitAsync();
        await saving;

        var revision = dashboard.Get<MachineCatalog>().Find("shifts").Revision;
        Assert.Equal((2, "tester"), (revision.Number, revision.SavedBy));
        Assert.StartsWith("Mon-Fri", Assert.Single(found));
        Assert.Equal(Crane.Replace("motions:", $"working_hours: [\"{found[0]}\"]\nmotions:"), revision.Yaml);
        await dashboard.Get<LedgerUpdater>().UpdateAsync("shifts", Xunit.TestContext.Current.CancellationToken);
        await dashboard.BeatUntilAsync(() => !page.Markup.Contains("data-offer"));
    }

    private static MotionScript Work() => new MotionScript(500).RoundTrips(10, 600, 5, 0.5);

    private static async Task<SignalDoubt> AddDeadCellAsync(TestDashboard dashboard)
    {
        await dashboard.AddAsync("dead", Crane);
        await dashboard.RecordAsync("dead", Work().RoundTrips(60, 0, 5, 0.5).Samples);
        return Assert.Single((await dashboard.Get<LedgerReader>().MachineAsync("dead")).Life.Motions["hoist"].Doubts);
    }
}
