using CraneMonitor.Access;
using CraneMonitor.Ledger.Jobs;
using CraneMonitor.Ledger.Maintenance;
using CraneMonitor.Ledger.Revisions;
using CraneMonitor.Life;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Storage;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Ledger;
using CraneMonitor.Storage.Machines;
using CraneMonitor.Storage.Telemetry;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;

namespace CraneMonitor.Ledger.Tests;

/// <summary>A stacker works alike on each of two days, and a part is replaced between them.</summary>
public sealed class TypeChangeTests : IAsyncLifetime
{
    private const string Id = "stacker";
    private const string Bearing = "hoist/drum-bearing-b";
    private const string Rope = "hoist/rope";

    private static readonly Actor Fitter = new("fitter", Role.Maintenance);
    private static readonly DateTimeOffset Start = DateTimeOffset.FromUnixTimeMilliseconds(MotionScript.Monday);

    private readonly TempFolder _folder = new();
    private readonly FakeTimeProvider _clock = new(Start.AddDays(2));
    private ServiceProvider _services;

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    private MachineCatalog Catalog => _services.GetRequiredService<MachineCatalog>();

    private MaintenanceBook Book => _services.GetRequiredService<MaintenanceBook>();

    public async ValueTask InitializeAsync()
    {
        var configuration = new ConfigurationBuilder()
            .AddInMemoryCollection(await TestDatabase.SettingsAsync(_folder.Path))
            .Build();
        _services = new ServiceCollection()
            .AddSingleton<TimeProvider>(_clock)
            .AddStorage(new DataFolder(_folder.Path), configuration)
            .AddLedger(configuration)
            .BuildServiceProvider();
        await _services.OpenStorageAsync();
        await Catalog.SaveAsync(Id, Examples.Yaml("stacker-1250"), "test", Cancel);
        foreach (var day in new[] { Start, Start.AddDays(1) })
        {
            var script = new MotionScript(500, start: day.ToUnixTimeMilliseconds())
                .RoundTrips(5, 1000, 10, 0.5)
                .Wait(3);
            await _services
                .GetRequiredService<TelemetryRecorder>()
                .RecordAsync([new(Id, "hoist", script.Samples)], Cancel);
        }
    }

    public async ValueTask DisposeAsync()
    {
        await _services.DisposeAsync();
        _folder.Dispose();
    }

    [Fact]
    public async Task The_old_bearing_keeps_its_use_and_the_new_one_wears_by_its_own_rating()
    {
        var bothDays = Assert.Single(await ConsumedAsync(Bearing));

        await ReplaceAsync(Bearing, hours: 12, ("dynamic_rating", "650 kN"));

        // A roller bearing's life grows with its rating to the power 10/3.
        var consumed = await ConsumedAsync(Bearing);
        Assert.Equal(1, consumed[0] / (bothDays / 2), 1e-3);
        Assert.Equal(Math.Pow(2, 10 / 3.0), consumed[0] / consumed[1], 1e-2);
        var revision = Catalog.Find(Id).Revision;
        Assert.Equal("fitter", revision.SavedBy);
        Assert.Equal(Start.AddHours(12).ToUnixTimeMilliseconds(), revision.EffectiveFrom);
    }

    [Fact]
    public async Task Undoing_the_record_gives_the_old_type_and_the_first_figures_back()
    {
        var first = Assert.Single(await ConsumedAsync(Rope));
        (string, string)[] values = [("diameter", "18 mm"), ("discard.outer_wires", "152"), ("part_number", "R: #18")];
        var record = await ReplaceAsync(Rope, hours: 12, values);
        Assert.Equal("R: #18", Catalog.Find(Id).Machine.FindComponent(Rope).PartNumber);

        await Book.UndoAsync(Fitter, record.Id, "Wrong crane", Cancel);

        Assert.Equal(3, Catalog.Find(Id).Revision.Number);
        Assert.Null(Catalog.Find(Id).Machine.FindComponent(Rope).PartNumber);
        Assert.Equal(1, Assert.Single(await ConsumedAsync(Rope)) / first, 1e-9);
    }

    [Fact]
    public async Task The_type_stays_when_a_later_replacement_rests_on_it()
    {
        var record = await ReplaceAsync(Rope, hours: 12, ("diameter", "18 mm"));
        await Book.RecordAsync(Fitter, Id, new(Rope, new Replacement(), Start.AddHours(30)), Cancel);

        Assert.Equal(new FittedType(2, Reversal: null), await Book.FittedTypeAsync(record, Cancel));
        await Book.UndoAsync(Fitter, record.Id, null, Cancel);
        Assert.Equal(2, Catalog.Find(Id).Revision.Number);
    }

    [Fact]
    public async Task Undoing_the_record_saves_no_revision_once_an_admin_has_gone_back_to_the_old_file()
    {
        var record = await ReplaceAsync(Rope, hours: 12, ("diameter", "18 mm"));
        await Catalog.SaveAsync(Id, Examples.Yaml("stacker-1250"), "admin", Cancel);

        await Book.UndoAsync(Fitter, record.Id, null, Cancel);

        await AssertStoredAsync(records: 1, revisions: 3);
    }

    [Theory]
    [InlineData("diameter", "900 mm", "diameter: ")]
    [InlineData("life_factor", "5", "'life_factor' is no value of a rope's type.")]
    [InlineData("part_number", "R-2", "No value differs")]
    public async Task A_wrong_type_stores_neither_record_nor_revision(string key, string value, string refusal)
    {
        var error = await Assert.ThrowsAsync<InputException>(() => ReplaceAsync(Rope, hours: 12, (key, value)));

        Assert.StartsWith(refusal, error.Message, StringComparison.Ordinal);
        await AssertStoredAsync(records: 0, revisions: 1);
    }

    [Fact]
    public async Task A_record_that_is_refused_late_takes_its_revision_with_it()
    {
        await ConsumedAsync(Rope);
        var databases = _services.GetRequiredService<IDbContextFactory<MonitorDb>>();
        await using var db = await databases.CreateDbContextAsync(Cancel);
        var expired = Start.AddDays(1).ToUnixTimeMilliseconds();
        await db.Set<LedgerHead>().ExecuteUpdateAsync(set => set.SetProperty(head => head.RawFrom, expired), Cancel);

        var error = await Assert.ThrowsAsync<InputException>(() => ReplaceAsync(Rope, 12, ("diameter", "18 mm")));

        Assert.Contains("has expired", error.Message, StringComparison.Ordinal);
        await AssertStoredAsync(records: 0, revisions: 1);
    }

    [Fact]
    public async Task A_type_cannot_be_put_before_a_later_one()
    {
        await ReplaceAsync(Rope, hours: 30, ("diameter", "18 mm"));

        await Assert.ThrowsAsync<InputException>(() => ReplaceAsync(Rope, hours: 12, ("diameter", "19 mm")));

        await AssertStoredAsync(records: 1, revisions: 2);
    }

    private Task<RecordView> ReplaceAsync(string part, int hours, params (string Key, string Value)[] values)
    {
        _clock.Advance(TimeSpan.FromMinutes(1));
        var type = new TypeChange(values.ToDictionary(), Catalog.Find(Id).Revision.Number);
        return Book.RecordAsync(Fitter, Id, new(part, new Replacement(), Start.AddHours(hours)), type, Cancel);
    }

    private async Task<List<double>> ConsumedAsync(string part)
    {
        await _services.GetRequiredService<LedgerUpdater>().UpdateAsync(Id, Cancel);
        var installations = await _services
            .GetRequiredService<MaintenanceReader>()
            .InstallationsAsync(Id, part, Cancel);
        return [.. installations.Select(one => one.Consumed)];
    }

    private async Task AssertStoredAsync(int records, int revisions)
    {
        await Catalog.RefreshAsync(Cancel);
        var stored = await _services.GetRequiredService<MaintenanceReader>().RecordsAsync(Id, cancel: Cancel);
        Assert.Equal(records, stored.Count);
        Assert.Equal(revisions, Catalog.Find(Id).Revision.Number);
    }
}
