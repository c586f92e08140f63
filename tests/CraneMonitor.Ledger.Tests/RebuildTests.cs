using CraneMonitor.Ledger.Jobs;
using CraneMonitor.Life;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Storage.Audit;
using CraneMonitor.Storage.Ledger;
using CraneMonitor.Storage.Machines;
using CraneMonitor.Storage.Telemetry;

namespace CraneMonitor.Ledger.Tests;

/// <summary>Sixty days of one round trip each. A dry rope wears five times as fast.</summary>
public class RebuildTests
{
    private const double Trip = 1.8222e-5;
    private static readonly string Dry = Examples
        .Yaml("stacker-1250")
        .Replace("breaking_force: 295.8 kN", "breaking_force: 295.8 kN\n        dry: true");
    private static readonly CancellationToken Cancel = CancellationToken.None;

    [Fact]
    public async Task A_rebuild_records_who_caused_it_and_what_changed()
    {
        await using var ledger = await SixtyDaysAsync();

        Assert.Equal(
            "Rebuilt with revision 1. No measured figure changed.",
            await ledger.Get<LedgerUpdater>().RebuildAsync(TestLedger.Id, "first", cancel: Cancel)
        );
        await ReviseAsync(ledger, Dry);

        await using var db = ledger.Database();
        Assert.Equal(
            [
                ("first", "Rebuilt with revision 1. No measured figure changed."),
                ("second", "Rebuilt with revision 2. Measured use: hoist/rope 0.1093 % → 0.5467 %."),
            ],
            db.Set<AuditEntry>()
                .Where(entry => entry.Action == "ledger.rebuild")
                .OrderBy(entry => entry.Id)
                .AsEnumerable()
                .Select(entry => (entry.Who, entry.Detail))
        );
    }

    [Fact]
    public async Task Raw_samples_are_kept_unless_a_retention_is_set()
    {
        await using var ledger = await SixtyDaysAsync();

        await ledger.Get<RawTelemetry>().ExpireAsync(TestLedger.Id, Cancel);

        Assert.Equal(60, await DaysStoredAsync(ledger));
        await Assert.ThrowsAsync<InputException>(() => ledger.ReopenAsync("Retention:Days=1"));
        await ledger.ReopenAsync();
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_rebuild_never_replaces_a_day_whose_raw_data_is_gone(bool byOurRetention)
    {
        await using var ledger = await SixtyDaysAsync("Retention:Days=20");
        if (byOurRetention)
        {
            await ledger.Get<RawTelemetry>().ExpireAsync(TestLedger.Id, Cancel);
        }
        else
        {
            var lostBefore = MotionScript.Monday + (30 * TestLedger.Day);
            await ledger.Get<ITelemetryStore>().DeleteAsync(TestLedger.Id, 0, lostBefore, Cancel);
            await ledger.Get<LedgerUpdater>().RebuildAsync(TestLedger.Id, "test", acceptLoss: true, Cancel);
        }

        var stored = await DaysStoredAsync(ledger);
        Assert.InRange(stored, 20, 51);

        await ReviseAsync(
            ledger,
            Dry.Replace("      brake:", "      contactor: { kind: counter, starts: 1000 }\n      brake:")
        );

        await using var db = ledger.Database();
        var days = db.Set<PartDay>().Where(row => row.Component == "hoist/rope").OrderBy(row => row.Day).ToList();
        var kept = (int)
            Math.Ceiling((db.Set<LedgerHead>().Single().RawFrom - MotionScript.Monday - 60_000.0) / TestLedger.Day);
        Assert.InRange(kept, 60 - stored, byOurRetention ? 60 - stored : 59);
        Assert.All(days.Index(), day =>
            Near.Equal((day.Index + 1 + 4 * Math.Max(0, day.Index + 1 - kept)) * Trip, day.Item.Measured, 1e-3)
        );
        Assert.Equal(59, days.Count);
        Assert.Equal(Status.Unknown, (await ledger.PartAsync("hoist/contactor")).Status);
    }

    [Fact]
    public async Task Samples_for_an_expired_day_lower_nothing_and_are_pointed_out()
    {
        await using var ledger = await SixtyDaysAsync("Retention:Days=20");
        await ledger.Get<RawTelemetry>().ExpireAsync(TestLedger.Id, Cancel);

        await ledger.RecordAsync(LedgerUpdaterTests.Days(1, _ => 1));
        await ledger.UpdateAsync();

        Near.Equal(60 * Trip, (await ledger.PartAsync("hoist/rope")).Consumed, 1e-3);
        await using var db = ledger.Database();
        Assert.Single(db.Set<AuditEntry>(), entry => entry.Action == "ledger.too-late");
    }

    [Fact]
    public async Task Samples_missing_from_the_middle_stop_a_rebuild_until_the_loss_is_accepted()
    {
        await using var ledger = await SixtyDaysAsync();
        await ledger
            .Get<ITelemetryStore>()
            .DeleteAsync(
                TestLedger.Id,
                MotionScript.Monday + 10 * TestLedger.Day,
                MotionScript.Monday + 20 * TestLedger.Day,
                Cancel
            );

        var refusal = await Assert.ThrowsAsync<InputException>(() =>
            ledger.Get<LedgerUpdater>().RebuildAsync(TestLedger.Id, "test", cancel: Cancel)
        );

        Assert.Contains("60 fewer samples of hoist", refusal.Message);
        Near.Equal(60 * Trip, (await ledger.PartAsync("hoist/rope")).Consumed, 1e-3);
        await ledger.Get<LedgerUpdater>().RebuildAsync(TestLedger.Id, "test", acceptLoss: true, Cancel);
        Near.Equal(50 * Trip, (await ledger.PartAsync("hoist/rope")).Consumed, 1e-3);
    }

    private static async Task<TestLedger> SixtyDaysAsync(params string[] settings)
    {
        var ledger = await TestLedger.OpenAsync(null, settings);
        await ledger.RecordAsync(
            LedgerUpdaterTests
                .Days(60, _ => 1)
                .SelectMany(sample =>
                    sample.Powered == Switch.Off ? [sample, new Sample(sample.Time + 1000)] : new[] { sample }
                )
        );
        await ledger.UpdateAsync();
        await ledger.ViewAsync();
        return ledger;
    }

    private static async Task ReviseAsync(TestLedger ledger, string yaml)
    {
        await ledger.Get<MachineCatalog>().SaveAsync(TestLedger.Id, yaml, "second", Cancel);
        await ledger.UpdateAsync();
    }

    private static async Task<int> DaysStoredAsync(TestLedger ledger) =>
        (
            await ledger
                .Get<ITelemetryStore>()
                .ReadAsync(TestLedger.Id, ["hoist"], 0, long.MaxValue, Cancel)
                .ToListAsync(Cancel)
        )
            .SelectMany(batch => batch)
            .DistinctBy(one => one.Sample.Time / TestLedger.Day)
            .Count();
}
