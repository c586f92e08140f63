using CraneMonitor.Access;
using CraneMonitor.Ledger.Jobs;
using CraneMonitor.Ledger.Maintenance;
using CraneMonitor.Ledger.Reading;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Storage;
using CraneMonitor.Storage.Audit;
using CraneMonitor.Storage.Ledger;
using CraneMonitor.Storage.Telemetry;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Ledger.Tests;

/// <summary>A hoist has worked for some hours, and then one of its stored chunks is destroyed.</summary>
public sealed class DamageTests : IAsyncLifetime
{
    private const int Trips = 200;
    private const string Yaml =
        "new_at_start: true\nmotions: { hoist: { rated_load: 1000 kg, speed: 0.5 m/s, group: M5 } }\n";

    private readonly MotionScript _script = new MotionScript(1000).RoundTrips(Trips, 800, 20, 0.5);
    private TestLedger _ledger;
    private List<Sample> _samples;
    private double _consumed;

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    public async ValueTask InitializeAsync()
    {
        _samples = _script.Samples;
        _ledger = await TestLedger.OpenAsync(Yaml);
        await _ledger.RecordAsync(_samples);
        await _ledger.UpdateAsync();
        var part = await PartAsync();
        Assert.Equal(Status.Ok, part.Status);
        _consumed = part.Consumed;
    }

    public ValueTask DisposeAsync() => _ledger.DisposeAsync();

    [Fact]
    public async Task A_store_that_was_emptied_is_named_until_its_loss_is_accepted()
    {
        var reader = _ledger.Get<DamageReader>();
        Assert.Empty(await reader.MissingSamplesAsync(Cancel));

        await _ledger.Get<ITelemetryStore>().DeleteAsync(TestLedger.Id, 0, MotionSeries.EndOfTime, Cancel);

        Assert.Equal(TestLedger.Id, Assert.Single(await reader.MissingSamplesAsync(Cancel)).Machine);
        await _ledger.Get<LedgerUpdater>().RebuildAsync(TestLedger.Id, "test", acceptLoss: true, Cancel);
        Assert.Empty(await reader.MissingSamplesAsync(Cancel));
    }

    [Theory]
    [InlineData("min(id)")]
    [InlineData("min(id) + 1")]
    [InlineData("max(id)")]
    public async Task A_rebuild_that_meets_damage_counts_a_gap_until_the_samples_come_again(string chunk)
    {
        Destroy(chunk);

        await _ledger.Get<LedgerUpdater>().RebuildAsync(TestLedger.Id, "test", cancel: Cancel);

        var loss = Assert.Single(await LossesAsync());
        var part = await PartAsync();
        Assert.Equal(Status.Unknown, part.Status);
        Assert.True(part.Consumed < _consumed);
        await using var db = _ledger.Database();
        var entry = await db.Set<AuditEntry>().SingleAsync(entry => entry.Action == "telemetry.damage", Cancel);
        Assert.Contains($"{loss.Samples} samples of crane/hoist from 2026-01-05", entry.Detail);

        await _ledger.RecordAsync(_samples.Where(sample => sample.Time >= loss.From && sample.Time <= loss.To));
        await _ledger.Get<DamageLog>().ClearRestoredAsync(_ledger.Get<ITelemetryStore>(), Cancel);
        await _ledger.UpdateAsync();

        Assert.Empty(await LossesAsync());
        part = await PartAsync();
        Assert.Equal(Status.Ok, part.Status);
        Near.Equal(_consumed, part.Consumed, 1e-9);
    }

    [Fact]
    public async Task The_gap_is_estimated_new_work_counts_and_entering_the_use_settles_it()
    {
        Destroy("min(id) + 1");
        await _ledger.Get<GuardedStore>().ScrubAsync(TimeSpan.Zero, Cancel);
        await _ledger.UpdateAsync();
        var damaged = await PartAsync();

        // A gap is estimated at 1.3 times the measured rate, and this hoist's rate is even.
        Near.Equal(1.3 * (_consumed - damaged.Consumed), damaged.Estimated, 0.03);

        var more = _script.RoundTrips(10, 800, 20, 0.5).Samples.Where(sample => sample.Time >= _samples[^1].Time);
        await _ledger.RecordAsync(more);
        await _ledger.UpdateAsync();
        Near.Equal(_consumed * 10 / Trips, (await PartAsync()).Consumed - damaged.Consumed, 0.01);

        var loss = Assert.Single(await LossesAsync());
        var use = new UnobservedUse(DateTimeOffset.FromUnixTimeMilliseconds(loss.From), 1, "recorded");
        var until = DateTimeOffset.FromUnixTimeMilliseconds(loss.To);
        await _ledger
            .Get<MaintenanceBook>()
            .RecordAsync(Actor.CommandLine, TestLedger.Id, new(null, use, until), Cancel);
        await _ledger.UpdateAsync();

        Assert.Empty(await LossesAsync());
        Assert.Equal(Status.Ok, (await PartAsync()).Status);
    }

    [Fact]
    public async Task A_damaged_checkpoint_is_named()
    {
        var reader = _ledger.Get<DamageReader>();
        Assert.Empty(await reader.BadCheckpointsAsync(Cancel));
        await using var db = _ledger.Database();
        var checkpoint = await db.Set<PassCheckpoint>().OrderBy(one => one.Time).FirstAsync(Cancel);
        byte[] flipped = [.. checkpoint.State];
        flipped[flipped.Length / 2] ^= 1;
        db.Entry(checkpoint).Property(one => one.State).CurrentValue = flipped;
        await db.SaveChangesAsync(Cancel);

        Assert.Equal([(TestLedger.Id, checkpoint.Time)], await reader.BadCheckpointsAsync(Cancel));
    }

    private async Task<ComponentLife> PartAsync() => (await _ledger.ViewAsync()).Life.Components[0];

    private Task<List<StoredFault>> LossesAsync() => _ledger.Get<DamageReader>().OpenLossesAsync(Cancel);

    private void Destroy(string id)
    {
        using var connection = SqliteFile.Connect(_ledger.Get<DataFolder>().Telemetry);
        var sql = $"UPDATE chunks SET data = zeroblob(length(data)) WHERE id = (SELECT {id} FROM chunks)";
        using var statement = new SqliteStatement(connection, sql);
        statement.Run();
    }
}
