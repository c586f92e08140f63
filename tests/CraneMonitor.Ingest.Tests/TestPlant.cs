using System.Collections.Concurrent;
using CraneMonitor.Access;
using CraneMonitor.Ingest.Messages;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Storage;
using CraneMonitor.Storage.Machines;
using CraneMonitor.Storage.Telemetry;
using Microsoft.Data.Sqlite;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Time.Testing;
using MQTTnet;

namespace CraneMonitor.Ingest.Tests;

/// <summary>Storage and ingest in a host, with the machine <c>crane</c>. Its data folder outlasts a stop and a start.</summary>
internal sealed class TestPlant(params (string Key, string Value)[] settings) : IAsyncDisposable
{
    public const long Start = 1_790_000_000_000;
    public const string Login = "gateway-1";
    public const string Topic = "cranes/crane/hoist";
    public const string Yaml = "motions:\n  hoist:\n    rated_load: 3200 kg\n    group: M5\n    speed: 0.125 m/s\n";

    private IHost _host;

    public static CancellationToken Cancel => TestContext.Current.CancellationToken;

    public TempFolder Folder { get; } = new();

    public FakeTimeProvider Clock { get; } = new(DateTimeOffset.FromUnixTimeMilliseconds(Start));

    /// <summary>Of <see cref="Login"/>, which may publish for all machines.</summary>
    public string Password { get; set; }

    /// <summary>What the alert rules would have been shown.</summary>
    public ConcurrentQueue<Arrival> Watched { get; } = [];

    public IngestStatus Status => Get<IngestStatus>();

    public Quarantine Quarantine => Get<Quarantine>();

    /// <summary>One message for each of <see cref="Loads"/>.</summary>
    public static IEnumerable<string> LoadMessages(int from, int count) =>
        Enumerable.Range(from, count).Select(i => $$"""{"ts":{{Start + i}},"load_kg":{{i}}.5}""");

    public static IEnumerable<Sample> Loads(int from, int count) =>
        Enumerable.Range(from, count).Select(i => new Sample(Start + i, LoadKg: i + 0.5));

    public T Get<T>() => _host.Services.GetRequiredService<T>();

    public async Task StartAsync()
    {
        var builder = Host.CreateEmptyApplicationBuilder(null);
        builder
            .Configuration.AddInMemoryCollection([
                new("Mqtt:Port", "0"),
                .. await TestDatabase.SettingsAsync(Folder.Path, isMigrated: false),
            ])
            .AddInMemoryCollection(settings.ToDictionary());
        builder
            .Services.AddSingleton<TimeProvider>(Clock)
            .AddStorage(new DataFolder(Folder.Path), builder.Configuration)
            .AddAccess()
            .AddIngest(builder.Configuration);
        builder.Services.AddSingleton(
            new ArrivalWatcher(
                (arrivals, _, _) => Task.Run(() => arrivals.ToList().ForEach(Watched.Enqueue), CancellationToken.None),
                _ => Task.CompletedTask
            )
        );
        _host = builder.Build();
        await _host.Services.OpenStorageAsync(Cancel);
        await Get<MachineCatalog>().SaveAsync("crane", Yaml, "test", Cancel);
        Password ??= await Get<Gateways>().AddAsync(Actor.CommandLine, Login, "*", Cancel);
        await _host.StartAsync(Cancel);
    }

    public async Task StopAsync()
    {
        using var host = _host;
        _host = null;
        if (
            host?.Services.GetRequiredService<IHostApplicationLifetime>().ApplicationStarted.IsCancellationRequested
            == true
        )
        {
            await host.StopAsync(CancellationToken.None);
        }
    }

    /// <summary>Publishes to the broker in the process.</summary>
    public async Task PublishAsync(string topic, params IEnumerable<string> payloads)
    {
        const int InFlight = 20;
        using var client = new MqttClientFactory().CreateMqttClient();
        var options = new MqttClientOptionsBuilder()
            .WithTcpServer("127.0.0.1", Status.MqttPort.Value)
            .WithProtocolVersion(MQTTnet.Formatter.MqttProtocolVersion.V311)
            .WithCredentials(Login, Password)
            .WithTimeout(Eventually.Deadline)
            .Build();
        Assert.Equal(MqttClientConnectResultCode.Success, (await client.ConnectAsync(options)).ResultCode);
        foreach (var window in payloads.Chunk(InFlight))
        {
            var sent = window.Select(payload =>
                client.PublishStringAsync(topic, payload, MQTTnet.Protocol.MqttQualityOfServiceLevel.AtLeastOnce)
            );
            await Task.WhenAll(sent).WaitAsync(Eventually.Deadline);
        }

        await client.DisconnectAsync();
    }

    public Task DrainAsync() => Eventually.True(() => Status.Waiting == 0);

    public async Task<List<Sample>> StoredAsync(string machine = "crane") =>
        await Get<ITelemetryStore>()
            .ReadAsync(machine, ["hoist"], 0, long.MaxValue, Cancel)
            .SelectMany(batch => batch)
            .Select(each => each.Sample)
            .ToListAsync(Cancel);

    /// <summary>Makes inserts into a table fail, as on a full disk, until the result is disposed.</summary>
    public IDisposable BreakTable(string file, string table) =>
        new BrokenTable(SqliteFile.Connect(Folder[file]), table);

    public async ValueTask DisposeAsync()
    {
        await StopAsync();
        Folder.Dispose();
    }

    private sealed class BrokenTable : IDisposable
    {
        private readonly SqliteConnection _connection;

        public BrokenTable(SqliteConnection connection, string table)
        {
            _connection = connection;
            Run($"CREATE TRIGGER broken BEFORE INSERT ON {table} BEGIN SELECT RAISE(ROLLBACK, 'disk is full'); END");
        }

        public void Dispose()
        {
            Run("DROP TRIGGER broken");
            _connection.Dispose();
        }

        private void Run(string sql)
        {
            using var statement = new SqliteStatement(_connection, sql);
            statement.Run();
        }
    }
}
