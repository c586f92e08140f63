using CraneMonitor.Ingest.Journal;
using CraneMonitor.Ingest.Messages;
using CraneMonitor.Life;
using CraneMonitor.Storage;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Telemetry;
using Microsoft.EntityFrameworkCore;
using static CraneMonitor.Ingest.Tests.TestPlant;

namespace CraneMonitor.Ingest.Tests.Messages;

public class PumpTests
{
    [Fact]
    [NeedsServer]
    public async Task Gateways_never_notice_an_InfluxDB_outage_even_across_our_restart()
    {
        await using var influx = new InfluxServer();
        await influx.StartAsync();
        await using var plant = new TestPlant(("Influx:Url", influx.Url));
        await plant.StartAsync();
        await plant.PublishAsync(Topic, LoadMessages(0, 100));
        await plant.DrainAsync();

        await influx.KillAsync();
        await plant.PublishAsync(Topic, LoadMessages(100, 200));
        await Eventually.True(() => plant.Status.Store.Problem?.Contains(influx.Url) == true);
        await plant.StopAsync();
        await plant.StartAsync();
        await plant.PublishAsync(Topic, LoadMessages(300, 100));
        Assert.Equal((true, 300), (plant.Status.IsReady, plant.Status.Waiting));
        await influx.StartAsync();
        await plant.DrainAsync();

        var totals = await influx.QueryAsync("cranemonitor", "SELECT count(load_kg), sum(load_kg) FROM crane");
        Assert.Equal("[[0,400,80000]]", totals.GetProperty("series")[0].GetProperty("values").GetRawText());
        await Eventually.True(() => plant.Status.Store.Problem is null);
        Assert.False(File.Exists(plant.Folder["telemetry.db"]));
    }

    [Fact]
    [NeedsServer]
    public async Task A_message_that_InfluxDB_refuses_is_quarantined_alone()
    {
        await using var influx = new InfluxServer();
        await influx.StartAsync();
        await influx.QueryAsync("", "CREATE DATABASE cranemonitor WITH DURATION 520w");
        await using var plant = new TestPlant(("Influx:Url", influx.Url));
        await plant.StartAsync();

        await plant.PublishAsync(
            Topic,
            [.. LoadMessages(0, 20), """{"ts":"2001-01-01T00:00:00Z","load_kg":1}""", .. LoadMessages(20, 20)]
        );
        await plant.DrainAsync();

        Assert.Equal(Loads(0, 40), await plant.StoredAsync());
        var entry = Assert.Single(await plant.Quarantine.ListAsync(cancel: Cancel));
        Assert.Equal(QuarantineCause.RefusedByStore, entry.Cause);
        Assert.Contains("retention", entry.Reason);
    }

    [Theory]
    [InlineData("monitor.db", "TelemetryMark")]
    [InlineData("monitor.db", "QuarantinedMessage")]
    [InlineData("telemetry.db", "chunks")]
    public async Task A_failing_database_loses_no_sample_no_mark_and_no_bad_message(string file, string table)
    {
        await using var plant = new TestPlant();
        await plant.StartAsync();

        using (plant.BreakTable(file, table))
        {
            await plant.PublishAsync(Topic, LoadMessages(0, 50).Append("?"));
            await Eventually.True(() => plant.Status.Store.Problem?.Contains("disk is full") == true);
        }

        await plant.DrainAsync();

        Assert.Equal(Loads(0, 50), await plant.StoredAsync());
        Assert.Equal(1, await plant.Quarantine.CountAsync(cancel: Cancel));
        await using var db = plant.Get<IDbContextFactory<MonitorDb>>().CreateDbContext();
        var marks = await db.Set<TelemetryMark>().ToListAsync(Cancel);
        Assert.All(Loads(0, 50), sample =>
            Assert.Contains(marks, mark =>
                mark is { Machine: "crane", Motion: "hoist" } && mark.From <= sample.Time && sample.Time <= mark.To
            )
        );
    }

    [Fact]
    public async Task What_is_amiss_with_a_working_gateway_is_pointed_out()
    {
        await using var plant = new TestPlant();
        await plant.StartAsync();

        await plant.PublishAsync(
            Topic,
            """{"ts":"2026-09-21T14:13:20","position_m":1,"load_kgs":5}""",
            """{"ts":1790000000,"position_m":2}"""
        );
        await plant.DrainAsync();

        Assert.Equal(2, Assert.Single(await plant.StoredAsync()).PositionM);
        Assert.Equal(
            Enum.GetValues<GatewayNoteKind>(),
            plant.Get<GatewayNotes>().All.Select(note => note.Kind).Order()
        );
    }

    [Fact]
    public async Task After_a_restart_the_rules_see_the_last_ten_seconds_again_and_nothing_is_stored_twice()
    {
        await using var plant = new TestPlant();
        await plant.StartAsync();
        for (var index = 0; index < 3; index++)
        {
            plant.Clock.Advance(TimeSpan.FromSeconds(6));
            await plant.PublishAsync(Topic, LoadMessages(index, 1));
            await plant.DrainAsync();
        }

        await plant.StopAsync();
        plant.Watched.Clear();
        await plant.StartAsync();
        await plant.PublishAsync(Topic, LoadMessages(3, 1));
        await plant.DrainAsync();

        Assert.Equal(Loads(1, 3), plant.Watched.SelectMany(arrival => arrival.Series.Samples));
        await using var db = plant.Get<IDbContextFactory<MonitorDb>>().CreateDbContext();
        Assert.Equal(4, await db.Set<TelemetryMark>().CountAsync(Cancel));
    }

    [Fact]
    public async Task The_rules_see_the_samples_of_a_machine_that_was_defined_while_they_waited()
    {
        await using var plant = new TestPlant();
        await plant.StartAsync();
        using (plant.BreakTable("monitor.db", "QuarantinedMessage"))
        {
            await plant.PublishAsync("cranes/later/hoist", LoadMessages(0, 3));
            await Eventually.True(() => plant.Status.Store.Problem is not null);
            await plant.Get<CraneMonitor.Storage.Machines.MachineCatalog>().SaveAsync("later", Yaml, "test", Cancel);
            await plant.DrainAsync();
        }

        Assert.Equal(Loads(0, 3), plant.Watched.SelectMany(arrival => arrival.Series.Samples).Distinct());
    }

    [Fact]
    public void An_inbox_has_one_owner_and_one_from_a_newer_version_is_refused()
    {
        using var folder = new TempFolder();
        using var first = new InboxFile(folder["inbox.db"]);
        SqliteFile.Open(folder["newer.db"], 99, "CREATE TABLE later (x)").Dispose();

        Assert.Contains(
            "Another CraneMonitor is running",
            Assert.Throws<InputException>(() => new InboxFile(folder["inbox.db"])).Message
        );
        Assert.Contains(
            "newer version",
            Assert.Throws<InputException>(() => new InboxFile(folder["newer.db"])).Message
        );
    }
}
