using System.Diagnostics;
using System.Text.Json;

namespace CraneMonitor.Benchmarks;

[Flags]
internal enum Parts
{
    Embedded = 0,
    InfluxDB = 1,
    Mosquitto = 2,
    PostgreSQL = 4,
}

/// <summary>One process with every role, its outside servers, and stackers named m0, m1 and so on.</summary>
internal sealed class Stack(Parts parts) : IAsyncDisposable
{
    private readonly InfluxServer _influx = new();
    private readonly MosquittoServer _broker = new() { Settings = "allow_anonymous true\nmax_inflight_messages 1000" };
    private readonly PostgresServer _postgres = new();

    public RunningProduct Product { get; } = new();

    public int MqttPort => parts.HasFlag(Parts.Mosquitto) ? _broker.Port : Product.MqttPort;

    /// <summary>Of the product alone.</summary>
    public (double CpuSeconds, double PeakMegabytes) Use
    {
        get
        {
            using var process = Process.GetProcessById(Product.Process.Id);
            return (process.TotalProcessorTime.TotalSeconds, process.PeakWorkingSet64 / 1e6);
        }
    }

    /// <summary>Those that CRANEMONITOR_BENCHMARK_STACK names, as in "InfluxDB,Mosquitto", or else the usual ones.</summary>
    public static Parts[] Chosen(params Parts[] usual) =>
        Environment.GetEnvironmentVariable("CRANEMONITOR_BENCHMARK_STACK") is { } names
            ? [Enum.Parse<Parts>(names, ignoreCase: true)]
            : usual;

    public async Task StartAsync(int machines)
    {
        if (parts.HasFlag(Parts.InfluxDB))
        {
            await _influx.StartAsync();
            Product.Use(_influx);
        }

        if (parts.HasFlag(Parts.Mosquitto))
        {
            await _broker.StartAsync();
            Product.Environment["CRANEMONITOR_MQTT__URL"] = _broker.Url;
        }

        if (parts.HasFlag(Parts.PostgreSQL))
        {
            await _postgres.StartAsync();
            Product.Use(_postgres);
        }

        Enumerable
            .Range(0, machines)
            .ToList()
            .ForEach(index => Product.WithMachine($"m{index}", Examples.Yaml("stacker-1250")));
        await Product.StartAsync();
    }

    public async Task<JsonElement> HealthAsync()
    {
        using var response = await Product.Http.GetAsync("/health");
        return JsonElement.Parse(await response.Content.ReadAsStringAsync());
    }

    /// <summary>Waits until the store has them. Only behind an outside broker does an empty inbox not show that.</summary>
    public async Task StoredAsync(long samples, long since)
    {
        while (
            parts.HasFlag(Parts.Mosquitto)
                ? await InInfluxAsync(since) < samples
                : (await HealthAsync()).GetProperty("inbox").Number("messages") > 0
        )
        {
            await Task.Delay(parts.HasFlag(Parts.Mosquitto) ? 250 : 50);
        }
    }

    /// <summary>Waits until the ledger has caught up, and checks that it has counted every sample.</summary>
    public async Task CountedAsync(int machines, long samplesEach)
    {
        while ((await HealthAsync()).GetProperty("ledger").Number("lag_s") > 0)
        {
            await Task.Delay(100);
        }

        for (var index = 0; index < machines; index++)
        {
            await Product.LifeAsync($"m{index}", life => life.Motion("hoist").Number("samples") == samplesEach);
        }
    }

    public async ValueTask DisposeAsync()
    {
        await Product.DisposeAsync();
        await Task.WhenAll(
            new ServerProcess[] { _influx, _broker, _postgres }.Select(server => server.DisposeAsync().AsTask())
        );
    }

    private async Task<long> InInfluxAsync(long since) =>
        (
            await _influx.QueryAsync(
                Product.Environment["CRANEMONITOR_INFLUX__DATABASE"],
                $"SELECT count(load_kg) FROM crane WHERE time >= {since}ms"
            )
        ).TryGetProperty("series", out var series)
            ? series[0].GetProperty("values")[0][1].GetInt64()
            : 0;
}
