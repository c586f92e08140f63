using System.Text.Json;
using CraneMonitor.Life.Telemetry;
using static CraneMonitor.EndToEnd.Tests.Stacker;

namespace CraneMonitor.EndToEnd.Tests;

/// <summary>A gateway's clock goes wrong, and the real server's figures stay true.</summary>
[NeedsServer]
public class ClockTests
{
    private const long YearsAgo = 1_325_376_000_000;

    // A round trip of 6 m at 0.5 m/s, with two rests of 3 s.
    private const long TripMs = 30_000;

    private readonly long _now = DateTimeOffset.UtcNow.ToUnixTimeMilliseconds();

    [Fact]
    public async Task One_sample_from_years_ago_adds_no_estimate_and_raises_nothing_critical()
    {
        await using var product = await StartAsync();

        await SendAsync(product, Trips(10));
        var life = await SendAsync(product, [new(YearsAgo, LoadKg: 0)]);

        Assert.True(life.Part("hoist/rope").Number("estimated") < 1e-6);
        Assert.Equal(["stray-time"], Doubts(life));
        Assert.DoesNotContain("critical", await product.Http.GetStringAsync("/api/v1/alerts", Cancel));
    }

    [Fact]
    public async Task One_sample_from_tomorrow_leaves_the_motion_live()
    {
        await using var product = await StartAsync();

        await SendAsync(product, [new(_now + (20 * 3_600_000), LoadKg: 0)]);
        var life = await SendAsync(product, Trips(10));

        Assert.Equal(("live", 10), (life.Motion("hoist").Text("freshness"), life.Motion("hoist").Number("lifts")));
        Assert.Equal(["stray-time"], Doubts(life));
    }

    [Fact]
    public async Task A_lift_with_the_clock_at_1970_was_not_observed()
    {
        await using var product = await StartAsync();
        var samples = Trips(3)
            .Select((sample, index) => index is >= 60 and < 120 ? sample with { Time = index } : sample);

        var life = await SendAsync(product, [.. samples]);

        Near.Equal(2.0 / 3, life.Motion("hoist").Number("observed_share"), 0.05);
        Assert.Contains("messages-refused", Doubts(life));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(137)]
    public async Task A_clock_that_goes_back_loses_nothing_that_was_counted_also_after_a_kill(long offsetMs)
    {
        await using var product = await StartAsync();
        var before = await SendAsync(product, Trips(10));
        Assert.Empty(Doubts(await SendAsync(product, Trips(10))));
        await product.KillAsync();
        await product.StartAsync();

        var after = await SendAsync(product, Trips(10, kg: 300, offsetMs)[..^1]);

        Assert.Equal(before.Part("hoist/rope").Number("consumed"), after.Part("hoist/rope").Number("consumed"));
        Assert.True(after.Part("hoist/rope").Number("estimated") > 0.5 * before.Part("hoist/rope").Number("consumed"));
        Assert.Equal(["clock-went-back"], Doubts(after));
    }

    [Fact]
    public async Task A_lone_sample_counts_once_an_import_gives_it_neighbours()
    {
        await using var product = await StartAsync();
        var old = Trips(2, offsetMs: -5 * 86_400_000);
        Assert.Equal(0, (await SendAsync(product, old[..1])).Motion("hoist").Number("samples"));

        var log = product.Data.Write("log.csv", Payloads.Csv(old.Skip(1).Select(sample => ("hoist", sample))));
        (await product.RunAsync("import", Id, log)).Succeeded();

        var life = await product.LifeAsync(Id);
        Assert.Equal(old.Count, life.Motion("hoist").Number("samples"));
        Assert.Empty(Doubts(life));
    }

    private static async Task<RunningProduct> StartAsync()
    {
        var product = NewProduct();
        await product.StartAsync();
        return product;
    }

    private static async Task<JsonElement> SendAsync(RunningProduct product, List<Sample> samples)
    {
        await product.PublishAsync(Topic, [Payloads.Json(samples)]);
        await product.SettleAsync();
        return await product.LifeAsync(Id);
    }

    private static IEnumerable<string> Doubts(JsonElement life) =>
        life.Motion("hoist").GetProperty("doubts").EnumerateArray().Select(doubt => doubt.Text("kind"));

    /// <summary>At 2 Hz, and ending now.</summary>
    private List<Sample> Trips(int count, double kg = 1000, long offsetMs = 0) =>
        new MotionScript(500, start: _now - (count * TripMs) + offsetMs).RoundTrips(count, kg, 6, 0.5).Samples;
}
