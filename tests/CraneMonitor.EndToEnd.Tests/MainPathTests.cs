using System.Globalization;
using CraneMonitor.Access;
using CraneMonitor.Life.Telemetry;
using static Microsoft.Playwright.Assertions;

namespace CraneMonitor.EndToEnd.Tests;

/// <summary>From a gateway to the screen, through the real process and real servers.</summary>
[NeedsServer]
public class MainPathTests(InfluxServer influx, MosquittoServer mosquitto, Browser browser)
    : IClassFixture<InfluxServer>,
        IClassFixture<MosquittoServer>,
        IClassFixture<Browser>
{
    [Fact]
    public async Task Events_from_mosquitto_pub_reach_InfluxDB_and_the_worn_rope_is_flagged_without_a_reload()
    {
        // A hundred round trips use 0.18222 %, and take the rope past 90 %.
        await using var product = new RunningProduct().WithMachine(
            "stacker-1250",
            Examples.Yaml("stacker-1250") + "earlier_use: { hoist/rope: { consumed: 89.9 %, basis: recorded } }"
        );
        var database = product.Use(influx);
        await product.StartAsync();
        List<string> errors = [];
        var page = await browser.OpenAsync(product, Role.Viewer, errors);
        var rope = page.Locator("[data-part='stacker-1250/hoist/rope']").First;
        await Expect(rope).ToHaveAttributeAsync("data-status", "watch");
        await page.EvaluateAsync("window.notReloaded = true");

        var samples = new MotionScript(0, start: DateTimeOffset.UtcNow.AddSeconds(-8100).ToUnixTimeMilliseconds())
            .RoundTrips(100, 1250, 45, 1.2)
            .Samples;
        await product.PublishAsync(
            "cranes/stacker-1250/hoist",
            samples.SelectMany(Payloads.AsEvents).Select(Payloads.Json).Prepend("not json")
        );

        await Expect(rope).ToHaveAttributeAsync("data-status", "replace-soon");
        Assert.True(await page.EvaluateAsync<bool>("window.notReloaded"));
        var life = await product.LifeAsync("stacker-1250", life => life.Motion("hoist").Number("distance_m") > 8999);
        Near.Equal(1.8222e-3, life.Part("hoist/rope").Number("consumed") - 0.899, 1e-3);
        var stored = await influx.QueryAsync(
            database,
            "SELECT count(load_kg), count(brake_closed), count(position_m) FROM crane WHERE machine = 'stacker-1250'"
        );
        Assert.Equal(
            [0, 401, 401, 401],
            stored.GetProperty("series")[0].GetProperty("values")[0].EnumerateArray().Select(count => count.GetInt64())
        );
        Product.AssertSameLife(life, (await product.RunAsync("status", "stacker-1250", "--json")).Json);
        Assert.Empty(errors);
    }

    [Fact]
    public async Task The_real_cranes_log_gives_the_same_through_analyze_and_through_Mosquitto_InfluxDB_and_the_jobs()
    {
        var log = Repository.ReferenceData("aalto-crane/crane.csv");
        var analyzed = (
            await Product.RunAsync(
                "analyze",
                "deploy/machines/nameplate-3200.yaml",
                log,
                "--json",
                "--map",
                "ts=Date",
                "--map",
                "hoist.load_kg=LoadTare[t]",
                "--map",
                "hoist.position_m=HoistPosition",
                "--map",
                "bridge.position_m=BridgePosition",
                "--map",
                "trolley.position_m=TrolleyPosition"
            )
        ).Json;
        Assert.Equal(
            (41, "unknown"),
            (analyzed.Motion("hoist").Number("lifts"), analyzed.Part("hoist/working-period").Text("status"))
        );
        // Its highest reading is 1,040 kg, and its empty hook reads 40 to 50 kg too low.
        Assert.InRange(analyzed.Motion("hoist").Number("highest_load_kg"), 1080, 1090);
        Assert.Equal(0, analyzed.Motion("hoist").Number("assumed_load_h"));
        Near.Equal(80.8, analyzed.Motion("hoist").Number("distance_m"));
        Near.Equal(611, analyzed.Motion("bridge").Number("distance_m"));
        Near.Equal(623, analyzed.Motion("trolley").Number("distance_m"));

        await using var product = new RunningProduct().WithMachine("nameplate-3200", Examples.Yaml("nameplate-3200"));
        product.Use(influx);
        product.Environment["CRANEMONITOR_MQTT__URL"] = $"mqtt://127.0.0.1:{mosquitto.Port}";
        await product.StartAsync();
        var rows = File.ReadLines(log).Skip(1).Select(line => line.Split(',')).ToList();
        var shift = DateTimeOffset.UtcNow.ToUnixTimeMilliseconds() - TimeOf(rows[^1]);
        foreach (var (motion, column) in new[] { ("hoist", 9), ("bridge", 4), ("trolley", 12) })
        {
            var samples = rows.Select(row => new Sample(
                TimeOf(row) + shift,
                LoadKg: motion == "hoist" ? 1000 * Number(row[8]) : double.NaN,
                PositionM: Number(row[column])
            ));
            await MosquittoPub.SendAsync(
                mosquitto.Port,
                $"cranes/nameplate-3200/{motion}",
                samples.Chunk(200).Select(Payloads.Json)
            );
        }

        Product.AssertSameLife(
            analyzed,
            await product.LifeAsync("nameplate-3200", life =>
                life.GetProperty("motions")
                    .EnumerateObject()
                    .All(motion => motion.Value.Number("samples") == rows.Count)
            )
        );

        static long TimeOf(string[] row) =>
            DateTimeOffset.Parse(row[0], CultureInfo.InvariantCulture).ToUnixTimeMilliseconds();
        static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);
    }

    [Fact]
    public async Task The_simulator_publishes_work_for_a_machine_whose_file_is_added_while_the_server_runs()
    {
        await using var product = new RunningProduct();
        await product.StartAsync();
        product.WithMachine("stacker-1250", Examples.Yaml("stacker-1250"));
        await Eventually.True(async () =>
            (await product.GetAsync("/api/v1/machines")).GetProperty("items").GetArrayLength() == 1
        );

        var run = await Product.RunAsync(
            new Dictionary<string, string> { ["CRANEMONITOR_GATEWAY_PASSWORD"] = product.GatewayPassword },
            "simulate",
            "deploy/machines/stacker-1250.yaml",
            "--user",
            RunningProduct.GatewayName,
            "--broker",
            $"mqtt://127.0.0.1:{product.MqttPort}",
            "--since",
            "10min",
            "--duration",
            "10min"
        );

        var published = double.Parse(run.Output.Split(' ')[1], CultureInfo.InvariantCulture);
        var life = await product.LifeAsync("stacker-1250", life =>
            life.GetProperty("motions").EnumerateObject().Sum(motion => motion.Value.Number("samples")) == published
        );
        Assert.Equal("ok", life.Text("status"));
        Assert.Equal(0, await product.StopAsync());
        Assert.DoesNotContain("Exception", product.Log);
    }
}
