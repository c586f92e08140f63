using System.Globalization;
using System.Text.RegularExpressions;
using CraneMonitor.Access;
using CraneMonitor.Alerts.Delivery;
using CraneMonitor.Alerts.Events;
using CraneMonitor.Host.Operations;
using CraneMonitor.Host.Server;
using CraneMonitor.Ingest;
using CraneMonitor.Ledger.Jobs;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Telemetry;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Time.Testing;
using static CraneMonitor.Host.Tests.TestServer;

namespace CraneMonitor.Host.Tests;

public class MetricsTests
{
    [Fact]
    [NeedsServer]
    public async Task The_figures_are_the_plants_and_name_no_machine_and_no_address()
    {
        await using var server = new TestServer();
        server.Data.Write("machines/secret-name.yaml", Examples.Yaml("nameplate-3200"));
        await server.InitializeAsync();

        // An overload of long ago and silence since, a message for no machine, and a mail with no server to take it.
        MotionSeries overload = new("secret-name", "hoist", [new(1_700_000_000_000, 5000), new(1_700_000_003_000, 0)]);
        await server.Get<TelemetryRecorder>().RecordAsync([overload], Cancel);
        await server.Get<EventWatcher>().WatchAsync([new(overload, 0, IsReplay: true)], true, Cancel);
        await server.Get<LedgerUpdater>().UpdateAsync("secret-name", Cancel);
        var password = await server.Get<Gateways>().AddAsync(Actor.CommandLine, "secret-gateway", "*", Cancel);
        await MosquittoPub.SendAsync(
            server.Get<IngestStatus>().MqttPort.Value,
            "cranes/secret-other/hoist",
            ["{}"],
            "-u",
            "secret-gateway",
            "-P",
            password
        );
        await using var db = await server.Get<IDbContextFactory<MonitorDb>>().CreateDbContextAsync(Cancel);
        db.QueueMail(new FakeTimeProvider(DateTimeOffset.UtcNow.AddHours(-1)), "secret@example.com", "Subject", "Text");
        await db.SaveChangesAsync(Cancel);

        var figures = await ScrapeAsync(server, all =>
            all.GetValueOrDefault("quarantine_messages") == 1
            && all.GetValueOrDefault("inbox_messages", 1) == 0
            && all.GetValueOrDefault("""deliveries_total{channel="mail",outcome="retry"}""") >= 1
        );

        (string Name, double Value)[] expected =
        [
            ("inbox_size_bytes", 0),
            ("ledger_lag_seconds", 0),
            ("ledger_failing_machines", 0),
            ("ledger_samples", 2),
            ("messages_dropped_total", 0),
            ("outbox_messages", 1),
            ("messages_received_total", 1),
            ("messages_quarantined_total", 1),
            ("messages_oversized_total", 0),
            ("""machines{state="stale"}""", 1),
            ("""machines{state="never"}""", 1),
            ("""machines{state="live"}""", 0),
            ("""outage{part="store"}""", 0),
            ("""open_alerts{severity="critical"}""", 1),
            ("""open_alerts{severity="info"}""", 0),
            ("""deliveries_total{channel="mail",outcome="sent"}""", 0),
        ];
        Assert.Equal(expected, expected.Select(each => (each.Name, figures.GetValueOrDefault(each.Name, double.NaN))));
        Assert.InRange(figures["outbox_age_seconds"], 3600, 3800);
        Assert.Contains("dotnet_process_memory_working_set_bytes", figures.Keys);
        Assert.DoesNotContain(figures.Keys, series =>
            series.Contains("secret", StringComparison.Ordinal)
            || series.Contains("127.0.0.1", StringComparison.Ordinal)
        );

        var known = figures.Keys.Select(series => series.Split('{')[0]).ToList();
        var rules = await File.ReadAllTextAsync(
            Path.Combine(Repository.Root, "deploy", "prometheus-rules.yml"),
            Cancel
        );
        Assert.All(Regex.Matches(rules, @"cranemonitor_(\w+)"), name => Assert.Contains(name.Groups[1].Value, known));
    }

    [Fact]
    public async Task What_is_not_there_or_cannot_be_read_is_absent()
    {
        await using var server = new TestServer { Roles = Roles.Web };
        await server.InitializeAsync();
        var before = await ScrapeAsync(server, all =>
            all.ContainsKey("ledger_lag_seconds") && all.ContainsKey("outbox_messages")
        );
        await using var db = await server.Get<IDbContextFactory<MonitorDb>>().CreateDbContextAsync(Cancel);

        await db.Database.ExecuteSqlRawAsync(
            "ALTER TABLE \"TelemetryMark\" RENAME TO Gone; ALTER TABLE \"OutboxMessage\" RENAME TO GoneToo",
            Cancel
        );

        var after = await ScrapeAsync(server, all =>
            all.GetValueOrDefault("""outage{part="database"}""") == 1 && !all.ContainsKey("outbox_messages")
        );
        Assert.Empty(before.Keys.Intersect(["inbox_messages", "messages_oversized_total", """outage{part="store"}"""]));
        Assert.Equal((1, 1), (before["""outage{part="broker"}"""], before["""outage{part="jobs"}"""]));
        Assert.Equal(0, before["""outage{part="ledger"}"""]);
        Assert.Empty(
            after.Keys.Intersect([
                "ledger_lag_seconds",
                "ledger_failing_machines",
                "quarantine_messages",
                "messages_dropped_total",
                "outbox_age_seconds",
                """outage{part="ledger"}""",
            ])
        );
        using var client = server.Client();
        Assert.Equal("live", await client.GetStringAsync("/health/live", Cancel));
    }

    [Fact]
    public async Task A_reading_is_shared_for_its_period_and_one_that_hangs_is_absent_and_not_begun_twice()
    {
        var (clock, reads, hanging) = (new FakeTimeProvider(), 0, new TaskCompletionSource<string>());
        var reading = new RecentReading<string>(
            () => Interlocked.Increment(ref reads) == 1 ? Task.FromResult("first") : hanging.Task,
            TimeSpan.FromSeconds(30),
            clock
        );

        await Task.WhenAll(reading.RefreshAsync(), reading.RefreshAsync());
        Assert.Equal(("first", 1), (reading.Value, reads));

        foreach (var _ in Enumerable.Range(0, 2))
        {
            clock.Advance(TimeSpan.FromSeconds(30));
            var scrape = reading.RefreshAsync();
            await Eventually.True(() => reads > 1);
            clock.Advance(TimeSpan.FromSeconds(5));
            await scrape;
            Assert.Equal((null, 2), (reading.Value, reads));
        }
    }

    private static async Task<Dictionary<string, double>> ScrapeAsync(
        TestServer server,
        Func<Dictionary<string, double>, bool> until
    )
    {
        using var client = server.Client();
        Dictionary<string, double> figures = null;
        await Eventually.True(async () =>
            until(
                figures = Regex
                    .Matches(
                        await client.GetStringAsync("/metrics", Cancel),
                        @"^(?:cranemonitor_)?(\w+(?:\{.+\})?)(?:\{\})? (\S+)",
                        RegexOptions.Multiline
                    )
                    .ToDictionary(
                        line => line.Groups[1].Value,
                        line => double.Parse(line.Groups[2].Value, CultureInfo.InvariantCulture)
                    )
            )
        );
        return figures;
    }
}
