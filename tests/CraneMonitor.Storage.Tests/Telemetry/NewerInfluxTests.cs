using CraneMonitor.Life;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Storage.Telemetry.Influx;
using static CraneMonitor.Storage.Tests.TestStorage;

namespace CraneMonitor.Storage.Tests.Telemetry;

[NeedsServer]
public sealed class NewerInfluxTests(InfluxServer server) : IClassFixture<InfluxServer>
{
    private static readonly Sample[] Daily =
    [
        .. Enumerable.Range(0, 20).Select(day => new Sample(SensorData.Start + (day * 86_400_000L), LoadKg: day)),
    ];

    [Theory]
    [InlineData("v2.7.11", true)]
    [InlineData("3.2.1", true)]
    [InlineData("3.0.0", false)]
    public async Task The_database_is_created_and_a_long_range_is_read_and_listed_in_windows(
        string version,
        bool hasHeader
    )
    {
        await using var front = new NewerInflux(server, version)
        {
            HasVersionHeader = hasHeader,
            Files = [.. Daily.Select(sample => sample.Time)],
        };
        using var store = await OpenAsync(front);

        await store.WriteAsync([new("a", "hoist", Daily), new("b", "trolley", Daily[..1])], Cancel);

        Assert.Equal(Daily, await ReadAsync(store, "a"));
        Assert.InRange(front.Queries, 7, 100);
        Assert.Equal([("a", "hoist"), ("b", "trolley")], (await store.ListSeriesAsync(Cancel)).Order());
    }

    [Fact]
    public async Task On_2_a_delete_takes_the_half_open_range_of_one_machine()
    {
        await using var front = new NewerInflux(server, "v2.7.11");
        using var store = await OpenAsync(front);
        await store.WriteAsync([new("a", "hoist", Daily[..5]), new("b", "hoist", Daily[..5])], Cancel);

        await store.DeleteAsync("a", Daily[1].Time, Daily[3].Time, Cancel);

        Assert.True(await store.CanDeleteAsync(Cancel));
        Assert.Equal([Daily[0], Daily[3], Daily[4]], await ReadAsync(store, "a"));
        Assert.Equal(Daily[..5], await ReadAsync(store, "b"));
    }

    [Theory]
    [InlineData("v2.7.11", 604_800L, 7.0)]
    [InlineData("v2.7.11", 0L, null)]
    [InlineData("v2.7.11", null, 30.0)]
    [InlineData("3.2.1", null, 30.0)]
    public async Task The_retention_is_the_server_s_word_or_else_the_setting(
        string version,
        long? seconds,
        double? days
    )
    {
        await using var front = new NewerInflux(server, version) { RetentionSeconds = seconds };
        await front.StartAsync();
        using var store = new InfluxStore(
            new()
            {
                Url = front.Url,
                Database = front.Database,
                Token = NewerInflux.Token,
                RetentionDays = 30,
            }
        );

        Assert.Equal(days, (await store.RetentionAsync(Cancel))?.TotalDays);
    }

    [Fact]
    public async Task On_3_a_delete_is_refused_with_the_reason()
    {
        await using var front = new NewerInflux(server, "3.2.1");
        using var store = await OpenAsync(front);

        Assert.False(await store.CanDeleteAsync(Cancel));
        Assert.Contains(
            "cannot delete",
            (await Assert.ThrowsAsync<InputException>(() => store.DeleteAsync("a", 0, 1, Cancel))).Message
        );
    }

    [Fact]
    public async Task The_cloud_is_refused_as_an_outage_so_that_messages_wait()
    {
        await using var front = new NewerInflux(server, "", "cloud2");
        using var store = await OpenAsync(front);

        Assert.Contains(
            "InfluxDB Cloud",
            (await Assert.ThrowsAsync<IOException>(() => store.WriteAsync([new("a", "hoist", Daily)], Cancel))).Message
        );
    }

    private static async Task<InfluxStore> OpenAsync(NewerInflux front)
    {
        await front.StartAsync();
        return new(
            new()
            {
                Url = front.Url,
                Database = front.Database,
                Token = NewerInflux.Token,
            }
        );
    }

    private static async Task<List<Sample>> ReadAsync(InfluxStore store, string machine) =>
        await store
            .ReadAsync(machine, ["hoist"], 0, long.MaxValue, Cancel)
            .SelectMany(batch => batch)
            .Select(each => each.Sample)
            .ToListAsync(Cancel);
}
