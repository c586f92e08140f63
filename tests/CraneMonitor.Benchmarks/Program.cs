using System.Globalization;
using CraneMonitor.Benchmarks;

CultureInfo.CurrentCulture = CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
var benchmarks = new Dictionary<string, Func<Task>>
{
    ["pass"] = PassBenchmark.RunAsync,
    ["faults"] = TwoRulesBenchmark.FaultsAsync,
    ["clock-faults"] = TwoRulesBenchmark.ClockFaultsAsync,
    ["sound"] = TwoRulesBenchmark.SoundAsync,
    ["rainflow"] = RainflowBenchmark.RunAsync,
    ["analyze"] = ProcessBenchmarks.AnalyzeAsync,
    ["import"] = ImportBenchmark.RunAsync,
    ["demo"] = ProcessBenchmarks.DemoAsync,
    ["dossier"] = DossierBenchmark.RunAsync,
    ["lag"] = ProcessBenchmarks.LagAsync,
    ["alerts"] = AlertBenchmark.RunAsync,
    ["ingest"] = IngestBenchmark.RunAsync,
    ["steady"] = SteadyBenchmark.RunAsync,
    ["history"] = StoreBenchmarks.HistoryAsync,
    ["bytes"] = StoreBenchmarks.BytesAsync,
    ["fleet"] = FleetBenchmark.RunAsync,
};
if (args.Length == 0 || !args.All(benchmarks.ContainsKey))
{
    Console.Error.WriteLine($"Name one or more of: {string.Join(' ', benchmarks.Keys)}");
    return 2;
}

foreach (var name in args)
{
    await benchmarks[name]();
}

return 0;
