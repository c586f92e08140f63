using CraneMonitor.Access;
using CraneMonitor.Ledger.Jobs;
using CraneMonitor.Ledger.Maintenance;
using CraneMonitor.Ledger.Revisions;
using CraneMonitor.Life;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Ledger;
using CraneMonitor.Storage.Machines;
using CraneMonitor.Storage.Telemetry;
using Microsoft.EntityFrameworkCore;
using static CraneMonitor.Ledger.Tests.TestLedger;
using static CraneMonitor.Testing.MotionScript;

namespace CraneMonitor.Ledger.Tests;

/// <summary>Sixty days of one round trip each, up to now. A dry rope wears five times as fast.</summary>
public class RetentionTests(OnDemand<InfluxServer> influx) : IClassFixture<OnDemand<InfluxServer>>
{
    private const double Trip = 1.8222e-5;
    private const string Week = "Retention:Days=7";
    private static readonly string Yaml = Examples.Yaml("stacker-1250");
    private static readonly string Mistyped = Yaml.Replace("  hoist:", "  hiost:")
        .Replace("with: hoist", "with: hiost");
    private static readonly string Dry = Yaml.Replace("force: 295.8 kN", "force: 295.8 kN\n        dry: true");
    private static readonly CancellationToken Cancel = CancellationToken.None;

    [Fact]
    public async Task A_mistyped_motion_costs_no_sample_and_no_figure()
    {
        await using var ledger = await SixtyDaysAsync(Week);
        var stored = await ledger.StoredTimesAsync();

        await ReviseAsync(ledger, Mistyped);
        await ExpireAsync(ledger);
        await ReviseAsync(ledger, Dry);

        Assert.Equal(stored, await ledger.StoredTimesAsync());
        Near.Equal(5 * 60 * Trip, (await ledger.PartAsync("hoist/rope")).Consumed, 1e-3);
    }

    [Fact]
    public async Task What_an_edit_leaves_behind_holds_the_retention_for_thirty_days()
    {
        await using var ledger = await SixtyDaysAsync(Week);
        var stored = await ledger.StoredTimesAsync();
        await ReviseAsync(ledger, Yaml.Replace("      rope:", "      cable:\n        kind: rope"));

        ledger.Clock.Advance(TimeSpan.FromDays(30) - TimeSpan.FromSeconds(1));
        await ExpireAsync(ledger);
        Assert.Equal(stored, await ledger.StoredTimesAsync());

        ledger.Clock.Advance(TimeSpan.FromSeconds(1));
        await ExpireAsync(ledger);
        Assert.True((await ledger.StoredTimesAsync()).Count < stored.Count);
    }

    [Fact]
    public async Task A_floor_that_is_ahead_of_the_clock_deletes_nothing_younger_than_the_retention()
    {
        await using var ledger = await SixtyDaysAsync(Week);
        var stored = await ledger.StoredTimesAsync();
        await using (var db = ledger.Database())
        {
            db.Set<LedgerHead>().Single().RawFrom = db.Set<PassCheckpoint>().Max(checkpoint => checkpoint.Time);
            await db.SaveChangesAsync(Cancel);
        }

        await ExpireAsync(ledger);

        Assert.Equal(stored.Where(time => time >= Monday + (52 * Day)), await ledger.StoredTimesAsync());
        Assert.Equal(
            "Raw samples from 2026-01-05 00:00:00Z to before 2026-02-26 00:00:00Z, which are older than 7 days",
            Assert.Single(ledger.Audited("telemetry.expire")).Detail
        );
    }

    [Fact]
    public async Task Each_deletion_has_one_entry_and_a_run_that_deletes_nothing_has_none()
    {
        await using var ledger = await SixtyDaysAsync(Week);
        await ExpireAsync(ledger);
        await ExpireAsync(ledger);
        Assert.Single(ledger.Audited("telemetry.expire"));

        await ledger.RecordAsync(LedgerUpdaterTests.Days(1, _ => 1));
        await ledger.UpdateAsync();
        await ExpireAsync(ledger);
        await ExpireAsync(ledger);

        Assert.Equal(2, ledger.Audited("telemetry.expire").Count);
        Assert.DoesNotContain(Monday, await ledger.StoredTimesAsync());
    }

    [Fact]
    public async Task A_deletion_that_is_cut_short_is_recorded_already_and_only_once()
    {
        await using var ledger = await SixtyDaysAsync(Week);
        var failing = new RawTelemetry(
            ledger.Get<IDbContextFactory<MonitorDb>>(),
            new DiesInDelete(ledger.Get<ITelemetryStore>()),
            ledger.Get<MachineCatalog>(),
            ledger.Get<RetentionSettings>(),
            ledger.Clock
        );

        await Assert.ThrowsAsync<IOException>(() => failing.ExpireAsync(Id, Cancel));
        Assert.Single(ledger.Audited("telemetry.expire"));
        await ExpireAsync(ledger);

        Assert.Single(ledger.Audited("telemetry.expire"));
        Assert.DoesNotContain(Monday + (20 * Day), await ledger.StoredTimesAsync());
    }

    [Fact]
    public async Task Missing_oldest_samples_are_a_loss_until_a_person_accepts_it_and_then_their_days_stand()
    {
        await using var ledger = await SixtyDaysAsync();
        await DropDaysAsync(ledger, 10);

        await ledger.Get<MachineCatalog>().SaveAsync(Id, Yaml + "# Checked.\n", "eva", Cancel);
        await ledger.Get<LedgerJobs>().CatchUpAsync(Id, Cancel);

        var rope = await ledger.PartAsync("hoist/rope");
        Assert.Equal(Status.Unknown, rope.Status);
        Assert.Contains("fewer samples of hoist", rope.Reason);
        Near.Equal(60 * Trip, rope.Consumed, 1e-3);

        await ledger.Get<LedgerUpdater>().RebuildAsync(Id, "jan", acceptLoss: true, Cancel);

        rope = await ledger.PartAsync("hoist/rope");
        Assert.Equal(Status.Ok, rope.Status);
        Near.Equal(60 * Trip, rope.Consumed, 1e-3);
        Assert.Equal("jan", Assert.Single(ledger.Audited("telemetry.gone")).Who);
    }

    [Fact]
    public async Task Samples_that_are_lost_while_their_motion_is_mistyped_are_missed_when_it_is_put_right()
    {
        await using var ledger = await SixtyDaysAsync();
        await ReviseAsync(ledger, Mistyped);
        await DropDaysAsync(ledger, 10);

        var refusal = await Assert.ThrowsAsync<InputException>(() => ReviseAsync(ledger, Yaml));

        Assert.Contains("no longer has the oldest samples", refusal.Message);
    }

    [Theory]
    [NeedsServer]
    [InlineData("INF", 10, false)]
    [InlineData("45d", 10, true)]
    [InlineData("45d", 55, false)]
    public async Task InfluxDB_s_policy_explains_only_what_is_older_than_it(string policy, int daysGone, bool explains)
    {
        await influx.StartAsync();
        var database = InfluxServer.NewDatabaseName();
        await using var ledger = await SixtyDaysAsync($"Influx:Url={influx.Server.Url}", $"Influx:Database={database}");
        await influx.Server.QueryAsync(database, $"ALTER RETENTION POLICY autogen ON {database} DURATION {policy}");
        await DropDaysAsync(ledger, daysGone);

        var draft = new RevisionDraft(Id, Yaml + "# Checked.\n", "eva", RevisionSource.Editor);
        var preview = await ledger.Get<RevisionPreview>().OfAsync(draft, null, Cancel);
        var refusal = await Record.ExceptionAsync(() =>
            ledger.Get<LedgerUpdater>().RebuildAsync(Id, "eva", false, Cancel)
        );

        Assert.Equal(explains, refusal is null);
        Assert.Equal(explains, preview.Parts.Count == 0);
        Assert.Equal(explains ? 1 : 0, ledger.Audited("telemetry.gone").Count);
        Near.Equal(60 * Trip, (await ledger.PartAsync("hoist/rope")).Consumed, 1e-3);
    }

    [Theory]
    [NeedsServer]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_machine_that_stands_for_longer_than_InfluxDB_s_policy_keeps_its_ledger(bool isEdited)
    {
        await influx.StartAsync();
        var database = InfluxServer.NewDatabaseName();
        await using var ledger = await SixtyDaysAsync($"Influx:Url={influx.Server.Url}", $"Influx:Database={database}");
        await influx.Server.QueryAsync(database, $"ALTER RETENTION POLICY autogen ON {database} DURATION 7d");
        await DropDaysAsync(ledger, 60);
        ledger.Clock.Advance(TimeSpan.FromDays(10));

        if (isEdited)
        {
            await ReviseAsync(ledger, Yaml + "# Checked.\n");
        }
        else
        {
            var fitter = new Actor("eva", Role.Maintenance);
            var inspection = new NewRecord("hoist/rope", new Inspection(Verdict.Sound));
            await ledger.Get<MaintenanceBook>().RecordAsync(fitter, Id, inspection, Cancel);
            await ledger.UpdateAsync();
        }

        // At most the last trip lay after the last checkpoint.
        Assert.InRange((await ledger.PartAsync("hoist/rope")).Measured / Trip, 58.9, 60.1);
        Assert.Single(ledger.Audited("telemetry.gone"));
    }

    private static async Task<TestLedger> SixtyDaysAsync(params string[] settings)
    {
        var ledger = await OpenAsync(null, settings);
        await ledger.RecordAsync(LedgerUpdaterTests.Days(60, _ => 1));
        await ledger.UpdateAsync();
        await ledger.ViewAsync();
        return ledger;
    }

    private static Task ExpireAsync(TestLedger ledger) => ledger.Get<RawTelemetry>().ExpireAsync(Id, Cancel);

    private static Task DropDaysAsync(TestLedger ledger, int days) =>
        ledger.Get<ITelemetryStore>().DeleteAsync(Id, 0, Monday + (days * Day), Cancel);

    private static async Task ReviseAsync(TestLedger ledger, string yaml)
    {
        await ledger.Get<MachineCatalog>().SaveAsync(Id, yaml, "eva", Cancel);
        await ledger.UpdateAsync();
    }

    /// <summary>The real store, except that a delete ends after the first day.</summary>
    private sealed class DiesInDelete(ITelemetryStore store) : ITelemetryStore
    {
        public Task WriteAsync(IReadOnlyList<MotionSeries> batch, CancellationToken cancel) =>
            store.WriteAsync(batch, cancel);

        public IAsyncEnumerable<Life.Telemetry.MotionSample[]> ReadAsync(
            string machine,
            IReadOnlyList<string> motions,
            long from,
            long to,
            CancellationToken cancel
        ) => store.ReadAsync(machine, motions, from, to, cancel);

        public async Task DeleteAsync(string machine, long from, long to, CancellationToken cancel)
        {
            await store.DeleteAsync(machine, from, Monday + Day, cancel);
            throw new IOException("The power has failed.");
        }
    }
}
