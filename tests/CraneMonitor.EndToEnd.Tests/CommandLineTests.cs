using System.Net;
using System.Net.Sockets;

namespace CraneMonitor.EndToEnd.Tests;

public sealed class CommandLineTests : IDisposable
{
    private const string Stacker = "deploy/machines/stacker-1250.yaml";
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Analyze_prints_the_contracts_document_and_nothing_else()
    {
        var log = _folder.Write(
            "log.csv",
            Payloads.Csv(new MotionScript(0).RoundTrips(100, 1250, 45, 1.2).Samples.Select(sample => ("hoist", sample)))
        );

        var life = (await Product.RunAsync("analyze", Stacker, log, "--json", "--shift=-1h")).Json;

        var (hoist, rope) = (life.Motion("hoist"), life.Part("hoist/rope"));
        Assert.Equal(
            ("stacker-1250", 100, 200, 9000),
            (life.Text("machine"), hoist.Number("lifts"), hoist.Number("starts"), hoist.Number("distance_m"))
        );
        Near.Equal(2.0833, hoist.Number("running_h"), 1e-4);
        Near.Equal(1.8222e-3, rope.Number("consumed"), 1e-4);
        Assert.Equal(
            ("rope", "ok", 0, 800),
            (
                rope.Text("kind"),
                rope.Text("status"),
                rope.Number("estimated"),
                rope.GetProperty("figures").Number("bends")
            )
        );
        Assert.Contains("0.18 %", (await Product.RunAsync("analyze", Stacker, log)).Output);
    }

    [Fact]
    public async Task Simulate_writes_its_faults_into_the_log_and_refuses_one_that_comes_too_late()
    {
        string[] simulate = ["simulate", Stacker, "--csv", "-", "--duration", "5min", "--fault", "dead-cell:size=0%"];

        var log = await Product.RunAsync([.. simulate, "--fault", "silence:motion=travel"]);
        var late = await Product.RunAsync([.. simulate, "--fault", "silence:after=1h"]);

        var rows = log.Succeeded().Split('\n').Skip(1).Select(line => line.Split(',')).ToLookup(row => row[1]);
        Assert.Equal(["0"], rows["hoist"].Select(row => row[2]).Distinct());
        Assert.Empty(rows["travel"]);
        Assert.Contains("dead-cell on stacker-1250/hoist begins at", log.Errors);
        Assert.Equal((2, ""), (late.ExitCode, late.Output));
        Assert.Contains("after the simulation has ended", late.Errors);
    }

    [Fact]
    public async Task Decode_prints_a_line_for_each_good_value()
    {
        var message = _folder.Write(
            "message.json",
            """{"values":[{"id":"Load","v":12.5,"q":true,"t":1790000000100},{"id":"Load","v":0,"q":false}]}"""
        );

        var result = await Product.RunAsync("decode", "--preset", "kepware", message);

        Assert.Equal(
            (0, """{"tag":"Load","ts":1790000000100,"value":12.5}"""),
            (result.ExitCode, result.Output.Trim())
        );
    }

    [Fact]
    public async Task Check_finds_the_hand_cranes_drum_shaft_short_and_exits_1()
    {
        var (json, table) = (
            await Product.RunAsync("check", "deploy/machines/hand-crane-600.yaml", "--json"),
            await Product.RunAsync("check", "deploy/machines/hand-crane-600.yaml")
        );

        var shortfall = Assert.Single(json.Json.GetProperty("checks").EnumerateArray(), check =>
            !check.GetProperty("ok").GetBoolean()
        );
        Assert.Equal(
            ("hoist/drum-shaft", "fatigue_safety", 4.08, 4.1, ""),
            (
                shortfall.Text("component"),
                shortfall.Text("name"),
                Math.Round(shortfall.Number("value"), 2),
                shortfall.Number("limit"),
                shortfall.Text("unit")
            )
        );
        Assert.Equal((1, 1), (json.ExitCode, table.ExitCode));
        Assert.Contains("hoist/drum-shaft: fatigue_safety is 4.077 against 4.1", table.Output);
        Assert.Equal(0, (await Product.RunAsync("check", Stacker, "--explain", "hoist/rope")).ExitCode);
    }

    [Theory]
    [InlineData("check {wrong.yaml}", "wrong.yaml:3: ")]
    [InlineData(
        "analyze {wrong.yaml} {log.csv}",
        "wrong.yaml:3: rated_load: '3200' has no unit. Add one, as in '3200 kg'."
    )]
    [InlineData("analyze " + Stacker + " {log.csv}", "log.csv:3: ")]
    [InlineData("analyze " + Stacker + " {none.csv}", "none.csv")]
    [InlineData("analyze {none.yaml} {log.csv}", "There is no such file")]
    [InlineData("analyze " + Stacker + " {log.csv} --map hoist.lod_kg=x", "Did you mean")]
    [InlineData("analyze " + Stacker, "See 'cranemonitor analyze --help'.")]
    [InlineData("analyse", "See 'cranemonitor --help'.")]
    [InlineData("status --data {none}", "holds no CraneMonitor data")]
    [InlineData("serve --data {data} --http-port 99999", "Give a port from 0 to 65535")]
    [InlineData("serve --data {data} --machines {}", "wrong.yaml:3: ")]
    [InlineData("serve --data {data} --roles web,job", "Did you mean 'jobs'?")]
    [InlineData("simulate " + Stacker, "Give either --broker")]
    public async Task Bad_input_exits_2_with_its_cause_and_no_stack_trace(string arguments, string message)
    {
        _folder.Write("wrong.yaml", "motions:\n  hoist:\n    rated_load: 3200\n");
        _folder.Write(
            "log.csv",
            "ts,motion,load_kg\n2026-01-05T08:00:00Z,hoist,5\n2026-01-05T08:00:01Z,hoist,heavy\n2026-01-05T08:00:02Z,hoist,5\n"
        );

        var run = await Product.RunAsync([
            .. arguments.Split(' ').Select(word => word.StartsWith('{') ? _folder[word[1..^1]] : word),
        ]);

        Assert.Equal((2, ""), (run.ExitCode, run.Output));
        Assert.Contains(message, run.Errors);
        Assert.DoesNotContain("   at ", run.Errors);
    }

    [Theory]
    [InlineData("--http-port", "--mqtt-port")]
    [InlineData("--mqtt-port", "--http-port")]
    public async Task A_port_in_use_names_the_flag_that_changes_it(string taken, string free)
    {
        using var other = new TcpListener(IPAddress.Loopback, 0);
        other.Start();

        var run = await Product.RunAsync(
            "serve",
            "--data",
            _folder.Path,
            taken,
            $"{((IPEndPoint)other.LocalEndpoint).Port}",
            free,
            "0"
        );

        Assert.Equal(2, run.ExitCode);
        Assert.Contains(taken, run.Errors);
        Assert.DoesNotContain("   at ", run.Errors);
    }
}
