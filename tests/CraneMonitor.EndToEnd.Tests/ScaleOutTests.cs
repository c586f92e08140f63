using System.Diagnostics;
using System.Text.Json;
using CraneMonitor.Access;
using CraneMonitor.Life.Telemetry;
using static CraneMonitor.EndToEnd.Tests.Stacker;
using static Microsoft.Playwright.Assertions;

namespace CraneMonitor.EndToEnd.Tests;

/// <summary>Two processes of each role on PostgreSQL, Mosquitto and InfluxDB, each with a data folder of its own.</summary>
[NeedsServer]
public sealed class ScaleOutTests(Browser browser, PostgresServer postgres, InfluxServer influx, MosquittoServer broker)
    : IClassFixture<Browser>,
        IClassFixture<PostgresServer>,
        IClassFixture<InfluxServer>,
        IClassFixture<MosquittoServer>,
        IAsyncDisposable
{
    private const int Rounds = 3;
    private const int OverloadsInARound = 3;
    private const string ShortLived =
        "new_at_start: true\nmotions: { hoist: { rated_load: 1000 kg, speed: 1 m/s, components: { working-period: { full_load_hours: 100 s } } } }";
    private static readonly string[] Machines = [.. Enumerable.Range(0, 12).Select(index => $"stacker-{index}")];

    private readonly string _database = postgres.NewDatabase(),
        _samples = InfluxServer.NewDatabaseName();
    private readonly List<RunningProduct> _products = [];

    [Fact]
    public async Task Through_kills_and_a_hang_under_load_the_ledger_equals_a_single_processs_and_each_alert_is_raised_once()
    {
        RunningProduct[] web = [Member(), Member()],
            ingest = [Member(), Member()],
            jobs = [Member(), Member()];
        await web[0].StartAsync("--roles", "web");
        _products.ForEach(product => product.UseLoginsOf(web[0]));
        await Task.WhenAll([
            web[1].StartAsync("--roles", "web"),
            .. ingest.Select(one => one.StartAsync("--roles", "ingest")),
            .. jobs.Select(one => one.StartAsync("--roles", "jobs")),
        ]);
        await Eventually.True(async () =>
            Equals(
                true,
                await PostgresServer.QueryAsync(
                    _database,
                    """
                    SELECT count(*) = 2 AND bool_or(("Ingest"::json ->> 'IsReceiving')::bool) FROM "ProcessReport" WHERE "Ingest"::json ->> 'Shares' = '16'
                    """
                )
            )
        );
        var wearing = new MotionScript(1000, start: DateTimeOffset.UtcNow.AddMinutes(-3).ToUnixTimeMilliseconds())
            .Load(1000)
            .MoveTo(110, 1)
            .Samples;
        await MosquittoPub.SendAsync(broker.Port, "cranes/worn/hoist", [Payloads.Json(wearing)]);
        var work = Machines
            .Index()
            .ToDictionary(machine => machine.Item, machine => WorkWithOverloads(seed: machine.Index));

        // Whichever holds the broker's session and queues the jobs, the first two rounds kill it.
        for (var round = 0; round < Rounds; round++)
        {
            var gateways = Machines
                .Select(machine => new ResendingGateway(
                    ResendingGateway.To(broker.Port).Build(),
                    $"cranes/{machine}/hoist"
                ))
                .ToList();
            var sending = Task.WhenAll(
                Machines.Zip(gateways, (machine, gateway) => SendSlowlyAsync(gateway, work[machine][round]))
            );
            await Eventually.True(() => gateways[0].Acknowledged > work[Machines[0]][round].Count / 2);
            var isHang = round == 2;
            await (
                isHang
                    ? SignalAsync("STOP", ingest[0], jobs[0])
                    : Task.WhenAll(ingest[round].KillAsync(), jobs[round].KillAsync())
            );
            await sending;

            // The others finish the work alone.
            await CountedAsync(web[0], machine => work[machine].Take(round + 1).Sum(part => part.Count));
            await (
                isHang
                    ? SignalAsync("CONT", ingest[0], jobs[0])
                    : Task.WhenAll(
                        ingest[round].StartAsync("--roles", "ingest"),
                        jobs[round].StartAsync("--roles", "jobs")
                    )
            );
        }

        var single = WithMachines(new RunningProduct());
        await single.StartAsync();
        await Task.WhenAll(
            Machines.Select(machine =>
                single.PublishAsync(
                    $"cranes/{machine}/hoist",
                    work[machine].SelectMany(part => part).Select(Payloads.Json)
                )
            )
        );
        await CountedAsync(single, machine => work[machine].Sum(part => part.Count));
        await web[1].SettleAsync();

        foreach (var machine in Machines)
        {
            Product.AssertSameLife(await single.LifeAsync(machine), await web[1].LifeAsync(machine));
        }

        var overloads = await AlertsAsync(web[1], "overload");
        Assert.Equal(Machines.Length * Rounds * OverloadsInARound, overloads.Count);
        Assert.Equal(await AlertsAsync(single, "overload"), overloads);
        Assert.Single(await AlertsAsync(web[1], "wear-overdue"));
        Assert.Equal(
            0L,
            await PostgresServer.QueryAsync(
                _database,
                """SELECT count(*) - count(DISTINCT ("Machine", "Subject", "Rule", "StartedAt")) FROM "Alert" """
            )
        );
        Assert.Equal(
            0L,
            await PostgresServer.QueryAsync(
                _database,
                """SELECT count(*) - count(DISTINCT "AlertId") FROM "AlertEntry" WHERE "Change" = 'Raised'"""
            )
        );
        await AssertOneSignInServesBothAsync(web, ingest);
    }

    public async ValueTask DisposeAsync() =>
        await Task.WhenAll(_products.Select(product => product.DisposeAsync().AsTask()));

    private static List<List<Sample>> WorkWithOverloads(int seed)
    {
        var (random, script) = (
            new Random(seed),
            new MotionScript(250, start: DateTimeOffset.UtcNow.AddHours(-1).ToUnixTimeMilliseconds())
        );
        List<long> ends = [];
        for (var round = 0; round < Rounds; round++)
        {
            for (var overload = 0; overload < OverloadsInARound; overload++)
            {
                script
                    .RoundTrips(1, random.Next(200, 1100), random.Next(3, 10), 1.2)
                    .RoundTrips(1, random.Next(1600, 1800), random.Next(3, 10), 1.2);
            }

            ends.Add(script.Time);
        }

        return [.. script.Samples.GroupBy(sample => ends.Count(end => end < sample.Time), (_, part) => part.ToList())];
    }

    // Spread over a few seconds, so that a kill meets every stage at work.
    private static async Task SendSlowlyAsync(ResendingGateway gateway, List<Sample> samples)
    {
        foreach (var part in samples.Chunk(samples.Count / 30))
        {
            await Task.WhenAll(gateway.SendAsync(part.Select(Payloads.Json), Cancel), Task.Delay(150, Cancel));
        }
    }

    private static async Task SignalAsync(string signal, params RunningProduct[] products)
    {
        using var kill = Process.Start(
            "/bin/sh",
            ["-c", $"kill -s {signal} {string.Join(' ', products.Select(product => product.Process.Id))}"]
        );
        await kill.WaitForExitAsync(Cancel);
    }

    private static async Task CountedAsync(RunningProduct product, Func<string, int> samplesOf)
    {
        foreach (var machine in Machines)
        {
            await product.LifeAsync(machine, life => life.Motion("hoist").Number("samples") == samplesOf(machine));
        }
    }

    private static async Task<List<string>> AlertsAsync(RunningProduct product, string rule) =>
        [
            .. (await product.GetAsync($"/api/v1/alerts?rule={rule}&limit=500"))
                .GetProperty("items")
                .EnumerateArray()
                .Select(Shown)
                .Order(StringComparer.Ordinal),
        ];

    private static string Shown(JsonElement alert) =>
        $"{alert.Text("machine")} {alert.Text("started_at")} {alert.GetProperty("ended_at")} {alert.GetProperty("peak")}";

    // The browser sends its cookie to every port of a host, as it would to every process behind a proxy.
    private async Task AssertOneSignInServesBothAsync(RunningProduct[] web, RunningProduct[] ingest)
    {
        var page = await browser.OpenAsync(web[0], Role.Admin, []);
        await page.GotoAsync(web[1].Url + "/system");
        await page.WaitForSelectorAsync("[data-interactive=true]");
        await Expect(page.Locator("[data-processes] li")).ToHaveCountAsync(6);

        Assert.All(await Task.WhenAll(ingest.Select(one => one.StopAsync())), exitCode => Assert.Equal(0, exitCode));
        await Expect(page.GetByText("No process takes messages.")).ToBeVisibleAsync();
        Assert.Equal(
            System.Net.HttpStatusCode.ServiceUnavailable,
            (await web[0].Http.GetAsync("/health", Cancel)).StatusCode
        );
        Assert.Contains("CraneMonitor jobs", await (await page.GotoAsync(web[1].Url + "/jobs")).TextAsync());
    }

    private RunningProduct Member()
    {
        var product = WithMachines(new RunningProduct());
        (product.Environment["CRANEMONITOR_POSTGRES"], product.Environment["CRANEMONITOR_MQTT__URL"]) = (
            _database,
            broker.Url
        );
        (product.Environment["CRANEMONITOR_INFLUX__URL"], product.Environment["CRANEMONITOR_INFLUX__DATABASE"]) = (
            influx.Url,
            _samples
        );
        return product;
    }

    private RunningProduct WithMachines(RunningProduct product)
    {
        _products.Add(product.WithMachine("worn", ShortLived));
        return Machines.Aggregate(product, (each, machine) => each.WithMachine(machine, Examples.Yaml(Id)));
    }
}
