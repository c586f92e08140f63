using CraneMonitor.Access;
using CraneMonitor.Alerts.Conditions;
using CraneMonitor.Alerts.Delivery;
using CraneMonitor.Alerts.Events;
using CraneMonitor.Alerts.LifeCycle;
using CraneMonitor.Ingest.Messages;
using CraneMonitor.Ledger;
using CraneMonitor.Ledger.Jobs;
using CraneMonitor.Ledger.Maintenance;
using CraneMonitor.Ledger.Reading;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Storage;
using CraneMonitor.Storage.Alerts;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Machines;
using CraneMonitor.Storage.Telemetry;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;

namespace CraneMonitor.Alerts.Tests;

/// <summary>A real database with one machine, and a clock that the test moves.</summary>
internal sealed class Timeline : IAsyncDisposable
{
    public const string Machine = "crane";
    public const string Hoist =
        "new_at_start: true\nmotions: { hoist: { rated_load: 1000 kg, speed: 0.1 m/s, group: M1 } }\n";

    private readonly TempFolder _folder = new();
    private ServiceProvider _services;
    private string[] _settings;

    public static Actor Officer { get; } = new("officer", Role.Safety);

    public static Actor Fitter { get; } = new("fitter", Role.Maintenance);

    public FakeTimeProvider Clock { get; } = new(DateTimeOffset.FromUnixTimeMilliseconds(MotionScript.Monday));

    public long Now => Clock.GetUtcNow().ToUnixTimeMilliseconds();

    public AlertActions Actions => Get<AlertActions>();

    public SafetyActions Safety => Get<SafetyActions>();

    public List<Alert> Alerts
    {
        get
        {
            using var db = Get<IDbContextFactory<MonitorDb>>().CreateDbContext();
            return [.. db.Set<Alert>().Include(alert => alert.History).OrderBy(alert => alert.Id)];
        }
    }

    public static async Task<Timeline> OfAsync(string yaml = Hoist, params string[] settings)
    {
        var timeline = new Timeline { _settings = settings };
        await timeline.RestartAsync();
        await timeline.Get<MachineCatalog>().SaveAsync(Machine, yaml, "test");
        return timeline;
    }

    public T Get<T>() => _services.GetRequiredService<T>();

    /// <summary>A second one, as another process would have.</summary>
    public T Another<T>(params object[] given) => ActivatorUtilities.CreateInstance<T>(_services, given);

    /// <summary>Forgets all that is not in the database.</summary>
    public async Task RestartAsync()
    {
        await (_services?.DisposeAsync() ?? default);
        var configuration = new ConfigurationBuilder()
            .AddInMemoryCollection(await TestDatabase.SettingsAsync(_folder.Path))
            .AddCommandLine(["Plant:Zone=UTC", .. _settings])
            .Build();
        _services = new ServiceCollection()
            .AddSingleton<TimeProvider>(Clock)
            .AddStorage(new DataFolder(_folder.Path), configuration)
            .AddLedger(configuration)
            .AddAlerts()
            .AddDelivery(configuration, new Uri("https://cranes.example.com"))
            .BuildServiceProvider();
        await _services.OpenStorageAsync();
    }

    /// <summary>A script that begins now.</summary>
    public MotionScript Script(long everyMs = 100) => new(everyMs, start: Now + 1);

    /// <summary>One message, which arrives at the time of its last sample, or now if that is later.</summary>
    public Task SendAsync(IEnumerable<Sample> samples, string motion = "hoist")
    {
        Sample[] all = [.. samples];
        Clock.SetUtcNow(DateTimeOffset.FromUnixTimeMilliseconds(Math.Max(Now, all[^1].Time)));
        return Get<EventWatcher>()
            .WatchAsync([new Arrival(new MotionSeries(Machine, motion, all), Now)], isCaughtUp: true);
    }

    public Task SendAsync(MotionScript script) => SendAsync(script.Samples);

    /// <summary>Stores the samples and brings the ledger up to date.</summary>
    public async Task CountAsync(IEnumerable<Sample> samples, string motion = "hoist")
    {
        Sample[] all = [.. samples];
        Clock.SetUtcNow(DateTimeOffset.FromUnixTimeMilliseconds(Math.Max(Now, all[^1].Time)));
        await Get<TelemetryRecorder>().RecordAsync([new MotionSeries(Machine, motion, all)]);
        await Get<LedgerUpdater>().UpdateAsync(Machine);
        await PassAsync(0);
    }

    /// <summary>
    /// Saves a revision, and looks at the conditions both before and after the ledger has taken it up.
    /// </summary>
    public async Task ReviseAsync(string yaml, long? effectiveFrom = null)
    {
        Clock.Advance(TimeSpan.FromSeconds(1));
        var draft = new RevisionDraft(Machine, yaml, "test", RevisionSource.Editor) { Terms = new(effectiveFrom) };
        await Get<MachineCatalog>().SaveAsync(draft, CancellationToken.None);
        await PassAsync(0);
        await UpdateAsync();
    }

    public async Task<RecordView> RecordAsync(string subject, Work work)
    {
        Clock.Advance(TimeSpan.FromSeconds(1));
        var record = await Get<MaintenanceBook>().RecordAsync(Fitter, Machine, new NewRecord(subject, work));
        await UpdateAsync();
        return record;
    }

    public async Task UpdateAsync()
    {
        await Get<LedgerUpdater>().UpdateAsync(Machine);
        await PassAsync(0);
    }

    public Task<MachineView> ViewAsync() => Get<LedgerReader>().MachineAsync(Machine);

    /// <summary>Time passes with no message, and then the conditions are looked at.</summary>
    public async Task PassAsync(double seconds)
    {
        Clock.Advance(TimeSpan.FromSeconds(seconds));
        await Get<EventWatcher>().WatchAsync([], isCaughtUp: true);
        await Get<ConditionMonitor>().LookAtMachinesAsync();
    }

    /// <summary>Each alert as "rule State".</summary>
    public void Expect(params string[] alerts) =>
        Assert.Equal(alerts, Alerts.Select(alert => $"{alert.Rule} {alert.State}"));

    public async ValueTask DisposeAsync()
    {
        await _services.DisposeAsync();
        _folder.Dispose();
    }
}
