using CraneMonitor.Access;
using CraneMonitor.Ledger.Jobs;
using CraneMonitor.Ledger.Maintenance;
using CraneMonitor.Ledger.Reading;
using CraneMonitor.Life;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Storage.Audit;

namespace CraneMonitor.Ledger.Tests;

/// <summary>Which corrections of the data are taken. It is the end of day 10.</summary>
public class CorrectionBookTests
{
    private const double Year = 365 * 86_400;
    private static readonly Actor Fitter = new("fitter", Role.Maintenance);
    private static readonly CancellationToken Cancel = CancellationToken.None;

    [Fact]
    public async Task A_correction_that_cannot_be_meant_is_refused_with_its_cause()
    {
        await using var ledger = await OpenAsync();
        (string Subject, Work Work, string Cause)[] wrong =
        [
            ("hoist", new LeaveOut(At(2), At(1)), "begin before it ends"),
            ("hoist", new Standstill(At(2), At(2)), "begin before it ends"),
            ("hoist", new LeaveOut(default, At(1)), "years 1970 to 2199"),
            ("hoist", new LightDuty(At(1), DateTimeOffset.MaxValue), "years 1970 to 2199"),
            ("hoist", new LeaveOut(At(1), At(2), "lod_kg"), "Did you mean 'load_kg'?"),
            ("hoist", new LeaveOut(At(1), At(2), ""), "not a signal"),
            ("travel", new LeaveOut(At(1), At(2), "load_kg"), "has no load"),
            ("hoisd", new Standstill(At(1), At(2)), "not a motion. Did you mean 'hoist'?"),
            ("hoist/rope", new LeaveOut(At(1), At(2)), "not a motion"),
            ("travel", new LightDuty(At(1), At(2)), "a motion that lifts a load"),
            ("hoist", new Standstill(At(1), At(13)), "at most 2 days"),
            ("hoist", new LeaveOut(At(1), At(13)), "at most 2 days"),
            ("hoist", new LeaveOut(At(1), At(500), "load_kg"), "at most 400 days"),
            ("hoist", new LightDuty(At(1), At(500)), "at most 400 days"),
            ("hoist", new ClockShift(At(1), At(2), 0), "other than zero"),
            ("hoist", new ClockShift(At(1), At(2), double.NaN), "other than zero"),
            ("hoist", new ClockShift(At(1), At(2), double.NegativeInfinity), "other than zero"),
            ("hoist", new ClockShift(At(1), At(2), -57 * Year), "before 1970"),
            ("hoist", new ClockShift(At(1), At(2), -1e300), "before 1970"),
            ("hoist", new ClockShift(At(1), At(2), 9 * 86_400), "into the future"),
            ("hoist", new ClockShift(At(1), At(2), 1e300), "into the future"),
            ("", new DoubtChecked(DoubtKind.Snag), "Give the motion"),
            ("hoist", new DoubtChecked((DoubtKind)999), "kind of doubt"),
        ];

        foreach (var (subject, work, cause) in wrong)
        {
            var refusal = await Assert.ThrowsAsync<InputException>(() => RecordAsync(ledger, subject, work));
            Assert.Contains(cause, refusal.Message);
        }

        Assert.Empty(await ledger.Get<MaintenanceReader>().RecordsAsync(TestLedger.Id, cancel: Cancel));
    }

    [Theory]
    [InlineData(null)]
    [InlineData(" ")]
    public async Task A_correction_needs_its_reason(string? reason)
    {
        await using var ledger = await OpenAsync();

        foreach (var work in new Work[] { new Standstill(At(1), At(2)), new DoubtChecked(DoubtKind.Snag) })
        {
            var refusal = await Assert.ThrowsAsync<InputException>(() => RecordAsync(ledger, "hoist", work, reason));
            Assert.Contains("Give the reason", refusal.Message);
        }
    }

    [Fact]
    public async Task Spans_may_reach_ahead_and_a_clock_that_was_never_set_is_shifted_by_years()
    {
        await using var ledger = await OpenAsync();
        var unset = new DateTimeOffset(2000, 1, 1, 0, 0, 0, TimeSpan.Zero);
        Work[] corrections =
        [
            new LeaveOut(At(1), At(375), "position_m"),
            new LightDuty(At(1), At(375)),
            new LeaveOut(At(10.9), At(11.1)),
            new ClockShift(unset, unset.AddHours(1), 26 * Year + 90.5),
        ];

        foreach (var work in corrections)
        {
            await RecordAsync(ledger, "", work);
        }

        var records = await ledger.Get<MaintenanceReader>().RecordsAsync(TestLedger.Id, cancel: Cancel);
        Assert.Equal(corrections, records.Reverse().Select(record => record.Work));
        await using var db = ledger.Database();
        Assert.Single(db.Set<AuditEntry>().ToList(), entry =>
            entry.Detail.EndsWith(
                "Samples dated 9,490 days 1 min 30.5 s later, 2000-01-01 00:00:00 to 2000-01-01 01:00:00 UTC. Seen",
                StringComparison.Ordinal
            )
        );
    }

    [Fact]
    public async Task Shifts_of_one_motion_cannot_overlap_until_the_first_is_undone()
    {
        await using var ledger = await OpenAsync();
        var first = await RecordAsync(ledger, "hoist", new ClockShift(At(1), At(2), 60));
        var overlapping = new ClockShift(At(1.5), At(3), 60);

        await Assert.ThrowsAsync<InputException>(() => RecordAsync(ledger, "hoist", overlapping));
        await Assert.ThrowsAsync<InputException>(() => RecordAsync(ledger, "", overlapping));
        await RecordAsync(ledger, "travel", overlapping);
        await RecordAsync(ledger, "hoist", new ClockShift(At(0.5), At(1), 60));

        await ledger.Get<MaintenanceBook>().UndoAsync(Fitter, first.Id, null, Cancel);
        Assert.Equal(overlapping, (await RecordAsync(ledger, "hoist", overlapping)).Work);
    }

    [Fact]
    public async Task Where_samples_have_expired_a_standstill_is_still_taken_and_an_open_span_can_be_undone()
    {
        await using var ledger = await TestLedger.OpenAsync(null, "Retention:Days=20");
        await ledger.RecordAsync(LedgerUpdaterTests.Days(60, _ => 1));
        await ledger.UpdateAsync();
        ledger.Clock.SetUtcNow(At(60));
        var book = ledger.Get<MaintenanceBook>();
        var open = await RecordAsync(ledger, "hoist", new LeaveOut(At(1), At(300), "estop"));
        await ledger.UpdateAsync();
        await ledger.Get<RawTelemetry>().ExpireAsync(TestLedger.Id, Cancel);
        var before = (await ledger.PartAsync("hoist/rope")).Measured;

        var refusal = await Assert.ThrowsAsync<InputException>(() =>
            RecordAsync(ledger, "hoist", new LeaveOut(At(2), At(3)))
        );
        var standstill = await RecordAsync(ledger, "hoist", new Standstill(At(2.5), At(2.9)));
        await ledger.UpdateAsync();
        await book.UndoAsync(Fitter, standstill.Id, null, Cancel);
        await book.UndoAsync(Fitter, open.Id, null, Cancel);
        await ledger.UpdateAsync();

        Assert.Contains("has expired", refusal.Message);
        Near.Equal(before, (await ledger.PartAsync("hoist/rope")).Measured, 1e-9);
        await using var db = ledger.Database();
        Assert.DoesNotContain(db.Set<AuditEntry>(), entry => entry.Action == "ledger.too-late");
    }

    [Fact]
    public async Task The_trace_of_a_doubt_keeps_the_impossible_reading_that_the_history_drops()
    {
        await using var ledger = await OpenAsync();
        var snag = new Sample(MotionScript.Monday + 2_050, LoadKg: 40_000, SpeedMps: 0.25);
        await ledger.RecordAsync(new MotionScript().Load(500).Wait(20).Samples.Append(snag).OrderBy(one => one.Time));
        var view = await ledger.ViewAsync();
        var doubt = new SignalDoubt(DoubtKind.Snag, "", "", "", "", At(0), At(0))
        {
            Signal = "speed_mps",
            TraceFrom = At(0),
            TraceTo = At(0).AddSeconds(20),
        };
        var reader = ledger.Get<HistoryReader>();

        var trace = await reader.TraceAsync(view, new("hoist", doubt), Cancel);
        var history = await reader.ReadAsync(view, view.Machine.Motions[0], doubt.TraceFrom, doubt.TraceTo, Cancel);

        Assert.Equal(40_000, trace.LoadKg.Max(point => point.Value));
        Assert.Equal(0.25, trace.SpeedMps.Max(point => point.Value));
        Assert.Equal(500, history.LoadKg.Max(point => point.Value));
    }

    private static DateTimeOffset At(double day) =>
        DateTimeOffset.FromUnixTimeMilliseconds(MotionScript.Monday + (long)Math.Round(day * TestLedger.Day));

    private static async Task<TestLedger> OpenAsync()
    {
        var ledger = await TestLedger.OpenAsync(
            """
            motions:
              hoist: { rated_load: 1 t, group: M5, speed: 0.5 m/s }
              travel: { speed: 1 m/s }
            """
        );
        ledger.Clock.SetUtcNow(At(10));
        return ledger;
    }

    private static Task<RecordView> RecordAsync(TestLedger ledger, string subject, Work work, string reason = "Seen") =>
        ledger.Get<MaintenanceBook>().RecordAsync(Fitter, TestLedger.Id, new(subject, work, Note: reason), Cancel);
}
