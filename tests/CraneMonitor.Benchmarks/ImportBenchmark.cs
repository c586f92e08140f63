using System.Diagnostics;

namespace CraneMonitor.Benchmarks;

/// <summary>The whole command into a new embedded store: its start, reading, storing, alerts and the ledger.</summary>
internal static class ImportBenchmark
{
    public static async Task RunAsync()
    {
        foreach (var rows in new[] { 1_000_000, 10_000_000 })
        {
            using var folder = new TempFolder();
            var start =
                new DateTimeOffset(2024, 1, 1, 0, 0, 0, TimeSpan.Zero).ToUnixTimeMilliseconds()
                - PassBenchmark.MovingSamples(1).First().Time;
            File.WriteAllLines(
                folder["log.csv"],
                PassBenchmark
                    .MovingSamples(rows)
                    .Select(sample =>
                        $"{DateTimeOffset.FromUnixTimeMilliseconds(start + sample.Time):yyyy-MM-ddTHH:mm:ss.fffZ},hoist,{sample.LoadKg},{sample.PositionM},false"
                    )
                    .Prepend("ts,motion,load_kg,position_m,brake_closed")
            );

            var watch = Stopwatch.StartNew();
            using var process = Product.Start(
                new Dictionary<string, string>(),
                [
                    "import",
                    Repository.MachineFile("stacker-1250"),
                    folder["log.csv"],
                    "--data",
                    folder["data"],
                    "--json",
                ]
            );
            var (output, errors) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
            var peak = await ProcessBenchmarks.PeakMegabytesAsync(process);
            var added = new CommandResult(process.ExitCode, await output, await errors).Json.Number("added");
            Console.WriteLine(
                $"import: {added:#,0} rows in {watch.Elapsed.TotalSeconds:0.0} s, {added / watch.Elapsed.TotalSeconds:#,0} a second, at most {peak:0} MB"
            );
        }
    }
}
