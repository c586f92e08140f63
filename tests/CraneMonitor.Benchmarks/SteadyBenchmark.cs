namespace CraneMonitor.Benchmarks;

/// <summary>Each machine sends a message of ten samples every second, on a connection of its own, and never rests.</summary>
internal static class SteadyBenchmark
{
    private const int WarmUpSeconds = 30;
    private const int Seconds = 60;

    public static async Task RunAsync()
    {
        var fleets = (Environment.GetEnvironmentVariable("CRANEMONITOR_BENCHMARK_MACHINES") ?? "100,1000")
            .Split(',')
            .Select(int.Parse)
            .ToList();
        foreach (var parts in Stack.Chosen(Parts.Embedded, Parts.InfluxDB | Parts.Mosquitto | Parts.PostgreSQL))
        {
            foreach (var machines in fleets)
            {
                await RunAsync(parts, machines);
            }
        }
    }

    private static async Task RunAsync(Parts parts, int machines)
    {
        await using var stack = new Stack(parts);
        await stack.StartAsync(machines);
        var gateways = Enumerable.Range(0, machines).Select(index => new LoadGateway(index)).ToList();
        await Parallel.ForEachAsync(gateways, async (gateway, _) => await gateway.ConnectAsync(stack));
        var start = DateTimeOffset.UtcNow.ToUnixTimeMilliseconds();
        var payloads = Enumerable
            .Range(0, WarmUpSeconds + Seconds)
            .Select(second => LoadGateway.Payload(start, 10 * second, 10))
            .ToList();
        var sending = Task.WhenAll(
            gateways.Select(
                async (gateway, index) =>
                {
                    foreach (var (second, payload) in payloads.Index())
                    {
                        await Task.Delay(
                            (int)
                                Math.Max(
                                    0,
                                    start
                                        + (1000 * (second + 1))
                                        + (1000 * index / machines)
                                        - DateTimeOffset.UtcNow.ToUnixTimeMilliseconds()
                                )
                        );
                        await gateway.SendAsync([gateway.Publish(payload, second)]);
                    }
                }
            )
        );

        // From a sample's own time until the API shows it, so every queue on its way is included.
        await Task.Delay(TimeSpan.FromSeconds(WarmUpSeconds));
        var (cpu, lags, random) = (stack.Use.CpuSeconds, new List<double>(), new Random(1));
        while (!sending.IsCompleted)
        {
            var counted = (await stack.Product.LifeAsync($"m{random.Next(machines)}"))
                .Motion("hoist")
                .Number("samples");
            lags.Add(((DateTimeOffset.UtcNow.ToUnixTimeMilliseconds() - start) / 1000.0) - (counted / 10));
            await Task.Delay(200);
        }

        await sending;
        var cores = (stack.Use.CpuSeconds - cpu) / Seconds;
        await stack.CountedAsync(machines, 10 * payloads.Count);
        gateways.ForEach(gateway => gateway.Dispose());
        Console.WriteLine(
            $"steady: {parts}, {machines} machines: the ledger is {lags.Order().ElementAt(lags.Count / 2):0.0} s behind and {lags.Max():0.0} s at most, on {cores:0.00} cores and {stack.Use.PeakMegabytes:0} MB"
        );
    }
}
