using System.Text.RegularExpressions;
using CraneMonitor.Access;
using CraneMonitor.Ledger;
using CraneMonitor.Ledger.Jobs;
using CraneMonitor.Ledger.Maintenance;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Reports.Issuing;
using CraneMonitor.Reports.Periods;
using CraneMonitor.Storage;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Machines;
using CraneMonitor.Storage.Telemetry;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;

namespace CraneMonitor.Reports.Tests;

/// <summary>
/// A stacker in Prague that works on the six days from 2025-12-29, from 00:30 local time, which is still the day before in UTC. On day n it makes
/// n round trips of 10 m at 0.5 m/s, up with 1,000 kg: 40 s and 20 m each. The ledger has yet to run.
/// </summary>
internal sealed class TestPlant : IAsyncDisposable
{
    public const string Id = "crane";
    public const string Name = "=1+1 <b>Příliš žluťoučký jeřáb, Größe ≥ σ Σ";
    public const long Day = 86_400_000;

    public static readonly DateOnly FirstDay = new(2025, 12, 29);
    public static readonly long Start = new DateTimeOffset(
        2025,
        12,
        29,
        0,
        30,
        0,
        TimeSpan.FromHours(1)
    ).ToUnixTimeMilliseconds();

    private ServiceProvider _services;

    public static CancellationToken Cancel => TestContext.Current.CancellationToken;

    public static Actor Admin { get; } = new("Jiří", Role.Admin);

    public TempFolder Folder { get; } = new();

    public FakeTimeProvider Clock { get; } = new(DateTimeOffset.FromUnixTimeMilliseconds(Start + 6 * Day));

    public static async Task<TestPlant> OpenAsync(params string[] settings)
    {
        var plant = new TestPlant();
        await plant.ReopenAsync(settings);
        await plant
            .Get<MachineCatalog>()
            .SaveAsync(
                Id,
                Regex.Replace(Examples.Yaml("stacker-1250"), "^name: .*$", $"name: \"{Name}\"", RegexOptions.Multiline),
                "test"
            );
        var samples = Enumerable
            .Range(0, 6)
            .SelectMany(day =>
                new MotionScript(500, start: Start + day * Day)
                    .RoundTrips(day + 1, 1000, 10, 0.5)
                    .Wait(3)
                    .Silence(1, Switch.Off)
                    .Samples[..^1]
            );
        await plant.Get<TelemetryRecorder>().RecordAsync([new(Id, "hoist", [.. samples])]);
        return plant;
    }

    public async Task ReopenAsync(params string[] settings)
    {
        await (_services?.DisposeAsync() ?? default);
        var configuration = new ConfigurationBuilder()
            .AddInMemoryCollection(await TestDatabase.SettingsAsync(Folder.Path))
            .AddCommandLine(["Plant:Zone=Europe/Prague", .. settings])
            .Build();
        _services = new ServiceCollection()
            .AddSingleton<TimeProvider>(Clock)
            .AddStorage(new DataFolder(Folder.Path), configuration)
            .AddLedger(configuration)
            .AddReports()
            .BuildServiceProvider();
        await _services.OpenStorageAsync();
    }

    public T Get<T>() => _services.GetRequiredService<T>();

    public MonitorDb Database() => Get<IDbContextFactory<MonitorDb>>().CreateDbContext();

    public Task UpdateAsync() => Get<LedgerUpdater>().UpdateAsync(Id, Cancel);

    public Task ReplaceRopeAsync(int day) =>
        Get<MaintenanceBook>()
            .RecordAsync(
                Admin,
                Id,
                new(
                    "hoist/rope",
                    new Replacement("R-1"),
                    DateTimeOffset.FromUnixTimeMilliseconds(Start + day * Day + Day / 2),
                    "@Müller"
                ),
                Cancel
            );

    public async Task<MachineUsage> UsageAsync(string from = null, string to = null) =>
        (await Get<ReportDesk>().UsageAsync(Admin, new(null, Id, from, to), byDay: true, cancel: Cancel)).Machines[0];

    /// <summary>Gives the file's path.</summary>
    public async Task<string> IssueAsync(
        string format,
        string from = null,
        string to = null,
        bool lifts = false,
        string machine = Id
    )
    {
        var path = Folder[$"{Guid.NewGuid():N}.{format}"];
        await Get<ReportDesk>().IssueAsync(Admin, new(format, machine, from, to, lifts), path, cancel: Cancel);
        return path;
    }

    public async ValueTask DisposeAsync()
    {
        await _services.DisposeAsync();
        Folder.Dispose();
    }
}
