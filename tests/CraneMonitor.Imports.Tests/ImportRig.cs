using CraneMonitor.Access;
using CraneMonitor.Alerts;
using CraneMonitor.Ingest.Logs;
using CraneMonitor.Ledger;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Storage;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Machines;
using CraneMonitor.Storage.Telemetry;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;

namespace CraneMonitor.Imports.Tests;

/// <summary>A data folder with one machine, on a real store into whose changes a test can cut.</summary>
internal sealed class ImportRig : IAsyncDisposable, ITelemetryStore
{
    public const string Id = "crane";
    public const long Start = 1_790_000_000_000;

    private readonly TempFolder _folder = new();
    private ServiceProvider _services;

    /// <summary>Runs before and after each write and delete.</summary>
    public Func<string, Task> Cut { get; set; } = _ => Task.CompletedTask;

    public static Task<ImportRig> OpenAsync(InfluxServer influx = null) =>
        OpenWithAsync(
            influx is null ? [] : [$"Influx:Url={influx.Url}", $"Influx:Database={InfluxServer.NewDatabaseName()}"]
        );

    public static async Task<ImportRig> OpenWithAsync(params string[] settings)
    {
        var rig = new ImportRig();
        var configuration = new ConfigurationBuilder()
            .AddInMemoryCollection(await TestDatabase.SettingsAsync(rig._folder.Path))
            .AddCommandLine(["Plant:Zone=UTC", .. settings])
            .Build();
        rig._services = new ServiceCollection()
            .AddSingleton<TimeProvider>(
                new FakeTimeProvider(DateTimeOffset.FromUnixTimeMilliseconds(Start).AddDays(30))
            )
            .AddStorage(new DataFolder(rig._folder.Path), configuration)
            .AddSingleton<ITelemetryStore>(rig)
            .AddLedger(configuration)
            .AddAlerts()
            .AddImports()
            .BuildServiceProvider();
        await rig._services.OpenStorageAsync();
        await rig.Get<MachineCatalog>().SaveAsync(Id, Examples.Yaml("nameplate-3200"), "test");
        return rig;
    }

    public T Get<T>() => _services.GetRequiredService<T>();

    public MonitorDb Database() => Get<IDbContextFactory<MonitorDb>>().CreateDbContext();

    public Task<ImportResult> ImportAsync(string text, LogOptions options = null, bool dryRun = false) =>
        Get<LogImports>()
            .ImportAsync(
                Actor.CommandLine,
                Get<MachineCatalog>().Find(Id).Machine,
                _folder.Write("log.csv", text),
                options ?? new(),
                dryRun
            );

    public Task<ImportResult> ImportAsync(IEnumerable<Sample> samples) =>
        ImportAsync(
            "ts,motion,load_kg,position_m\n"
                + string.Concat(
                    samples.Select(sample =>
                        FormattableString.Invariant($"{sample.Time},hoist,{sample.LoadKg},{sample.PositionM}\n")
                    )
                )
        );

    public Task<string> UndoAsync(long id) => Get<LogImports>().UndoAsync(Actor.CommandLine, id);

    public Task SendAsync(IEnumerable<Sample> samples, string motion = "hoist") =>
        Get<TelemetryRecorder>().RecordAsync([new MotionSeries(Id, motion, [.. samples])]);

    public async Task<List<Sample>> StoredAsync(string motion = "hoist") =>
        [
            .. (await ReadAsync(Id, [motion], 0, MotionSeries.EndOfTime).ToListAsync())
                .SelectMany(batch => batch)
                .Select(one => one.Sample),
        ];

    public async Task WriteAsync(IReadOnlyList<MotionSeries> batch, CancellationToken cancel = default)
    {
        await Cut("before write");
        await Get<GuardedStore>().WriteAsync(batch, cancel);
        await Cut("after write");
    }

    public IAsyncEnumerable<MotionSample[]> ReadAsync(
        string machine,
        IReadOnlyList<string> motions,
        long from,
        long to,
        CancellationToken cancel = default
    ) => Get<GuardedStore>().ReadAsync(machine, motions, from, to, cancel);

    public Task<bool> CanDeleteAsync(CancellationToken cancel = default) => Get<GuardedStore>().CanDeleteAsync(cancel);

    public async Task DeleteAsync(string machine, long from, long to, CancellationToken cancel = default)
    {
        await Cut("before delete");
        await Get<GuardedStore>().DeleteAsync(machine, from, to, cancel);
        await Cut("after delete");
    }

    public async ValueTask DisposeAsync()
    {
        await _services.DisposeAsync();
        _folder.Dispose();
    }
}
