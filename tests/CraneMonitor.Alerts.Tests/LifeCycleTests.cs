using CraneMonitor.Life;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Storage.Alerts;
using static CraneMonitor.Alerts.Tests.Timeline;

namespace CraneMonitor.Alerts.Tests;

public class LifeCycleTests
{
    private static readonly CancellationToken Cancel = CancellationToken.None;

    [Fact]
    public async Task A_wavering_overload_is_one_alert_with_its_peak_and_duration_and_latches_until_signed_off()
    {
        await using var time = await OfAsync();
        foreach (var kg in new[] { 1150, 1050, 1240, 900, 1120 })
        {
            await time.SendAsync(time.Script().Load(kg).Wait(2.999).Samples[..^1]);
        }

        await time.SendAsync(time.Script().Load(0).Wait(60));
        var alert = Assert.Single(time.Alerts);
        Assert.Equal("Hoist was overloaded for 15 s, at up to 1,240 kg: 124 % of its rated 1,000 kg.", alert.Detail);
        time.Expect("overload Unacknowledged");

        await time.Actions.AcknowledgeAsync(Fitter, alert.Id, "Seen", Cancel);
        await time.PassAsync(86_400);
        time.Expect("overload Acknowledged");
        await Assert.ThrowsAnyAsync<Exception>(() => time.Actions.SignOffAsync(Fitter, alert.Id, "Fine", Cancel));
        await Assert.ThrowsAsync<InputException>(() => time.Actions.SignOffAsync(Officer, alert.Id, " ", Cancel));
        await time.Actions.SignOffAsync(Officer, alert.Id, "Rope and hook inspected", Cancel);
        await OverloadAsync(time);
        time.Expect("overload Closed", "overload Unacknowledged");
        Assert.Equal(
            [AlertChange.Raised, AlertChange.Ended, AlertChange.Acknowledged, AlertChange.SignedOff],
            time.Alerts[0].History.OrderBy(entry => entry.Id).Select(entry => entry.Change)
        );
    }

    [Fact]
    public async Task Replayed_data_raises_nothing_twice_whole_or_in_pieces_or_after_a_restart()
    {
        await using var time = await OfAsync();
        var samples = time.Script().Load(1300).Wait(5).Load(0).Wait(60).Load(1200).Wait(5).Load(0).Wait(5).Samples;
        await time.SendAsync(samples);
        await time.Actions.SignOffAsync(Officer, time.Alerts[0].Id, "Inspected", Cancel);

        await time.SendAsync(samples[10..20]);
        await time.RestartAsync();
        await time.SendAsync(samples[..20]);
        await time.SendAsync(samples);

        time.Expect("overload Closed", "overload Unacknowledged");
        Assert.All(time.Alerts, alert => Assert.Equal(5000, alert.EndedAt - alert.StartedAt));
    }

    [Fact]
    public async Task An_overload_that_is_open_at_a_restart_takes_nothing_from_an_earlier_one_that_is_shown_again()
    {
        await using var time = await OfAsync();
        var samples = time.Script().Load(1500).Wait(5).Load(0).Wait(60).Load(1200).Wait(8).Load(0).Wait(5).Samples;
        await time.SendAsync(samples[..700]);

        await time.RestartAsync();
        await time.SendAsync(samples);

        Assert.Equal(
            [(150, 5000), (120, 8000)],
            time.Alerts.Select(alert => (Math.Round(alert.Peak.Value), alert.EndedAt.Value - alert.StartedAt))
        );
    }

    [Fact]
    public async Task An_event_that_was_open_at_a_restart_still_ends()
    {
        await using var time = await OfAsync();
        await time.SendAsync([new Sample(time.Now, Estop: Switch.On)]);
        time.Expect("emergency-stop Unacknowledged");

        await time.RestartAsync();
        await time.SendAsync([new Sample(time.Now + 120_000, Estop: Switch.Off)]);
        time.Expect("emergency-stop Returned");

        await time.Actions.AcknowledgeAsync(Fitter, time.Alerts[0].Id, null, Cancel);
        time.Expect("emergency-stop Closed");
        Assert.Equal("The emergency stop of hoist was pressed for 2 min.", time.Alerts[0].Detail);
    }

    [Fact]
    public async Task An_overload_in_a_backlog_is_found_marked_late_and_leaves_the_live_view_alone()
    {
        await using var time = await OfAsync();
        var backlog = time.Script().Load(1300).Wait(5).Samples;
        time.Clock.Advance(TimeSpan.FromDays(7));
        await time.SendAsync(time.Script().Load(1500).Wait(1));

        await time.SendAsync(backlog);

        Assert.Equal(
            [(false, true, 150), (true, false, 130)],
            time.Alerts.Select(alert => (alert.Late, alert.EndedAt is null, Math.Round(alert.Peak.Value)))
        );
    }

    [Fact]
    public async Task One_load_event_within_the_allowance_raises_once_it_has_hung_for_longer_than_a_ramp()
    {
        await using var time = await OfAsync(Examples.Yaml("stacker-1250"));
        await time.SendAsync([new Sample(time.Now, 1500)]);

        await time.PassAsync(2);
        time.Expect();
        await time.PassAsync(1);
        time.Expect("overload Unacknowledged");
    }

    [Fact]
    public async Task A_much_higher_peak_after_the_acknowledgement_calls_for_a_new_one()
    {
        await using var time = await OfAsync();
        await time.SendAsync(time.Script().Load(1150).Wait(1));
        await time.Actions.AcknowledgeAsync(Fitter, time.Alerts[0].Id, null, Cancel);

        await time.SendAsync(time.Script().Load(1200).Wait(1));
        time.Expect("overload Acknowledged");
        await time.SendAsync(time.Script().Load(1600).Wait(1));
        time.Expect("overload Unacknowledged");
    }

    [Fact]
    public async Task A_declared_load_test_raises_no_overload_within_its_time_and_limit()
    {
        await using var time = await OfAsync();
        await time.Safety.DeclareLoadTestAsync(
            Officer,
            Machine,
            time.Clock.GetUtcNow(),
            time.Clock.GetUtcNow().AddHours(1),
            130,
            "Yearly test",
            Cancel
        );

        await OverloadAsync(time, 1250);
        time.Expect();
        await OverloadAsync(time, 1400);
        time.Clock.Advance(TimeSpan.FromHours(1));
        await OverloadAsync(time, 1250);
        time.Expect("overload Unacknowledged", "overload Unacknowledged");
    }

    [Fact]
    public async Task Shelving_keeps_new_alerts_of_the_kind_quiet_until_it_runs_out()
    {
        await using var time = await OfAsync();
        await OverloadAsync(time);
        await Assert.ThrowsAnyAsync<Exception>(() =>
            time.Actions.ShelveAsync(
                Fitter,
                time.Alerts[0].Id,
                TimeSpan.FromMinutes(3),
                "Load cell is being calibrated",
                Cancel
            )
        );
        await time.Actions.ShelveAsync(
            Officer,
            time.Alerts[0].Id,
            TimeSpan.FromMinutes(3),
            "Load cell is being calibrated",
            Cancel
        );

        await OverloadAsync(time);
        time.Expect("overload Shelved", "overload Shelved");
        await time.PassAsync(180);
        time.Expect("overload Unacknowledged", "overload Unacknowledged");
    }

    [Fact]
    public async Task Out_of_service_lasts_until_it_is_put_back()
    {
        await using var time = await OfAsync();
        await OverloadAsync(time);
        await time.Actions.TakeOutOfServiceAsync(Officer, time.Alerts[0].Id, "Load cell away for repair", Cancel);
        time.Clock.Advance(TimeSpan.FromDays(100));

        await OverloadAsync(time);
        time.Expect("overload OutOfService", "overload OutOfService");
        await time.Actions.PutBackInServiceAsync(Fitter, time.Alerts[1].Id, Cancel);
        time.Expect("overload Unacknowledged", "overload Unacknowledged");
    }

    [Fact]
    public async Task The_narrowest_override_of_a_rule_counts()
    {
        await using var time = await OfAsync();
        await time.Safety.SetRuleAsync(
            Officer,
            new RuleOverride
            {
                Rule = "overload",
                Machine = "",
                Subject = "",
                Threshold = 150,
                Severity = Severity.Warning,
            },
            Cancel
        );
        await OverloadAsync(time, 1300);
        time.Expect();

        await time.Safety.SetRuleAsync(
            Officer,
            new RuleOverride
            {
                Rule = "overload",
                Machine = Machine,
                Subject = "hoist",
                Threshold = 105,
                DelaySeconds = 1,
            },
            Cancel
        );
        await time.SendAsync(time.Script().Load(1300).Wait(0.5).Load(0).Wait(60));
        time.Expect();
        await OverloadAsync(time, 1060);
        Assert.Equal(Severity.Warning, Assert.Single(time.Alerts).Severity);
        await Assert.ThrowsAsync<InputException>(() =>
            time.Safety.SetRuleAsync(
                Officer,
                new RuleOverride
                {
                    Rule = "overload",
                    Machine = "",
                    Subject = "",
                    Threshold = 1.1,
                },
                Cancel
            )
        );
    }

    [Fact]
    public async Task Do_not_operate_stands_until_the_return_to_service_is_signed()
    {
        await using var time = await OfAsync();
        await time.Safety.BanAsync(Officer, Machine, "Cracked hook", Cancel);
        await time.PassAsync(86_400);
        time.Expect("do-not-operate Acknowledged");

        await Assert.ThrowsAnyAsync<Exception>(() =>
            time.Safety.ReturnToServiceAsync(Fitter, Machine, "Hook replaced", Cancel)
        );
        await time.Safety.ReturnToServiceAsync(Officer, Machine, "Hook replaced", Cancel);
        time.Expect("do-not-operate Closed");
    }

    private static Task OverloadAsync(Timeline time, double kg = 1300) =>
        time.SendAsync(time.Script().Load(kg).Wait(5).Load(0).Wait(60));
}
