using Bunit;
using CraneMonitor.Access;
using CraneMonitor.Dashboard.Revisions;
using CraneMonitor.Dashboard.Setup;
using CraneMonitor.Ledger.Revisions;
using CraneMonitor.Storage.Machines;
using MudBlazor;

namespace CraneMonitor.Dashboard.Tests;

public class SaveRevisionTests
{
    private const string Ready = "[type=submit]:not([disabled])";

    private const string Crane = """
        new_at_start: true
        motions:
          hoist: { rated_load: 1000 kg, group: M5, speed: 0.5 m/s }
        """;

    private static readonly string Uprated = Crane.Replace("1000 kg", "2000 kg", StringComparison.Ordinal);

    [Fact]
    public async Task Going_back_to_a_revision_that_lowers_a_figure_needs_a_reason()
    {
        await using var dashboard = await OpenAsync(Uprated, Crane);
        var (dialog, saving) = await GoBackAsync(dashboard);

        await dialog.Find("form").SubmitAsync();
        await dialog.WaitForStateAsync(() => dialog.Markup.Contains("Give the reason"), Eventually.Deadline);
        Assert.Equal(2, RevisionOf(dashboard).Number);
        await dialog.Find(".review input").InputAsync("The plate says 2 t");
        await dialog.Find("form").SubmitAsync();
        await saving;

        Assert.Equal(Uprated, RevisionOf(dashboard).Yaml);
        Assert.Equal("The plate says 2 t", RevisionOf(dashboard).Reason);
    }

    [Fact]
    public async Task A_date_in_the_text_decides_until_it_is_removed()
    {
        await using var dashboard = await OpenAsync("effective_from: 2020-03-01\n" + Crane, Uprated);
        var (dialog, saving) = await GoBackAsync(dashboard);
        Assert.Contains("1 Mar 2020, 00:00", dialog.Markup);
        Assert.Empty(dialog.FindAll("[type=radio]"));

        await dialog.FindAll("button").Single(button => button.TextContent.Contains("Remove that key")).ClickAsync();
        await dialog.WaitForElementAsync(Ready, Eventually.Deadline);
        Assert.Equal(2, dialog.FindAll("[type=radio]").Count);
        await dialog.Find("form").SubmitAsync();
        await saving;

        Assert.Equal(Crane, RevisionOf(dashboard).Yaml);
    }

    [Fact]
    public async Task A_revision_that_comes_while_the_dialog_is_open_is_not_overwritten()
    {
        await using var dashboard = await OpenAsync(Crane, Uprated);
        var (dialog, saving) = await GoBackAsync(dashboard);

        await dashboard.AddAsync("crane", "hall: Theirs\n" + Uprated);
        await dialog.Find("form").SubmitAsync();
        await saving;

        Assert.Equal("hall: Theirs\n" + Uprated, RevisionOf(dashboard).Yaml);
    }

    [Fact]
    public async Task Closing_a_review_ends_its_work_and_leaves_nothing_to_save()
    {
        var review = new Review(() => { });
        var running = review.RunAsync(
            async (progress, cancel) =>
            {
                progress(0.4);
                await Task.Delay(Timeout.Infinite, cancel);
                return new RevisionChanges([], NeedsReason: false);
            }
        );
        await Eventually.True(() => review.Percent == 40);

        review.Dispose();
        await running;

        Assert.False(review.CanSave);
    }

    [Fact]
    public async Task Changes_that_cannot_be_worked_out_need_a_reason()
    {
        using var review = new Review(() => { });

        await review.RunAsync((_, _) => throw new HttpRequestException("InfluxDB does not answer."));

        Assert.True(review.CanSave);
        Assert.True(review.NeedsReason);
    }

    private static MachineRevision RevisionOf(TestDashboard dashboard) =>
        dashboard.Get<MachineCatalog>().Find("crane").Revision;

    private static async Task<TestDashboard> OpenAsync(string first, string second)
    {
        var dashboard = await TestDashboard.OpenAsync(role: Role.Admin);
        await dashboard.AddAsync("crane", first);
        await dashboard.AddAsync("crane", second);
        await dashboard.RecordAsync("crane", new MotionScript(500).RoundTrips(5, 800, 5, 0.5).Samples);
        return dashboard;
    }

    private static async Task<(IRenderedComponent<MudDialogProvider>, Task)> GoBackAsync(TestDashboard dashboard)
    {
        var dialog = dashboard.Show<MudDialogProvider>();
        var page = await dashboard.ShowAsync<EditPage>("", ("Id", "crane"));
        var button = await page.WaitForElementAsync(
            ".entries > li:nth-child(2) button:last-child",
            Eventually.Deadline
        );
        var saving = button.ClickAsync();
        await dialog.WaitForElementAsync(Ready, Eventually.Deadline);
        return (dialog, saving);
    }
}
