using CraneMonitor.Access;
using CraneMonitor.Alerts.Delivery;
using CraneMonitor.Alerts.LifeCycle;
using CraneMonitor.Ingest.Mqtt;
using CraneMonitor.Ledger.Jobs;
using CraneMonitor.Ledger.Maintenance;
using CraneMonitor.Ledger.Planning;
using CraneMonitor.Ledger.Reading;
using CraneMonitor.Life;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Storage.Alerts;
using CraneMonitor.Storage.Machines;
using static CraneMonitor.Alerts.Tests.Timeline;

namespace CraneMonitor.Alerts.Tests;

public class RetirementTests
{
    private const double Day = 86_400;
    private const string Part = "hoist/working-period";

    // Each round trip of 10 m at rated load uses 1 % of this hoist.
    private const string ShortLived = """
        new_at_start: true
        motions:
          hoist:
            rated_load: 1000 kg
            speed: 1 m/s
            components:
              working-period: { full_load_hours: 1000 s }
              hose: { kind: counter, age: 1000 days }
        """;

    private static readonly Actor Admin = new("eva", Role.Admin);

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Fact]
    public async Task Condition_alerts_end_in_the_name_of_one_who_has_seen_them_and_latched_ones_stay()
    {
        await using var time = await OfAsync(ShortLived);
        await time.SendAsync(Overload(time));
        await WorkAsync(time, 10);
        await time.RecordAsync(Part, new Inspection(Verdict.Discard));
        await time.Safety.BanAsync(Officer, Machine, "Cracked", Cancel);
        await time.PassAsync(600);

        var retire = () => time.Get<Retirements>().RetireAsync(Admin, Machine, "Sold", [], Cancel);
        Assert.Contains("discard-finding " + Part, (await Assert.ThrowsAsync<UnseenAlertsException>(retire)).Message);
        Assert.Null((await time.ViewAsync()).Life.Retired);
        await RetireAsync(time);
        await time.PassAsync(30 * Day);

        time.Expect(
            "overload Unacknowledged",
            "discard-finding Closed",
            "do-not-operate Acknowledged",
            "silent-gateway Closed"
        );
        var end = Assert.Single(time.Alerts[1].History, entry => entry.Change == AlertChange.Ended);
        Assert.Equal(("eva", "The machine was retired: Sold"), (end.Who, end.Comment));

        await BringBackAsync(time);
        Assert.Equal(["discard-finding"], time.Alerts.Skip(4).Select(alert => alert.Rule));
        await time.PassAsync(600);
        Assert.Equal("silent-gateway", time.Alerts[^1].Rule);
    }

    [Fact]
    public async Task It_leaves_the_fleet_and_the_planner_and_its_file_does_not_bring_it_back()
    {
        await using var time = await OfAsync(ShortLived);
        await WorkAsync(time, 101);
        var due = new DateOnly(2026, 1, 10);
        await time.Get<MaintenanceBook>().PlanAsync(Fitter, Machine, "", "Yearly", 365, due, Cancel);
        Assert.Equal(2, await PlannedAsync());

        await RetireAsync(time);
        using var folder = new TempFolder();
        folder.Write($"{Machine}.yaml", ShortLived + "\n# Checked.\n");
        await time.RestartAsync();
        Assert.Empty(await time.Get<MachineCatalog>().SyncFolderAsync(folder.Path, Cancel));
        await time.UpdateAsync();

        Assert.Empty(await time.Get<LedgerReader>().FleetAsync(cancel: Cancel));
        Assert.Equal("eva", (await time.ViewAsync()).Life.Retired.By);
        Assert.Equal(0, await PlannedAsync());
        Assert.All(time.Alerts, alert => Assert.Equal(AlertState.Closed, alert.State));
        await Assert.ThrowsAsync<InputException>(() => RetireAsync(time));

        await BringBackAsync(time);
        Assert.Equal(2, await PlannedAsync());
        await Assert.ThrowsAsync<InputException>(() => BringBackAsync(time));

        async Task<int> PlannedAsync() => (await time.Get<WorkPlanner>().ReadAsync(new(), Cancel)).Items.Count;
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Its_figures_stand_while_it_is_retired_and_that_time_hides_no_work(bool gatewayStaysOn)
    {
        await using var time = await OfAsync(ShortLived);
        await WorkAsync(time, 10);
        await RetireAsync(time);
        var atRetirement = await FiguresAsync();

        if (gatewayStaysOn)
        {
            var minutes = Enumerable.Range(1, 20 * 1440);
            await time.CountAsync(minutes.Select(minute => new Sample(time.Now + (minute * 60_000L))).ToList());
        }
        else
        {
            await time.PassAsync(20 * Day);
        }

        Assert.Equal(atRetirement, await FiguresAsync());
        Assert.Null((await time.ViewAsync()).Life.Retired.WorkedAt);
        await BringBackAsync(time);
        await WorkAsync(time, 10);
        await time.Get<LedgerUpdater>().RebuildAsync(Machine, "test", cancel: Cancel);

        var life = (await time.ViewAsync()).Life;
        Assert.Equal((Status.Ok, 0, 0), (life.Status, life.Motions["hoist"].Gaps, life.Motions["hoist"].GapH));
        Assert.Empty(life.Motions["hoist"].Doubts);
        Assert.All(life.Components, part => Assert.Equal(0, part.Estimated));
        Near.Equal(0.20, life.Components.Single(part => part.Id == Part).Consumed, 0.01);
        Near.Equal(0.02, life.Components.Single(part => part.Id == "hoist/hose").Consumed, 0.01);
        time.Expect();

        async Task<List<double>> FiguresAsync() =>
            [.. (await time.ViewAsync()).Life.Components.Select(part => part.Consumed + part.Estimated)];
    }

    [Fact]
    public async Task Work_after_the_retirement_is_counted_and_pointed_out_and_only_earlier_work_raises_an_alert()
    {
        await using var time = await OfAsync(ShortLived);
        var late = Overload(time);
        time.Clock.Advance(TimeSpan.FromHours(1));
        await RetireAsync(time);

        await time.SendAsync(late);
        await time.CountAsync(late.Samples);
        Assert.Null((await time.ViewAsync()).Life.Retired.WorkedAt);
        time.Clock.Advance(TimeSpan.FromHours(1));
        await time.SendAsync(Overload(time));
        await WorkAsync(time, 95);

        var life = (await time.ViewAsync()).Life;
        Assert.Equal(96, life.Motions["hoist"].Lifts);
        Assert.InRange(time.Clock.GetUtcNow() - life.Retired.WorkedAt.Value, TimeSpan.Zero, TimeSpan.FromSeconds(10));
        time.Expect("overload Unacknowledged");
    }

    [Fact]
    public async Task Its_lamp_is_cleared_once_also_by_a_process_that_never_lit_it()
    {
        await using var time = await OfAsync();
        List<long> lengths = [];
        var outlet = new LampOutlet(new MqttSettings { Lamps = true })
        {
            Publisher = (message, _) => Task.Run(() => lengths.Add(message.Payload.Length), Cancel),
        };
        await RetireAsync(time);
        var lamps = time.Another<Lamps>(outlet);

        await lamps.ShowAsync(Cancel);
        await lamps.ShowAsync(Cancel);
        await BringBackAsync(time);
        await lamps.ShowAsync(Cancel);
        await RetireAsync(time);
        await lamps.ShowAsync(Cancel);

        Assert.Equal([false, true, false], lengths.Select(length => length > 0));
    }

    private static MotionScript Overload(Timeline time) => time.Script().RoundTrips(1, 1300, 5, 1).Wait(3);

    private static Task WorkAsync(Timeline time, int percent) =>
        time.CountAsync(time.Script(0).RoundTrips(percent, 1000, 10, 1).Samples);

    private static async Task RetireAsync(Timeline time)
    {
        var shown = (await time.Get<Retirements>().AlertsAsync(Machine, Cancel)).Ending.ConvertAll(alert => alert.Id);
        await time.Get<Retirements>().RetireAsync(Admin, Machine, "Sold", shown, Cancel);
        await time.UpdateAsync();
    }

    private static async Task BringBackAsync(Timeline time)
    {
        await time.Get<Retirements>().BringBackAsync(Admin, Machine, "The sale fell through", Cancel);
        await time.UpdateAsync();
    }
}
