using System.Text.Json;
using CraneMonitor.Access;
using CraneMonitor.Ledger.Jobs;
using CraneMonitor.Ledger.Maintenance;
using CraneMonitor.Ledger.Reading;
using CraneMonitor.Life;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Components.Ropes;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Telemetry;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Ledger.Tests;

/// <summary>On the stacker, with ten round trips at rated load on each of ten days.</summary>
public class MaintenanceTests
{
    private const string Rope = "hoist/rope";
    private const double Day = 1.8222e-4;
    private static readonly Actor Fitter = new("fitter", Role.Maintenance);
    private static readonly CancellationToken Cancel = CancellationToken.None;

    [Fact]
    public async Task A_record_waits_for_the_ledger_from_the_time_that_it_is_entered()
    {
        await using var ledger = await TenDaysAsync();

        await ledger
            .Get<MaintenanceBook>()
            .RecordAsync(Fitter, TestLedger.Id, new(Rope, new Replacement("8x36", "R-2"), null), Cancel);

        await using var db = ledger.Get<IDbContextFactory<MonitorDb>>().CreateDbContext();
        Assert.Equal(ledger.Clock.GetUtcNow().ToUnixTimeMilliseconds(), db.Set<TelemetryMark>().Single().At);
    }

    [Fact]
    public async Task A_replacement_in_the_past_starts_the_part_anew_keeps_the_old_ones_history_and_can_be_undone()
    {
        await using var ledger = await TenDaysAsync();
        var before = JsonSerializer.Serialize((await ledger.ViewAsync()).Life);

        var record = await RecordAsync(ledger, Rope, new Replacement("8x36", "R-2"), 6.5);

        var (view, rope) = (await ledger.ViewAsync(), await ledger.PartAsync(Rope));
        Assert.Equal(
            [(null, 7), ("R-2", 3)],
            MaintenanceReader
                .Installations(view, Rope)
                .Select(one => (one.SerialNumber, Math.Round(one.Consumed / Day, 2)))
        );
        Assert.Equal(
            [1, 2, 3, 4, 5, 6, 0, 1, 2, 3],
            (await ledger.Get<LedgerReader>().HistoryAsync(view, rope, Cancel)).Select(point =>
                Math.Round(point.Consumed / Day, 2)
            )
        );
        Assert.Equal((240, Status.Ok, Outlook.Dated), (rope.Figures["bends"], rope.Status, rope.Forecast.Outlook));
        Assert.Equal(
            "Rebuilt with revision 1. No measured figure changed.",
            await ledger.Get<LedgerUpdater>().RebuildAsync(TestLedger.Id, "test", cancel: Cancel)
        );

        await ledger.Get<MaintenanceBook>().UndoAsync(Fitter, record.Id, "Wrong crane", Cancel);
        await ledger.UpdateAsync();
        Assert.Equal(before, JsonSerializer.Serialize((await ledger.ViewAsync()).Life));
        Assert.Equal(
            "fitter",
            Assert.Single(await ledger.Get<MaintenanceReader>().RecordsAsync(TestLedger.Id, cancel: Cancel)).UndoneBy
        );
    }

    [Fact]
    public async Task A_replacement_after_the_last_sample_counts_at_once_and_only_once()
    {
        await using var ledger = await TenDaysAsync();

        await RecordAsync(ledger, Rope, new Replacement(), 9.5);
        Assert.Equal(0, (await ledger.PartAsync(Rope)).Consumed);
        await ledger.RecordAsync(
            LedgerUpdaterTests
                .Days(12, _ => 10)
                .Where(sample => sample.Time > MotionScript.Monday + 9.5 * TestLedger.Day)
        );
        await ledger.UpdateAsync();

        Assert.Equal(
            [10, 2],
            MaintenanceReader
                .Installations(await ledger.ViewAsync(), Rope)
                .Select(one => Math.Round(one.Consumed / Day, 2))
        );
    }

    [Fact]
    public async Task An_overhaul_sets_a_new_working_period()
    {
        await using var ledger = await TenDaysAsync();

        await RecordAsync(ledger, "hoist/working-period", new Overhaul(1250), 4.5);

        var period = await ledger.PartAsync("hoist/working-period");
        Near.Equal(5 * 1.0162e-5 * 10, period.Consumed, 1e-3);
        Assert.Equal(1250, period.Figures["limit_h"], 1e-9);
    }

    [Fact]
    public async Task A_part_moved_from_elsewhere_brings_its_use()
    {
        await using var ledger = await TenDaysAsync();

        await RecordAsync(ledger, "hoist-b/rope", new Replacement(MovedFrom: $"{TestLedger.Id}/{Rope}"), 9.5);

        Near.Equal(10 * Day, (await ledger.PartAsync("hoist-b/rope")).Consumed, 1e-3);
    }

    [Theory]
    [InlineData(3, true, 2.5, 44)]
    [InlineData(3, false, 5.5, 47)]
    [InlineData(150, null, 103, 144.5)] // turned end for end
    public async Task A_ropes_damage_map_moves_with_it(
        double metres,
        bool? atFixedEnd,
        double worstFrom,
        double worstTo
    )
    {
        await using var ledger = await TenDaysAsync();

        await RecordAsync(
            ledger,
            Rope,
            atFixedEnd is { } end ? new RopeShortened(metres, end) : new RopeTurned(metres),
            9.5
        );

        var rope = await ledger.PartAsync(Rope);
        Assert.Equal((worstFrom, worstTo), (rope.Figures["worst_from_m"], rope.Figures["worst_to_m"]));
        Near.Equal(10 * Day, rope.Consumed, 1e-3);
    }

    [Fact]
    public async Task Prior_use_ends_unknown_and_so_does_a_replacement_unless_it_worked_unseen()
    {
        await using var ledger = await TenDaysAsync(Examples.Yaml("stacker-1250").Replace("new_at_start: true", ""));

        await RecordAsync(ledger, Rope, new PriorUse(0.5, "undocumented"), 9.5);
        await RecordAsync(ledger, "hoist/brake", new Replacement(), 3.5);
        await RecordAsync(ledger, "hoist/drum-shaft", new Replacement(), -400);

        Near.Equal(0.65 + 10 * Day, (await ledger.PartAsync(Rope)).Consumed, 1e-5);
        Assert.Equal(
            [Status.Ok, Status.Ok, Status.Unknown],
            [
                (await ledger.PartAsync(Rope)).Status,
                (await ledger.PartAsync("hoist/brake")).Status,
                (await ledger.PartAsync("hoist/drum-shaft")).Status,
            ]
        );
    }

    [Fact]
    public async Task Entered_use_takes_the_place_of_the_estimate_and_a_new_part_inherits_no_gaps()
    {
        // 810 s of work, a gap ten times as long, and as much work again.
        await using var ledger = await TestLedger.OpenAsync();
        await ledger.RecordAsync(
            new MotionScript(0).RoundTrips(10, 1250, 45, 1.2).Silence(8100).RoundTrips(10, 1250, 45, 1.2).Samples
        );
        await ledger.UpdateAsync();
        Near.Equal(13 * Day, (await ledger.PartAsync(Rope)).Estimated, 1e-3);

        await RecordAsync(
            ledger,
            null,
            new UnobservedUse(At(810 / 86_400.0), 0.5, "documented-production"),
            (810 + 4050) / 86_400.0
        );
        var rope = await ledger.PartAsync(Rope);
        Near.Equal(6.5 * Day, rope.Estimated, 1e-3);
        Near.Equal((2 + 5 * 0.5 * 1.2) * Day, rope.Consumed, 1e-3);

        await RecordAsync(ledger, Rope, new Replacement(), (810 + 8100 - 810) / 86_400.0);
        rope = await ledger.PartAsync(Rope);
        Near.Equal(1.3 * Day, rope.Estimated, 1e-3);
        Near.Equal(Day, rope.Consumed, 1e-3);
    }

    [Fact]
    public async Task A_calibration_corrects_the_loads_since_the_cell_went_wrong()
    {
        await using var ledger = await TenDaysAsync();

        await RecordAsync(ledger, "hoist", new Calibration(1100, 1000, At(2.5)), 5.5);

        var view = await ledger.ViewAsync();
        Assert.Equal(
            [0, 0, 0, 0, 0, 0, 0, 0, 0, 70, 30, 0, 0],
            view.Life.Motions["hoist"].LoadSpectrum.Select(band => band.Lifts)
        );
        var peaks = await ledger
            .Get<LedgerReader>()
            .HourPeaksAsync(view, "hoist", new(2026, 1, 7), new(2026, 1, 8), Cancel);
        Assert.Equal(
            [(At(2), 1250), (At(3), 1375)],
            peaks.Select(hour => (DateTimeOffset.FromUnixTimeMilliseconds(hour.Start), Math.Round(hour.LoadKg)))
        );
    }

    // ISO 4309:2010, for the counts of wires in the outer strands.
    [Theory]
    [InlineData(50, 2, 4)]
    [InlineData(114, 5, 10)]
    [InlineData(152, 6, 13)]
    [InlineData(288, 12, 24)]
    [InlineData(400, 16, 32)]
    public void The_discard_criteria_go_by_the_outer_wires(int wires, int in6d, int in30d) =>
        Assert.Equal(
            new DiscardCriteria(in6d, in30d, 0.075, 17),
            (
                (Rope)
                    Examples
                        .Load("stacker-1250", "required_safety: 8.1", $"discard: {{ outer_wires: {wires} }}")
                        .FindComponent(Rope)
            ).Discard
        );

    [Theory]
    [InlineData(0, 17, Status.Ok)]
    [InlineData(1, 17, Status.Watch)]
    [InlineData(2, 17, Status.Overdue)]
    [InlineData(0, 15.725, Status.Overdue)]
    public async Task A_ropes_findings_outrank_the_calculation_and_the_inspectors_own_verdict(
        int brokenWires,
        double diameter,
        Status status
    )
    {
        await using var ledger = await TenDaysAsync();

        await RecordAsync(
            ledger,
            Rope,
            new Inspection(Verdict.Sound, BrokenWires6d: brokenWires, DiameterMm: diameter),
            9.2
        );
        Assert.Equal(status, (await ledger.PartAsync(Rope)).Status);

        await RecordAsync(ledger, Rope, new Inspection(Verdict.Sound), 9.3);
        Assert.Equal(status == Status.Overdue ? status : Status.Ok, (await ledger.PartAsync(Rope)).Status);
    }

    [Fact]
    public async Task A_rope_that_wears_out_early_suggests_a_life_factor_that_applies_only_when_it_is_given()
    {
        await using var ledger = await TenDaysAsync(
            Examples
                .Yaml("stacker-1250")
                .Replace(
                    "required_safety: 8.1",
                    "rating: { bends: 2000, at_force: 1 MN, exponent: 1 }\n        force: 1 MN"
                )
                .Replace("295.8 kN", "9 MN")
        );

        // 80 bends a day against 0.4 · 2,000: it wears out at half its calculated life.
        await RecordAsync(ledger, Rope, new Replacement(WornOut: true), 4.5);
        Assert.Equal(
            new LifeFactorSuggestion(0.18, 0.4, 1),
            MaintenanceReader.SuggestLifeFactor(await ledger.ViewAsync(), Rope)
        );
        Near.Equal(0.5, (await ledger.PartAsync(Rope)).Consumed, 1e-9);

        await RecordAsync(ledger, Rope, new Replacement(LifeFactor: 0.2), 8.5);
        Near.Equal(0.2, (await ledger.PartAsync(Rope)).Consumed, 1e-9);
    }

    [Fact]
    public async Task What_another_load_would_do_goes_by_the_spectrum()
    {
        await using var ledger = await TenDaysAsync();
        var view = await ledger.ViewAsync();

        // Half the time in the band round 95 % and half in that round 5 %, each with 1,900 kg of dead mass.
        var effect = LoadEffect.Of(view.Machine.FindComponent("hoist/working-period"), view.Totals);
        Near.Equal(
            Math.Pow(3087.5, 3) / (Math.Pow(3087.5, 3) + Math.Pow(1962.5, 3)),
            effect.Bands()[9].ShareOfDamage,
            1e-9
        );
        Near.Equal(
            (Math.Pow(2968.75, 3) + Math.Pow(1956.25, 3)) / (Math.Pow(3087.5, 3) + Math.Pow(1962.5, 3)),
            effect.WearFactor(0.9),
            1e-9
        );
        Assert.Null(LoadEffect.Of(view.Machine.FindComponent("hoist/counterweight-rope"), view.Totals));
    }

    [Fact]
    public async Task A_record_that_cannot_be_true_is_refused_with_its_cause()
    {
        await using var ledger = await TenDaysAsync();
        (NewRecord Record, string Cause)[] wrong =
        [
            (new("hoist/rop", new Replacement()), "Did you mean 'hoist/rope'?"),
            (new(Rope, new Replacement(), At(400)), "once it is done"),
            (new(Rope, new Replacement(Used: double.NaN)), "A share lies from 0 to 10"),
            (new(Rope, new Overhaul(100)), "record a replacement"),
            (new("hoist/brake", new RopeShortened(1)), "Only a rope"),
            (new(Rope, new Inspection(Verdict.Sound, DiameterMm: 0.67)), "in millimetres"),
            (new(Rope, new Inspection(Verdict.Sound, Plan: 7)), "no recurring inspection 7"),
            (new("hoist", new Calibration(1000, 0)), "has failed"),
        ];

        foreach (var (record, cause) in wrong)
        {
            Assert.Contains(
                cause,
                (
                    await Assert.ThrowsAsync<InputException>(() =>
                        ledger.Get<MaintenanceBook>().RecordAsync(Fitter, TestLedger.Id, record, Cancel)
                    )
                ).Message
            );
        }

        Assert.Empty(await ledger.Get<MaintenanceReader>().RecordsAsync(TestLedger.Id, cancel: Cancel));
    }

    private static DateTimeOffset At(double day) =>
        DateTimeOffset.FromUnixTimeMilliseconds(MotionScript.Monday + (long)Math.Round(day * TestLedger.Day));

    private static async Task<TestLedger> TenDaysAsync(string yaml = null)
    {
        var ledger = await TestLedger.OpenAsync(yaml);
        await ledger.RecordAsync(LedgerUpdaterTests.Days(10, _ => 10));
        await ledger.UpdateAsync();
        ledger.Clock.SetUtcNow(At(9.9));
        return ledger;
    }

    private static async Task<RecordView> RecordAsync(TestLedger ledger, string subject, Work work, double day)
    {
        var record = await ledger
            .Get<MaintenanceBook>()
            .RecordAsync(Fitter, TestLedger.Id, new(subject, work, At(day)), Cancel);
        await ledger.UpdateAsync();
        return record;
    }
}
