using CraneMonitor.Alerts.Events;
using CraneMonitor.Alerts.Reading;
using CraneMonitor.Ingest.Messages;
using CraneMonitor.Ledger.Jobs;
using CraneMonitor.Ledger.Reading;
using CraneMonitor.Life;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Storage.Alerts;
using CraneMonitor.Storage.Machines;
using Microsoft.Extensions.Time.Testing;
using static CraneMonitor.Imports.Tests.ImportRig;

namespace CraneMonitor.Imports.Tests;

public class UndoTests(OnDemand<InfluxServer> influx) : IClassFixture<OnDemand<InfluxServer>>
{
    [Theory]
    [InlineData("  main:\n    formerly: hoist")]
    [InlineData("  main:")]
    public async Task An_undo_puts_back_the_samples_of_a_former_or_removed_motion(string motion)
    {
        await using var rig = await OpenAsync();
        List<Sample> sent = [new(Start + 500, 100), new(Start + 1500, 200)];
        await rig.SendAsync(sent);
        var import = await rig.ImportAsync([new(Start, 1), new(Start + 1000, 2), new(Start + 2000, 3)]);
        var yaml = Examples.Yaml("nameplate-3200").Replace("  hoist:", motion);
        await rig.Get<MachineCatalog>().SaveAsync(Id, yaml, "eva", TestContext.Current.CancellationToken);

        await rig.UndoAsync(import.Id.Value);

        Assert.Equal(sent, await rig.StoredAsync());
    }

    [Theory]
    [InlineData(false, 60)]
    public async Task The_store_is_always_what_the_standing_imports_and_the_gateway_wrote_in_their_order(
        bool inInflux,
        int steps
    )
    {
        await using var rig = await OpenAsync(inInflux ? influx.Server : null);
        var random = new Random(7);
        List<(long? Import, List<Sample> Samples)> layers = [];
        for (var step = 0; step < steps; step++)
        {
            // Few times and few values, so that sources often agree and often clash.
            List<Sample> samples =
            [
                new(Start + (1000 * random.Next(3)), random.Next(2), PositionM: random.Next(2)),
                .. Enumerable
                    .Range(3, 30)
                    .Where(_ => random.Next(4) == 0)
                    .Select(second => new Sample(Start + (1000 * second), Value(), PositionM: Value())),
            ];
            var (standing, choice) = (layers.FindAll(layer => layer.Import is not null), random.Next(7));
            if (choice == 0)
            {
                await rig.SendAsync(samples);
                layers.Add((null, samples));
            }
            else if (choice > 3 && standing.Count > 0)
            {
                var undone = standing[random.Next(standing.Count)];
                await rig.UndoAsync(undone.Import.Value);
                layers.Remove(undone);
            }
            else if ((await rig.ImportAsync(samples)).Id is { } id)
            {
                layers.Add((id, samples));
            }

            Assert.Equal(
                layers
                    .SelectMany(layer => layer.Samples)
                    .GroupBy(sample => sample.Time)
                    .OrderBy(time => time.Key)
                    .Select(time => time.Aggregate((under, over) => under.Merge(over))),
                await rig.StoredAsync()
            );
        }

        double Value() => random.Next(3) is < 2 and var value ? value : double.NaN;
    }

    [Theory]
    [InlineData(true, 25)]
    [NeedsServer]
    public async Task InfluxDB_too_is_always_what_the_standing_imports_and_the_gateway_wrote(bool inInflux, int steps)
    {
        await influx.StartAsync();
        await The_store_is_always_what_the_standing_imports_and_the_gateway_wrote_in_their_order(inInflux, steps);
    }

    [Fact]
    [NeedsServer]
    public async Task On_InfluxDB_3_an_undo_and_the_retention_are_refused_and_leave_imports_working()
    {
        await influx.StartAsync();
        await using var three = new NewerInflux(influx.Server, "3.2.1");
        await three.StartAsync();
        await using var rig = await OpenWithAsync(
            $"Influx:Url={three.Url}",
            $"Influx:Database={three.Database}",
            $"Influx:Token={NewerInflux.Token}",
            "Retention:Days=7"
        );
        Sample[] samples = [new(Start, 100, PositionM: 1), new(Start + 1000, 200, PositionM: 2)];
        var first = await rig.ImportAsync(samples[..1]);

        var undo = await Assert.ThrowsAsync<InputException>(() => rig.UndoAsync(first.Id.Value));
        var expiry = await Assert.ThrowsAsync<InputException>(() =>
            rig.Get<RawTelemetry>().ExpireAsync(Id, TestContext.Current.CancellationToken)
        );
        await rig.ImportAsync(samples[1..]);

        Assert.Contains("cannot be undone", undo.Message);
        Assert.Contains("Remove Retention:Days", expiry.Message);
        Assert.Equal(samples, await rig.StoredAsync());
    }

    [Theory]
    [InlineData(false, "before write")]
    [InlineData(false, "after write")]
    [InlineData(false, "before delete")]
    [InlineData(false, "after delete")]
    public async Task An_import_and_an_undo_that_are_cut_short_are_finished_and_lose_nothing(
        bool inInflux,
        string moment
    )
    {
        await using var rig = await OpenAsync(inInflux ? influx.Server : null);
        List<Sample> live = [new(Start + 50, 1), new(Start + 100, 2), new(Start + 3_400_000, PositionM: 3)];
        await rig.SendAsync(live);
        await rig.SendAsync(live, "retired");
        var log = Enumerable
            .Range(0, LogSpool.StretchSamples + 2000)
            .Select(step => new Sample(Start + (100L * step), 500, PositionM: 1))
            .ToList();

        rig.Cut = now =>
            now == moment.Replace("delete", "write", StringComparison.Ordinal)
                ? throw new IOException()
                : Task.CompletedTask;
        await Assert.ThrowsAsync<IOException>(() => rig.ImportAsync(log));
        rig.Cut = _ => Task.CompletedTask;
        Assert.True((await rig.ImportAsync(log)).ChangesNothing);
        Assert.Equal(log.Count + 1, await CountedAsync(rig));

        rig.Cut = now => now == moment ? throw new IOException() : Task.CompletedTask;
        await Assert.ThrowsAsync<IOException>(() => rig.UndoAsync(1));
        rig.Cut = _ => Task.CompletedTask;
        await rig.Get<ImportSteps>().FinishAllAsync(null, TestContext.Current.CancellationToken);

        Assert.Equal(live, await rig.StoredAsync());
        Assert.Equal(live, await rig.StoredAsync("retired"));
        Assert.Equal(live.Count, await CountedAsync(rig));
    }

    [Theory]
    [InlineData(true, "after delete")]
    [NeedsServer]
    public async Task In_InfluxDB_too_an_undo_that_is_cut_short_is_finished(bool inInflux, string moment)
    {
        await influx.StartAsync();
        await An_import_and_an_undo_that_are_cut_short_are_finished_and_lose_nothing(inInflux, moment);
    }

    [Fact]
    public async Task A_backlog_that_arrives_just_before_the_delete_stays()
    {
        await using var rig = await OpenAsync();
        await rig.ImportAsync([new(Start, 1, PositionM: 1), new(Start + 1000, 1, PositionM: 1)]);
        rig.Cut = now => now == "before delete" ? rig.SendAsync([new(Start + 500, 7)]) : Task.CompletedTask;

        await rig.UndoAsync(1);

        Assert.Equal([new(Start + 500, 7)], await rig.StoredAsync());
    }

    [Fact]
    public async Task The_alerts_that_an_import_raised_say_that_it_was_undone_and_no_others_do()
    {
        await using var rig = await OpenAsync();
        var (clock, alerts) = ((FakeTimeProvider)rig.Get<TimeProvider>(), rig.Get<AlertReader>());
        await rig.Get<EventWatcher>()
            .WatchAsync(
                [new Arrival(new(Id, "hoist", Overload(60)), Start, IsReplay: true)],
                true,
                TestContext.Current.CancellationToken
            );
        foreach (var log in new Sample[][] { [.. Overload(0), new(Start + 600_000, 0, PositionM: 1)], Overload(120) })
        {
            clock.Advance(TimeSpan.FromMinutes(1));
            await rig.ImportAsync(log);
            clock.Advance(TimeSpan.FromMinutes(1));
        }

        await using var db = rig.Database();
        var now = clock.GetUtcNow().ToUnixTimeMilliseconds();
        var wear = db.Add(
            new Alert
            {
                Machine = Id,
                Subject = "hoist/working-period",
                Rule = "wear-overdue",
                Severity = Severity.Critical,
                Detail = "",
                StartedAt = now,
                LastAt = now,
                RaisedAt = now,
            }
        ).Entity;
        await db.SaveChangesAsync(TestContext.Current.CancellationToken);

        await rig.UndoAsync(1);

        Assert.StartsWith(
            "Import 1 of log.csv was undone",
            Assert.Single((await alerts.FindAsync(wear.Id, TestContext.Current.CancellationToken)).History).Comment,
            StringComparison.Ordinal
        );
        var all = (
            await alerts.ListAsync(new(Rule: "overload"), 10, cancel: TestContext.Current.CancellationToken)
        ).Items.OrderBy(alert => alert.StartedAt);
        var histories = await Task.WhenAll(
            all.Select(alert => alerts.FindAsync(alert.Id, TestContext.Current.CancellationToken))
        );
        Assert.Equal(
            [1, 0, 0],
            histories.Select(alert =>
                alert.History.Count(step =>
                    step.Comment.StartsWith(
                        "Import 1 of log.csv, which had samples of this time, was undone",
                        StringComparison.Ordinal
                    )
                )
            )
        );
        Assert.All(histories, alert => Assert.True(alert.NeedsSignOff));

        static Sample[] Overload(int second) =>
            [new(Start + (1000 * second), 5000, PositionM: 1), new(Start + (1000 * second) + 3000, 0, PositionM: 1)];
    }

    private static async Task<long> CountedAsync(ImportRig rig) =>
        (await rig.Get<LedgerReader>().MachineAsync(Id)).Life.Motions["hoist"].Samples;
}
