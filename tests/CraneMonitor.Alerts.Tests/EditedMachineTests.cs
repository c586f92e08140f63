using CraneMonitor.Alerts.Rules;
using CraneMonitor.Ledger.Jobs;
using CraneMonitor.Ledger.Maintenance;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Storage.Alerts;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Telemetry;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Alerts.Tests;

/// <summary>An inspector has discarded the rope, and then somebody edits the machine file.</summary>
public sealed class EditedMachineTests : IAsyncLifetime
{
    private static readonly PolledHoist Hoist = PolledHoist.Medium;
    private static readonly string File = Hoist.Yaml();
    private static readonly string Renamed = File.Replace("      rope:", "      wire:\n        kind: rope");
    private static readonly string Carried = File.Replace("  hoist:", "  main:\n    formerly: hoist")
        .Replace("      rope:", "      wire:\n        kind: rope\n        formerly: rope");

    private Timeline _time;

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    public async ValueTask InitializeAsync()
    {
        _time = await Timeline.OfAsync(File);
        await _time.CountAsync(Hoist.Work(2, start: _time.Now));
        await _time.RecordAsync("hoist/rope", new Inspection(Verdict.Discard));
        await _time.Actions.AcknowledgeAsync(Timeline.Officer, _time.Alerts.Single().Id, null, Cancel);
    }

    public ValueTask DisposeAsync() => _time.DisposeAsync();

    [Fact]
    public async Task With_formerly_the_alert_the_figures_and_the_records_go_with_the_part()
    {
        var before = (await _time.ViewAsync()).Life.Components.Single(part => part.Id == "hoist/rope");
        await _time
            .Get<MaintenanceBook>()
            .PlanAsync(Timeline.Fitter, Timeline.Machine, "hoist/rope", "Rope", 90, new(2027, 1, 1), Cancel);

        await _time.ReviseAsync(Carried);

        _time.Expect("discard-finding Acknowledged");
        Assert.Equal("main/wire", _time.Alerts[0].Subject);
        var life = (await _time.ViewAsync()).Life;
        var wire = life.Components.Single(part => part.Id == "main/wire");
        Assert.Equal((Status.Overdue, before.Consumed), (wire.Status, wire.Consumed));
        Assert.Empty(life.LeftBehind);
        var reader = _time.Get<MaintenanceReader>();
        Assert.Single(await reader.RecordsAsync(Timeline.Machine, "main/wire", Cancel));
        Assert.Equal("main/wire", Assert.Single(await reader.InspectionsAsync(cancel: Cancel)).Subject);

        await _time.RecordAsync("hoist/rope", new Replacement());
        _time.Expect("discard-finding Closed");
    }

    [Fact]
    public async Task The_old_topic_is_counted_and_watched_by_the_motions_own_threshold()
    {
        await using (var db = await _time.Get<IDbContextFactory<MonitorDb>>().CreateDbContextAsync(Cancel))
        {
            db.Add(
                new RuleOverride
                {
                    Rule = Rule.Overload.Name,
                    Machine = Timeline.Machine,
                    Subject = "hoist",
                    Threshold = 100,
                }
            );
            await db.SaveChangesAsync(Cancel);
        }

        await _time.ReviseAsync(Carried);
        var lift = Hoist.Play(PolledHoist.Lift(1.06), start: _time.Now + 1000);
        await _time.SendAsync(lift, "hoist");
        await _time.CountAsync(lift, "hoist");
        await _time.CountAsync(lift, "main");

        Assert.Equal("main", Assert.Single(_time.Alerts, alert => alert.Rule == "overload").Subject);
        var motion = (await _time.ViewAsync()).Life.Motions["main"];
        Assert.Equal((3, Hoist.Work(2).Count + lift.Count), (motion.Lifts, motion.Samples));
    }

    [Fact]
    public async Task Without_formerly_the_rope_stays_in_view_and_its_alert_waits_for_a_sign_off()
    {
        var before = (await _time.ViewAsync()).Life.Components.Single(part => part.Id == "hoist/rope");

        await _time.ReviseAsync(Renamed);

        _time.Expect("discard-finding Unacknowledged");
        var life = (await _time.ViewAsync()).Life;
        Assert.Equal(Status.Unknown, life.Components.Single(part => part.Id == "hoist/wire").Status);
        var left = Assert.Single(life.LeftBehind);
        Assert.Equal(("hoist/rope", Status.Overdue, Verdict.Discard), (left.Id, left.Status, left.Inspected));
        Assert.Equal(before.Consumed, left.Consumed);

        await _time.Actions.AcknowledgeAsync(Timeline.Fitter, _time.Alerts[0].Id, null, Cancel);
        _time.Expect("discard-finding Acknowledged");
        await _time.Actions.SignOffAsync(Timeline.Officer, _time.Alerts[0].Id, "The hoist is gone.", Cancel);
        _time.Expect("discard-finding Closed");
    }

    [Theory]
    [InlineData("12500 kg", 1.2, true)]
    [InlineData("4000 kg", 0.9, false)]
    public async Task A_late_lift_is_judged_by_the_rating_of_its_day(string rated, double load, bool raises)
    {
        var lift = Hoist.Play(PolledHoist.Lift(load), start: _time.Now);
        _time.Clock.Advance(TimeSpan.FromDays(1));
        await _time.ReviseAsync(File.Replace("8000 kg", rated), effectiveFrom: _time.Now);

        await _time.SendAsync(lift);

        Assert.Equal(raises, _time.Alerts.Exists(alert => alert.Rule == "overload"));
    }

    [Fact]
    public async Task A_machine_whose_discarded_rope_is_removed_from_the_file_is_not_ok_until_that_is_signed_off()
    {
        await _time.ReviseAsync(File[..File.IndexOf("    components:", StringComparison.Ordinal)]);
        Assert.Equal(Status.Unknown, (await _time.ViewAsync()).Life.Status);

        await _time.Actions.SignOffAsync(Timeline.Officer, _time.Alerts[0].Id, "It has a chain now.", Cancel);

        Assert.Equal(Status.Ok, (await _time.ViewAsync()).Life.Status);
    }

    [Fact]
    public async Task A_spent_part_whose_samples_are_lost_needs_a_sign_off_too()
    {
        await _time.ReviseAsync(File.Replace("structure: { class: A5 }", "structure: { full_load_lifts: 1 }"));
        var later = Hoist.Work(2, start: _time.Now + 1000);
        await _time.CountAsync(later);
        await _time.Get<ITelemetryStore>().DeleteAsync(Timeline.Machine, later[10].Time, later[^10].Time, Cancel);

        await _time.Get<LedgerUpdater>().RebuildAsync(Timeline.Machine, "test", acceptLoss: true, Cancel);
        await _time.PassAsync(1);

        var alert = Assert.Single(_time.Alerts, one => one.Rule == "wear-overdue");
        Assert.Equal((AlertState.Unacknowledged, true), (alert.State, alert.EndedAt is not null));
    }

    [Fact]
    public async Task Undoing_the_edit_takes_the_same_alert_up_again()
    {
        await _time.ReviseAsync(Renamed);
        await _time.ReviseAsync(File);

        Assert.Null(Assert.Single(_time.Alerts).EndedAt);
        Assert.Empty((await _time.ViewAsync()).Life.LeftBehind);
        await _time.RecordAsync("hoist/rope", new Replacement());
        _time.Expect("discard-finding Closed");
    }

    [Fact]
    public async Task The_parts_of_a_motion_under_a_new_id_are_not_new_again()
    {
        await _time.ReviseAsync(File.Replace("  hoist:", "  main:"));
        await _time.CountAsync(Hoist.Work(2, start: _time.Now + 1000), "main");
        await _time.RestartAsync();

        var life = (await _time.ViewAsync()).Life;
        Assert.All(life.Components, part => Assert.Equal((Status.Unknown, null), (part.Status, part.EarlierUse)));
        Assert.Equal(4, life.LeftBehind.Count);
    }

    [Fact]
    public async Task A_correction_that_makes_a_spent_part_sound_needs_a_sign_off_too()
    {
        await _time.ReviseAsync(File.Replace("structure: { class: A5 }", "structure: { full_load_lifts: 0.5 }"));

        await _time.ReviseAsync(File);

        _time.Expect("discard-finding Acknowledged", "wear-overdue Unacknowledged");
        Assert.Contains("Since revision 3", _time.Alerts[1].Detail, StringComparison.Ordinal);
    }
}
