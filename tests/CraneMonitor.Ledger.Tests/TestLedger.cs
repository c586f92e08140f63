using System.IO.Compression;
using CraneMonitor.Ledger.Jobs;
using CraneMonitor.Ledger.Reading;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Storage;
using CraneMonitor.Storage.Audit;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Machines;
using CraneMonitor.Storage.Telemetry;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;

namespace CraneMonitor.Ledger.Tests;

/// <summary>A data folder with one machine, and the ledger's services on it.</summary>
internal sealed class TestLedger : IAsyncDisposable
{
    public const string Id = "crane";
    public const long Day = 86_400_000;

    private readonly TempFolder _folder = new();
    private ServiceProvider _services;
    private bool _hasOwnDatabase;

    public FakeTimeProvider Clock { get; } = new(DateTimeOffset.FromUnixTimeMilliseconds(MotionScript.Monday));

    public static async Task<TestLedger> OpenAsync(string yaml = null, params string[] settings)
    {
        var ledger = new TestLedger();
        await ledger.ReopenAsync(settings);
        await ledger.Get<MachineCatalog>().SaveAsync(Id, yaml ?? Examples.Yaml("stacker-1250"), "test");
        return ledger;
    }

    /// <summary>A data folder from a zip, with the SQLite database that it holds.</summary>
    public static async Task<TestLedger> UnpackAsync(string zip)
    {
        var ledger = new TestLedger { _hasOwnDatabase = true };
        await ZipFile.ExtractToDirectoryAsync(zip, ledger._folder.Path);
        await ledger.ReopenAsync();
        return ledger;
    }

    /// <param name="settings">Each as Key=value.</param>
    public async Task ReopenAsync(params string[] settings)
    {
        await (_services?.DisposeAsync() ?? default);
        var configuration = new ConfigurationBuilder()
            .AddInMemoryCollection(_hasOwnDatabase ? [] : await TestDatabase.SettingsAsync(_folder.Path))
            .AddCommandLine(["Plant:Zone=UTC", .. settings])
            .Build();
        _services = new ServiceCollection()
            .AddSingleton<TimeProvider>(Clock)
            .AddStorage(new DataFolder(_folder.Path), configuration)
            .AddLedger(configuration)
            .AddSingleton<LedgerJobs>()
            .BuildServiceProvider();
        await _services.OpenStorageAsync();
    }

    public T Get<T>() => _services.GetRequiredService<T>();

    public MonitorDb Database() => Get<IDbContextFactory<MonitorDb>>().CreateDbContext();

    public Task RecordAsync(IEnumerable<Sample> samples, string motion = "hoist") =>
        Get<TelemetryRecorder>().RecordAsync([new MotionSeries(Id, motion, [.. samples])]);

    public List<AuditEntry> Audited(string action)
    {
        using var db = Database();
        return [.. db.Set<AuditEntry>().Where(entry => entry.Action == action).OrderBy(entry => entry.Id)];
    }

    public async Task<List<long>> StoredTimesAsync(string motion = "hoist")
    {
        var batches = await Get<ITelemetryStore>().ReadAsync(Id, [motion], 0, MotionSeries.EndOfTime).ToListAsync();
        return [.. batches.SelectMany(batch => batch).Select(one => one.Sample.Time)];
    }

    public Task<UpdateResult> UpdateAsync() => Get<LedgerUpdater>().UpdateAsync(Id);

    /// <summary>The ledger as of its last sample, unless the clock has been moved further.</summary>
    public async Task<MachineView> ViewAsync()
    {
        var last = (await Get<LedgerReader>().MachineAsync(Id)).Life.LastSample;
        Clock.SetUtcNow(last > Clock.GetUtcNow() ? last.Value : Clock.GetUtcNow());
        return await Get<LedgerReader>().MachineAsync(Id);
    }

    public async Task<ComponentLife> PartAsync(string id) =>
        (await ViewAsync()).Life.Components.Single(part => part.Id == id);

    public async ValueTask DisposeAsync()
    {
        await _services.DisposeAsync();
        _folder.Dispose();
    }
}
