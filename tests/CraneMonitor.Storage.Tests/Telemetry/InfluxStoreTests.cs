using CraneMonitor.Life.Telemetry;
using CraneMonitor.Storage.Telemetry;
using CraneMonitor.Storage.Telemetry.Influx;
using static CraneMonitor.Storage.Tests.Telemetry.SensorData;
using static CraneMonitor.Storage.Tests.TestStorage;

namespace CraneMonitor.Storage.Tests.Telemetry;

[NeedsServer]
public sealed class InfluxStoreTests : TelemetryStoreTests, IClassFixture<InfluxServer>, IDisposable
{
    private readonly string _database = InfluxServer.NewDatabaseName();
    private readonly InfluxServer _server;
    private readonly InfluxStore _store;

    public InfluxStoreTests(InfluxServer server) =>
        (_server, _store) = (server, new InfluxStore(new() { Url = server.Url, Database = _database }));

    protected override ITelemetryStore Store => _store;

    [Fact]
    public async Task Other_tools_find_the_signals_under_their_own_names()
    {
        await WriteAsync(new Sample(Start, LoadKg: 1250.5, BrakeClosed: Switch.On));

        var series = (await _server.QueryAsync(_database, "SELECT * FROM crane")).GetProperty("series")[0];

        Assert.Equal(
            """["time","brake_closed","load_kg","machine","motion"]""",
            series.GetProperty("columns").GetRawText()
        );
        Assert.Equal("""[[1790000000000,true,1250.5,"a","hoist"]]""", series.GetProperty("values").GetRawText());
    }

    [Fact]
    public async Task A_dropped_database_is_an_error_and_is_then_created_again()
    {
        await WriteAsync(new Sample(Start));
        await _server.QueryAsync(_database, $"DROP DATABASE {_database}");

        Assert.Contains("database not found", (await Assert.ThrowsAsync<IOException>(() => ReadAsync())).Message);
        await WriteAsync(new Sample(Start + 1));
        Assert.Equal([new Sample(Start + 1)], await ReadAsync());
    }

    [Fact]
    public async Task A_sample_older_than_the_retention_is_refused_for_good()
    {
        await _server.QueryAsync(_database, $"CREATE DATABASE {_database} WITH DURATION 1d");

        var refusal = await Assert.ThrowsAsync<TelemetryRefusedException>(() =>
            WriteAsync(new Sample(946_684_800_000))
        );

        Assert.Contains("retention", refusal.Message);
    }

    [Fact]
    public async Task A_server_with_a_login_and_a_row_limit_gives_everything_and_an_outage_is_an_error()
    {
        await using var server = new InfluxServer();
        await server.StartAsync();
        await server.QueryAsync("", "CREATE USER plant WITH PASSWORD 'se:cret' WITH ALL PRIVILEGES");
        await server.StopAsync();
        using var store = new InfluxStore(new() { Url = server.Url, Token = "plant:se:cret" });
        using var stranger = new InfluxStore(new() { Url = server.Url.Replace("//", "//plant:mistyped@") });
        MotionSeries[] batch = [new("a", "hoist", Hoist(250))];

        await Assert.ThrowsAsync<IOException>(() => store.WriteAsync(batch, Cancel));
        server.HttpSettings = "auth-enabled = true\nmax-row-limit = 100";
        await server.StartAsync();
        await store.WriteAsync(batch, Cancel);

        Assert.Equal(
            250,
            await store
                .ReadAsync("a", ["hoist"], 0, long.MaxValue, Cancel)
                .SelectMany(samples => samples)
                .CountAsync(Cancel)
        );
        var refusal = await Assert.ThrowsAsync<IOException>(() => stranger.WriteAsync(batch, Cancel));
        Assert.Contains("authorization failed", refusal.Message);
        Assert.DoesNotContain("mistyped", refusal.Message);
    }

    public void Dispose() => _store.Dispose();
}
