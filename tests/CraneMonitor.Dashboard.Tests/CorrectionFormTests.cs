using Bunit;
using CraneMonitor.Access;
using CraneMonitor.Dashboard.Maintenance;
using CraneMonitor.Ledger.Maintenance;
using CraneMonitor.Ledger.Reading;
using CraneMonitor.Life.Maintenance;
using MudBlazor;

namespace CraneMonitor.Dashboard.Tests;

public class CorrectionFormTests
{
    private static readonly DateTimeOffset From = new(2000, 1, 1, 10, 0, 0, TimeSpan.Zero);
    private static readonly DateTimeOffset To = From.AddHours(1);

    [Theory]
    [InlineData(0, 1.5 * 3600)]
    [InlineData(1, -1.5 * 3600)]
    public async Task Samples_of_a_clock_that_was_behind_are_dated_later(int choice, double seconds)
    {
        await using var dashboard = await TestDashboard.OpenAsync(role: Role.Maintenance);
        var form = await OpenAsync(dashboard, new(CorrectionDraft.ClockShift, "hoist", From, To));

        await form.FindAll("[type=radio]")[choice].ChangeAsync(true);
        await form.Find("[type=number]").InputAsync("1.5");

        Assert.Equal(new ClockShift(From, To, seconds), await SubmitAsync(dashboard, form));
    }

    [Fact]
    public async Task A_clock_that_was_not_set_is_shifted_to_the_true_start()
    {
        await using var dashboard = await TestDashboard.OpenAsync(role: Role.Maintenance);
        var form = await OpenAsync(dashboard, new(CorrectionDraft.ClockShift, "hoist", From, To));

        await form.FindAll("[type=radio]")[2].ChangeAsync(true);
        await form.FindAll("[type=datetime-local]")[2].ChangeAsync("2001-01-01T10:00:07");

        Assert.Equal(new ClockShift(From, To, 366 * 86_400 + 7), await SubmitAsync(dashboard, form));
    }

    [Fact]
    public void A_time_that_is_left_alone_keeps_its_instant_in_the_hour_that_autumn_repeats()
    {
        var secondTime = new DateTimeOffset(2026, 10, 25, 1, 30, 0, 250, TimeSpan.Zero);
        var entry = new TimeEntry(TimeZoneInfo.FindSystemTimeZoneById("Europe/Prague"), secondTime);

        Assert.Equal(new DateTime(2026, 10, 25, 2, 30, 0), entry.Shown);
        Assert.Equal(secondTime, entry.Read("it"));

        entry.Shown = new DateTime(2026, 10, 25, 4, 0, 0);
        Assert.Equal(new DateTime(2026, 10, 25, 3, 0, 0), entry.Read("it").UtcDateTime);
    }

    private static async Task<IRenderedComponent<MudDialogProvider>> OpenAsync(
        TestDashboard dashboard,
        CorrectionDraft draft
    )
    {
        await dashboard.AddAsync("crane", Examples.Yaml("stacker-1250"));
        var view = await dashboard.Get<LedgerReader>().MachineAsync("crane");
        var dialogs = dashboard.Show<MudDialogProvider>();
        await dialogs.InvokeAsync(() => CorrectionForm.OpenAsync(dashboard.Get<IDialogService>(), view, draft));
        await dialogs.WaitForElementAsync("form", Eventually.Deadline);
        return dialogs;
    }

    private static async Task<Work> SubmitAsync(TestDashboard dashboard, IRenderedComponent<MudDialogProvider> form)
    {
        await form.Find("[maxlength='4000']").ChangeAsync("No time server");
        await form.Find("form").SubmitAsync();
        var record = Assert.Single(await dashboard.Get<MaintenanceReader>().RecordsAsync("crane"));
        Assert.Equal(("hoist", "No time server"), (record.Subject, record.Note));
        return record.Work;
    }
}
