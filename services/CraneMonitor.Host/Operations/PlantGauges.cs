using System.Diagnostics.Metrics;
using CraneMonitor.Alerts.Reading;
using CraneMonitor.Host.Api;
using CraneMonitor.Host.Server;
using CraneMonitor.Ingest.Health;
using CraneMonitor.Ledger.Reading;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Storage.Alerts;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Machines;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Host.Operations;

/// <summary>The figures that are read for a scrape. One that cannot be read is left out. Names and labels are a public contract, and no label holds a user's text.</summary>
internal sealed class PlantGauges
{
    private static readonly string[] DatabaseParts =
    [
        "database",
        "jobs",
        "ledger",
        "quarantine",
        "damage",
        "webhook-key",
    ];
    private static readonly string[] IngestParts = ["broker", "inbox", "store", "alerts", "mapped-topics", "sparkplug"];

    private readonly Meter _meter;
    private readonly List<Func<Task>> _refreshes = [];

    public PlantGauges(
        IMeterFactory meters,
        ServerOptions options,
        IDbContextFactory<MonitorDb> databases,
        AlertReader alerts,
        LedgerReader ledger,
        MachineCatalog catalog,
        TimeProvider clock,
        ProcessBoard board,
        HealthReader healthReader
    )
    {
        _meter = meters.Create("CraneMonitor.Host");

        var health = Reading(() => healthReader.ReadAsync(CancellationToken.None), seconds: 2);
        Gauge("inbox.messages", null, "Messages that are acknowledged and not stored yet.", () =>
            Whole(health.Value)?.Inbox?.Messages
        );
        Gauge("inbox.size", "By", "The size of the messages in the inbox.", () => Whole(health.Value)?.Inbox?.Bytes);
        Gauge("ledger.lag", "s", "How long the oldest stored samples have waited to be counted.", () =>
            health.Value?.Ledger?.LagS
        );
        Gauge("ledger.failing_machines", null, "Machines whose ledger cannot be updated.", () =>
            health.Value?.Ledger?.FailingMachines
        );
        Gauge("quarantine.messages", null, "Messages in quarantine.", () => health.Value?.Quarantine?.Messages);
        Gauge("outage", "part", "1 while that part is out.", () => health.Value is { } report ? Outages(report) : []);
        _meter.CreateObservableCounter(
            "cranemonitor.messages.dropped",
            () => OneOrNone(health.Value?.Quarantine?.Dropped),
            description: "Messages that a full quarantine has dropped."
        );
        _meter.CreateObservableCounter(
            "cranemonitor.messages.oversized",
            () => OneOrNone(board.Own.All.Select(own => own.Ingest).FirstOrDefault()?.RefusedAsTooLarge),
            description: "Packets that were refused for their size."
        );

        var open = Reading(() => alerts.CountOpenAsync(), seconds: 2);
        Gauge("open_alerts", "severity", "Alerts that are neither closed nor silenced.", () =>
            open.Value?.Select(count => (ContractJson.NameOf(count.Key), count.Value)) ?? []
        );

        var outbox = Reading(() => OutboxAsync(databases, clock), seconds: 2);
        Gauge("outbox.messages", null, "Mails and webhooks that have not gone out yet.", () => outbox.Value?.Messages);
        Gauge("outbox.age", "s", "The age of the oldest message in the outbox.", () => outbox.Value?.AgeS);

        // A process that only takes messages would have to load every machine's ledger for these alone.
        if (options.Roles != Roles.Ingest)
        {
            var fleet = Reading(async () => FleetOf(await ledger.FleetAsync(), catalog.Unreadable.Count), seconds: 30);
            Gauge("machines", "state", "Machines, by the state of their data.", () => fleet.Value?.ByState ?? []);
            Gauge(
                "ledger.samples",
                null,
                "Samples that the ledger has counted. It falls with an undone import or a retirement.",
                () => fleet.Value?.Samples
            );
        }

        RecentReading<T> Reading<T>(Func<Task<T>> read, int seconds)
            where T : class
        {
            var reading = new RecentReading<T>(read, TimeSpan.FromSeconds(seconds), clock);
            _refreshes.Add(reading.RefreshAsync);
            return reading;
        }
    }

    /// <summary>An instrument's callback cannot wait for a database, so this runs before each scrape.</summary>
    public Task RefreshAsync() => Task.WhenAll(_refreshes.Select(refresh => refresh()));

    private static IEnumerable<Measurement<double>> OneOrNone(double? value) => value is { } known ? [new(known)] : [];

    // Without the database, a report is of this process alone.
    private static HealthReport? Whole(HealthReport? report) =>
        report?.Outages.Contains("database") == false ? report : null;

    // A part that is not there, or cannot be seen, is not said to work.
    private static IEnumerable<(string, int)> Outages(HealthReport report) =>
        report
            .Outages.Union(
                Whole(report) is null ? []
                : report.Inbox is null ? DatabaseParts
                : [.. DatabaseParts, .. IngestParts]
            )
            .Select(part => (part, report.Outages.Contains(part) ? 1 : 0));

    private static async Task<Outbox> OutboxAsync(IDbContextFactory<MonitorDb> databases, TimeProvider clock)
    {
        await using var db = await databases.CreateDbContextAsync();
        var (waiting, now) = (
            db.Set<OutboxMessage>().Where(row => row.State == DeliveryState.Waiting),
            clock.GetUtcNow().ToUnixTimeMilliseconds()
        );
        return new(
            await waiting.CountAsync(),
            Math.Max(0, now - await waiting.MinAsync(row => (long?)row.CreatedAt) ?? 0) / 1000.0
        );
    }

    private static Fleet FleetOf(IReadOnlyList<MachineView> views, int unreadable)
    {
        // One stale motion makes its machine stale.
        Freshness[] order = [Freshness.Stale, Freshness.Live, Freshness.Off, Freshness.Never];
        var states = views
            .Select(view =>
                order.FirstOrDefault(
                    state => view.Life.Motions.Values.Any(motion => motion.Freshness == state),
                    Freshness.Never
                )
            )
            .ToList();
        return new(
            [
                .. order.Select(state => (ContractJson.NameOf(state), states.Count(each => each == state))),
                ("unreadable", unreadable),
            ],
            views.Sum(view => view.Totals.Motions.Sum(motion => motion.Samples))
        );
    }

    private void Gauge(string name, string? unit, string help, Func<double?> value) =>
        _meter.CreateObservableGauge($"cranemonitor.{name}", () => OneOrNone(value()), unit, help);

    private void Gauge(string name, string label, string help, Func<IEnumerable<(string Label, int Count)>> counts) =>
        _meter.CreateObservableGauge(
            $"cranemonitor.{name}",
            () =>
                counts()
                    .Select(each => new Measurement<int>(
                        each.Count,
                        new KeyValuePair<string, object?>(label, each.Label)
                    )),
            description: help
        );

    private sealed record Outbox(int Messages, double AgeS);

    private sealed record Fleet(List<(string, int)> ByState, long Samples);
}
