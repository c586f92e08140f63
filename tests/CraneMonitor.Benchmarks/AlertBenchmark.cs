using System.Collections.Concurrent;
using System.Diagnostics;
using CraneMonitor.Life.Telemetry;
using MQTTnet;
using MQTTnet.Protocol;
using Switch = CraneMonitor.Life.Telemetry.Switch;

namespace CraneMonitor.Benchmarks;

/// <summary>From an overload's acknowledgement until the API lists it, with 50 machines that each send ten messages a second, and InfluxDB killed.</summary>
internal static class AlertBenchmark
{
    private const int Machines = 50;
    private const int OverloadsEach = 4;

    // More than the 10 s within which two overloads are one.
    private const int TicksBetween = 125;

    public static async Task RunAsync()
    {
        await using var influx = new InfluxServer();
        await influx.StartAsync();
        await using var product = new RunningProduct();
        Enumerable
            .Range(0, Machines)
            .ToList()
            .ForEach(index => product.WithMachine($"m{index}", Examples.Yaml("nameplate-3200")));
        product.Use(influx);
        await product.StartAsync();
        await influx.KillAsync();

        var acknowledged = new ConcurrentDictionary<(string, long), long>();
        Dictionary<(string, long), long> listed = [];
        var sending = Task.WhenAll(
            Enumerable.Range(0, Machines).Select(index => SendAsync(product, index, acknowledged))
        );
        while (!sending.IsCompleted)
        {
            var items = (await product.GetAsync("/api/v1/alerts?rule=overload&limit=20")).GetProperty("items");
            var now = Stopwatch.GetTimestamp();
            items
                .EnumerateArray()
                .ToList()
                .ForEach(alert =>
                    listed.TryAdd(
                        (
                            alert.Text("machine"),
                            alert.GetProperty("started_at").GetDateTimeOffset().ToUnixTimeMilliseconds()
                        ),
                        now
                    )
                );
            await Task.Delay(25);
        }

        await sending;
        var seconds = acknowledged
            .Select(one =>
                listed.TryGetValue(one.Key, out var at)
                    ? Stopwatch.GetElapsedTime(one.Value, at).TotalSeconds
                    : double.PositiveInfinity
            )
            .Order()
            .ToList();
        Console.WriteLine(
            $"alerts: of {seconds.Count} overloads, half are listed within {seconds[seconds.Count / 2]:0.00} s, 99 % within {seconds[(int)Math.Ceiling(0.99 * seconds.Count) - 1]:0.00} s and all within {seconds[^1]:0.00} s"
        );
    }

    private static async Task SendAsync(
        RunningProduct product,
        int index,
        ConcurrentDictionary<(string, long), long> acknowledged
    )
    {
        using var client = new MqttClientFactory().CreateMqttClient();
        await client.ConnectAsync(
            new MqttClientOptionsBuilder()
                .WithTcpServer("127.0.0.1", product.MqttPort)
                .WithCredentials(RunningProduct.GatewayName, product.GatewayPassword)
                .Build()
        );
        using var timer = new PeriodicTimer(TimeSpan.FromMilliseconds(100));
        for (
            var tick = -50 - index * TicksBetween / Machines;
            tick < OverloadsEach * TicksBetween - 90 && await timer.WaitForNextTickAsync();
            tick++
        )
        {
            var (time, overloaded) = (
                DateTimeOffset.UtcNow.ToUnixTimeMilliseconds(),
                tick >= 0 && tick % TicksBetween < 10
            );
            var sample = new Sample(time, overloaded ? 4000 : 3000 + tick % 3, PositionM: 1, BrakeClosed: Switch.On);
            await client.PublishStringAsync(
                $"cranes/m{index}/hoist",
                Payloads.Json(sample),
                MqttQualityOfServiceLevel.AtLeastOnce
            );
            if (overloaded && tick % TicksBetween == 0)
            {
                acknowledged[($"m{index}", time)] = Stopwatch.GetTimestamp();
            }
        }
    }
}
