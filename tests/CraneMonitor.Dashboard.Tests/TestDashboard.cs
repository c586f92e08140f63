using Bunit;
using CraneMonitor.Access;
using CraneMonitor.Alerts;
using CraneMonitor.Dashboard.Formatting;
using CraneMonitor.Dashboard.Live;
using CraneMonitor.Ingest;
using CraneMonitor.Ledger;
using CraneMonitor.Ledger.Jobs;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Storage;
using CraneMonitor.Storage.Machines;
using CraneMonitor.Storage.Telemetry;
using Microsoft.AspNetCore.Components;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;

namespace CraneMonitor.Dashboard.Tests;

/// <summary>The pages, on a real data folder and ledger.</summary>
internal sealed class TestDashboard : IAsyncDisposable
{
    private readonly TempFolder _folder = new();
    private readonly BunitContext _context = new();

    public FakeTimeProvider Clock { get; } = new(DateTimeOffset.FromUnixTimeMilliseconds(MotionScript.Monday));

    public static async Task<TestDashboard> OpenAsync(UnitSystem units = UnitSystem.Metric, Role? role = null)
    {
        var dashboard = new TestDashboard();
        var (context, folder) = (dashboard._context, new DataFolder(dashboard._folder.Path));
        var own = new ServiceCollection()
            .AddDashboard(folder)
            .Where(service => service.ServiceType.Namespace.StartsWith("CraneMonitor", StringComparison.Ordinal))
            .ToList();
        own.ForEach(context.Services.Add);
        MudBlazor.Services.ServiceCollectionExtensions.AddMudServices(context.Services);
        context
            .Services.AddSingleton<TimeProvider>(dashboard.Clock)
            .AddStorage(folder, new ConfigurationBuilder().AddCommandLine(["Plant:Zone=UTC"]).Build())
            .AddLedger(new ConfigurationBuilder().Build())
            .AddAlerts();
        context.Services.AddQuarantine(new ConfigurationBuilder().Build());
        context.JSInterop.Mode = JSRuntimeMode.Loose;
        context.RenderTree.Add<CascadingValue<Formats>>(root =>
            root.Add(cascade => cascade.Value, new Formats(TimeZoneInfo.Utc, units))
        );
        var actor = role is { } given ? new Actor("tester", given) : Actor.Nobody;
        context.RenderTree.Add<CascadingValue<Actor>>(root => root.Add(cascade => cascade.Value, actor));
        context.SetRendererInfo(new("Server", isInteractive: true));
        await context.Services.OpenStorageAsync();
        return dashboard;
    }

    public T Get<T>() => _context.Services.GetRequiredService<T>();

    public Task AddAsync(string id, string yaml) => Get<MachineCatalog>().SaveAsync(id, yaml, "test");

    /// <summary>Books the samples of the hoist, and moves the clock to the last.</summary>
    public async Task RecordAsync(string id, List<Sample> samples)
    {
        await Get<TelemetryRecorder>().RecordAsync([new MotionSeries(id, "hoist", samples)]);
        await Get<LedgerUpdater>().UpdateAsync(id);
        Clock.AdjustTime(DateTimeOffset.FromUnixTimeMilliseconds(samples[^1].Time));
    }

    /// <summary>For a component that is no page.</summary>
    public IRenderedComponent<T> Show<T>()
        where T : IComponent => _context.Render<T>();

    /// <summary>Waits until the page has left its loading state.</summary>
    public async Task<IRenderedComponent<T>> ShowAsync<T>(string query = "", params (string Name, object Value)[] route)
        where T : IComponent
    {
        Get<NavigationManager>().NavigateTo("/" + query);
        var page = _context.Render<T>(parameters =>
            Array.ForEach(route, parameter => parameters.TryAdd(parameter.Name, parameter.Value))
        );
        await page.WaitForElementAsync("h1", Eventually.Deadline);
        return page;
    }

    /// <summary>Lets the feed beat until the page shows what is awaited.</summary>
    public Task BeatUntilAsync(Func<bool> condition) =>
        Eventually.True(() =>
        {
            Clock.Advance(LiveFeed.Period / 4);
            return condition();
        });

    public async ValueTask DisposeAsync()
    {
        await _context.DisposeAsync();
        _folder.Dispose();
    }
}
