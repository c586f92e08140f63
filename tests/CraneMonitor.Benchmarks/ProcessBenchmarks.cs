using System.Diagnostics;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Benchmarks;

/// <summary>The real executable, timed from outside.</summary>
internal static class ProcessBenchmarks
{
    public static async Task AnalyzeAsync()
    {
        const int Rows = 10_000_000;
        using var folder = new TempFolder();
        File.WriteAllLines(
            folder["log.csv"],
            PassBenchmark
                .MovingSamples(Rows)
                .Select(sample =>
                    $"{DateTimeOffset.FromUnixTimeMilliseconds(sample.Time):yyyy-MM-ddTHH:mm:ss.fffZ},hoist,{sample.LoadKg},{sample.PositionM},false"
                )
                .Prepend("ts,motion,load_kg,position_m,brake_closed")
        );

        var watch = Stopwatch.StartNew();
        using var process = Product.Start(
            new Dictionary<string, string>(),
            ["analyze", Repository.MachineFile("stacker-1250"), folder["log.csv"], "--json"]
        );
        var output = process.StandardOutput.ReadToEndAsync();
        var peak = await PeakMegabytesAsync(process);
        var samples = new CommandResult(process.ExitCode, await output, "").Json.Motion("hoist").Number("samples");
        Console.WriteLine($"analyze: {samples:#,0} rows in {watch.Elapsed.TotalSeconds:0.0} s, at most {peak:0} MB");
    }

    public static async Task DemoAsync()
    {
        await using var demo = new RunningProduct("demo");
        var watch = Stopwatch.StartNew();
        await demo.StartAsync();
        Console.WriteLine(
            $"demo: ready {watch.Elapsed.TotalSeconds:0.0} s after its first start, using {demo.Process.TotalProcessorTime.TotalSeconds:0.0} s of processor time"
        );
    }

    /// <summary>From the publishing of a sample until the API shows it, through InfluxDB.</summary>
    public static async Task LagAsync()
    {
        await using var influx = new InfluxServer();
        await influx.StartAsync();
        await using var product = new RunningProduct().WithMachine("stacker-1250", Examples.Yaml("stacker-1250"));
        product.Use(influx);
        await product.StartAsync();
        List<double> lags = [];
        while (lags.Count < 20)
        {
            var watch = Stopwatch.StartNew();
            await product.PublishAsync(
                "cranes/stacker-1250/hoist",
                [Payloads.Json(new Sample(DateTimeOffset.UtcNow.ToUnixTimeMilliseconds(), 500, PositionM: 1))]
            );
            await product.LifeAsync("stacker-1250", life => life.Motion("hoist").Number("samples") > lags.Count);
            lags.Add(watch.Elapsed.TotalSeconds);
        }

        Console.WriteLine(
            $"lag: a sample is in the ledger after {lags.Order().ElementAt(lags.Count / 2):0.0} s, and {lags.Max():0.0} s at the most of {lags.Count}"
        );
    }

    /// <summary>Waits for the process to end.</summary>
    public static async Task<double> PeakMegabytesAsync(Process process)
    {
        long peak = 0;
        while (!process.HasExited)
        {
            try
            {
                process.Refresh();
                peak = Math.Max(peak, process.PeakWorkingSet64);
            }
            catch (InvalidOperationException)
            {
                // It has just ended.
            }

            await Task.Delay(20);
        }

        return peak / 1e6;
    }
}
