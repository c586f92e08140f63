using CraneMonitor.Ledger.Maintenance;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Storage.Machines;
using CraneMonitor.Storage.Telemetry;
using static CraneMonitor.Alerts.Tests.Timeline;

namespace CraneMonitor.Alerts.Tests;

public class ConditionTests
{
    // Each 10 s at rated load uses 1 % of this hoist.
    private const string ShortLived =
        "new_at_start: true\nmotions: { hoist: { rated_load: 1000 kg, speed: 1 m/s, components: { working-period: { full_load_hours: 1000 s } } } }";

    [Fact]
    public async Task A_part_has_one_wear_alert_at_a_time_and_each_level_is_raised_once()
    {
        await using var time = await OfAsync(ShortLived);
        await WorkAsync(74);
        time.Expect();

        await WorkAsync(2);
        await WorkAsync(2);
        time.Expect("wear-watch Unacknowledged");
        await WorkAsync(13);
        time.Expect("wear-watch Closed", "wear-replace-soon Unacknowledged");
        await time.RestartAsync();
        await WorkAsync(10);
        time.Expect("wear-watch Closed", "wear-replace-soon Closed", "wear-overdue Unacknowledged");
        Assert.Equal("Working period (hoist/working-period) has used 101 % of its design life.", time.Alerts[2].Detail);

        await time.Get<MachineCatalog>()
            .SaveAsync(Machine, ShortLived.Replace("1000 s", "1000 h"), "test", TestContext.Current.CancellationToken);
        await WorkAsync(1);
        Assert.All(time.Alerts, alert => Assert.NotNull(alert.EndedAt));

        Task WorkAsync(int percent) => time.CountAsync(time.Script(0).RoundTrips(percent, 1000, 10, 1).Samples);
    }

    [Fact]
    public async Task Wear_a_discard_finding_and_a_static_limit_clear_when_the_replacement_or_the_inspection_is_recorded()
    {
        await using var time = await OfAsync(
            Examples.Yaml("stacker-1250").Replace("torque: 600 N·m", "torque: 1600 N·m")
                + "earlier_use: { hoist/rope: { consumed: 95 %, basis: recorded } }"
        );
        await time.CountAsync(time.Script().Load(8000).Wait(1).Load(0).Wait(1).Samples);
        await RecordAsync("hoist/rope", new Inspection(Verdict.Sound, BrokenWires6d: 2));
        Assert.Equal(
            ["discard-finding hoist/rope", "static-limit hoist/drum-shaft", "wear-replace-soon hoist/rope"],
            Open()
        );

        await RecordAsync("hoist/rope", new Replacement());
        await RecordAsync("hoist/drum-shaft", new Inspection(Verdict.Sound));
        Assert.Empty(Open());

        IEnumerable<string> Open() =>
            time.Alerts.Where(alert => alert.EndedAt is null).Select(alert => $"{alert.Rule} {alert.Subject}").Order();

        async Task RecordAsync(string part, Work work)
        {
            time.Clock.Advance(TimeSpan.FromSeconds(1));
            await time.Get<MaintenanceBook>().RecordAsync(Fitter, Machine, new(part, work));
            await time.CountAsync(time.Script().Wait(1).Samples);
        }
    }

    [Fact]
    public async Task An_inspection_is_raised_two_weeks_before_it_is_due_and_clears_when_it_is_recorded()
    {
        await using var time = await OfAsync();
        var (book, cancel) = (time.Get<MaintenanceBook>(), TestContext.Current.CancellationToken);
        var plan = await book.PlanAsync(
            Fitter,
            Machine,
            null,
            "Yearly inspection",
            365,
            new DateOnly(2026, 1, 20),
            cancel
        );

        await time.PassAsync(0);
        time.Expect();
        await time.PassAsync(86_400);
        time.Expect("inspection-due Unacknowledged");
        await book.RecordAsync(Officer, Machine, new(null, new Inspection(Verdict.Sound, plan.Id)), cancel);
        await time.PassAsync(1);
        time.Expect("inspection-due Closed");
    }

    [Fact]
    public async Task A_silent_gateway_is_raised_and_returns_when_it_is_heard_again()
    {
        await using var time = await OfAsync();
        await time.CountAsync(time.Script().Wait(1).Samples);

        await time.PassAsync(299);
        time.Expect();
        await time.PassAsync(2);
        time.Expect("silent-gateway Unacknowledged");
        await time.CountAsync(time.Script().Wait(1).Samples);
        time.Expect("silent-gateway Returned");
    }

    [Fact]
    public async Task A_silent_motion_is_raised_while_samples_of_another_wait_to_be_counted()
    {
        await using var time = await OfAsync(
            "motions: { hoist: { rated_load: 1000 kg, speed: 1 m/s, group: M5 }, second: { rated_load: 1000 kg, speed: 1 m/s, group: M5 } }"
        );
        await time.CountAsync(time.Script().Wait(1).Samples);
        await time.PassAsync(290);
        await time.Get<TelemetryRecorder>()
            .RecordAsync(
                [new MotionSeries(Machine, "second", [new Sample(time.Now)])],
                TestContext.Current.CancellationToken
            );

        await time.PassAsync(11);

        time.Expect("silent-gateway Unacknowledged");
    }

    [Theory]
    [InlineData("", Switch.Off)]
    [InlineData("working_hours: Mon-Fri 14:00-22:00", Switch.NotSent)]
    public async Task A_crane_that_is_off_for_the_night_is_not_silent(string calendar, Switch powered)
    {
        await using var time = await OfAsync(Hoist + calendar);
        await time.CountAsync([new Sample(time.Now, 0, PositionM: 0, Powered: powered)]);

        await time.PassAsync(13 * 3600);

        time.Expect();
    }

    [Fact]
    public async Task A_machine_that_has_never_sent_is_not_silent_and_nor_is_one_just_after_our_own_start()
    {
        await using var time = await OfAsync();
        await time.PassAsync(0);
        await time.PassAsync(3600);
        await time.CountAsync(time.Script().Wait(1).Samples);

        await time.RestartAsync();
        await time.PassAsync(3600);
        time.Expect();
        await time.PassAsync(121);
        time.Expect("silent-gateway Unacknowledged");
    }

    [Fact]
    public async Task A_stalled_job_is_raised_as_ours_and_not_blamed_on_the_gateway()
    {
        await using var time = await OfAsync();
        await time.CountAsync(time.Script().Wait(1).Samples);
        await time.Get<TelemetryRecorder>()
            .RecordAsync(
                [new MotionSeries(Machine, "hoist", [new Sample(time.Now + 1000)])],
                TestContext.Current.CancellationToken
            );

        await time.PassAsync(3);
        await time.PassAsync(3);
        await time.PassAsync(290);
        time.Expect();
        await time.PassAsync(10);
        time.Expect("ledger-stalled Unacknowledged");
        await time.CountAsync(time.Script().Wait(1).Samples);
        time.Expect("ledger-stalled Returned");
    }

    [Fact]
    public async Task A_sensor_that_fails_on_and_off_is_one_alert()
    {
        await using var time = await OfAsync();
        foreach (var kg in new[] { 500, -999.25, 500, -999.25, 500 })
        {
            await time.CountAsync(time.Script(1000).Load(kg).Wait(60).Samples);
            await time.PassAsync(10);
        }

        time.Expect("sensor-fault Unacknowledged");
        await time.CountAsync(time.Script(1000).Load(500).Wait(300).Samples);
        time.Expect("sensor-fault Returned");
    }

    [Fact]
    public async Task One_impossible_reading_is_no_sensor_fault()
    {
        await using var time = await OfAsync();

        await time.CountAsync([new Sample(time.Now, 500), new Sample(time.Now + 100, -999.25)]);
        await time.PassAsync(3);
        await time.CountAsync(time.Script().Load(500).Wait(1).Samples);

        time.Expect();
    }

    [Fact]
    public async Task A_stress_past_yield_is_raised()
    {
        await using var time = await OfAsync(Examples.Yaml("stacker-1250"));

        await time.CountAsync(time.Script().Load(9000).Wait(1).Samples);

        Assert.Contains(time.Alerts, alert => alert is { Rule: "static-limit", Subject: "hoist/drum-shaft" });
    }
}
