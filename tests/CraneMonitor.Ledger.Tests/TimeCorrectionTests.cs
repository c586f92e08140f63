using System.Text.Json;
using CraneMonitor.Access;
using CraneMonitor.Ledger.Jobs;
using CraneMonitor.Ledger.Maintenance;
using CraneMonitor.Life;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Storage.Audit;
using CraneMonitor.Storage.Ledger;
using CraneMonitor.Storage.Telemetry;
using static CraneMonitor.Ledger.Tests.TestLedger;

namespace CraneMonitor.Ledger.Tests;

/// <summary>Day n, from 0, has n + 1 round trips. A corrected ledger is held against one with true samples.</summary>
public class TimeCorrectionTests
{
    private const long Hour = 3_600_000;
    private const long Monday = MotionScript.Monday;
    private static readonly List<Sample> Week = LedgerUpdaterTests.Days(6, day => day + 1, 5000);
    private static readonly CancellationToken Cancel = CancellationToken.None;

    public enum Loss
    {
        LeftOut,
        Refused,
        RefusedAndDatedByArrival,
    }

    public static MatrixTheoryData<long, Loss> Losses => new([3 * Hour, -46 * Hour], Enum.GetValues<Loss>());

    [Theory]
    [InlineData(0, 1, "hoist")]
    [InlineData(2, 4, "")]
    [InlineData(5, 6, "hoist")]
    [InlineData(3, 6, "")]
    [InlineData(0, 6, "")]
    public async Task Days_that_are_left_out_lose_their_rows_until_that_is_undone(int from, int to, string subject)
    {
        await using var ledger = await WithAsync(Week);
        var before = await StateAsync(ledger);

        var record = await CorrectAsync(ledger, new LeaveOut(At(from), At(to)), subject);

        var kept = Week.FindAll(sample => !IsOn(sample, from, to));
        var totals = (await ledger.ViewAsync()).Totals;
        Assert.Equal(kept.Count, totals.FindMotion("hoist").Samples);
        Assert.Equal(kept.Max(sample => (long?)sample.Time), totals.LastSample());
        await using var db = ledger.Database();
        Assert.Equal(
            kept.Select(sample =>
                    DateOnly.FromDateTime(DateTimeOffset.FromUnixTimeMilliseconds(sample.Time).UtcDateTime)
                )
                .Distinct()
                .SkipLast(1),
            db.Set<MotionDay>().Where(row => row.Motion == "hoist").OrderBy(row => row.Day).Select(row => row.Day)
        );
        Assert.Equal(Week.Count, (await StoredAsync(ledger)).Count);
        await UndoAsync(ledger, record);
        Assert.Equal(before, await StateAsync(ledger));
    }

    [Theory]
    [InlineData(3, -46 * Hour)]
    [InlineData(1, 50 * Hour)]
    [InlineData(0, 7 * Day)]
    [InlineData(5, -6 * Day)]
    [InlineData(5, -Day + Hour + 1234)]
    public async Task A_shifted_day_counts_where_it_lands_until_that_is_undone(int day, long shiftMs)
    {
        await using var ledger = await WithAsync(Week);
        await using var truth = await WithAsync(Shifted(Week, day, shiftMs));
        var before = await StateAsync(ledger);

        var record = await CorrectAsync(ledger, new ClockShift(At(day), At(day + 1), shiftMs / 1000.0));

        Assert.Equal(await StateAsync(truth), await StateAsync(ledger));
        await ledger.Get<LedgerUpdater>().RebuildAsync(Id, "test", cancel: Cancel);
        Assert.Equal(await StateAsync(truth), await StateAsync(ledger));
        await UndoAsync(ledger, record);
        Assert.Equal(before, await StateAsync(ledger));
    }

    [Fact]
    public async Task A_shift_that_would_lay_work_over_other_work_is_refused()
    {
        await using var ledger = await WithAsync(Week);

        var error = await Assert.ThrowsAsync<InputException>(() =>
            CorrectAsync(ledger, new ClockShift(At(5), At(6), -86_400))
        );

        Assert.Contains("other samples of hoist", error.Message, StringComparison.Ordinal);
        await CorrectAsync(ledger, new ClockShift(At(0), At(6), -86_400));
        Assert.Equal(1 + 2 + 3 + 4 + 5 + 6, (await ledger.ViewAsync()).Totals.FindMotion("hoist").Lifts);
    }

    [Fact]
    public async Task Work_that_is_dated_ahead_and_left_out_is_estimated_at_once()
    {
        await using var ledger = await OpenAsync(PolledHoist.Medium.Yaml());
        var work = PolledHoist.Medium.Work(40, hertz: 1);
        var now = DateTimeOffset.FromUnixTimeMilliseconds(work[work.Count / 2].Time);
        ledger.Clock.SetUtcNow(now);
        await ledger.RecordAsync(work);
        await ledger.UpdateAsync();
        var truth = (await ledger.Get<Reading.LedgerReader>().MachineAsync(Id, Cancel)).Life.Components[0].Consumed;

        await CorrectAsync(ledger, new LeaveOut(now, DateTimeOffset.FromUnixTimeMilliseconds(work[^1].Time + 1)));

        var period = await ledger.PartAsync("hoist/working-period");
        Assert.InRange(period.Consumed / truth, 0.45, 0.55);

        // Half the work was left out, and an estimate has a margin of 30 %.
        Assert.InRange(period.Estimated / truth, 0.6, 0.7);
    }

    [Fact]
    public async Task Samples_that_land_on_later_ones_merge_and_are_not_taken_for_lost()
    {
        await using var ledger = await WithAsync(Week.FindAll(sample => !IsOn(sample, 1, 2)));
        await CorrectAsync(ledger, new ClockShift(At(2), At(3), -86_400));

        await ledger.RecordAsync(Week.Where(sample => IsOn(sample, 1, 2)));
        await ledger.UpdateAsync();

        var times = Shifted(Week, 2, -Day).DistinctBy(sample => sample.Time).Count();
        Assert.True(times < Week.Count);
        Assert.Equal(times, (await ledger.ViewAsync()).Totals.FindMotion("hoist").Samples);
    }

    [Fact]
    public async Task A_correction_of_another_motion_leaves_this_one_alone()
    {
        await using var ledger = await WithAsync(Week);
        var other = Examples.Stacker.Motions[1].Id;

        await CorrectAsync(ledger, new LeaveOut(At(0), At(6)), other);
        await CorrectAsync(ledger, new ClockShift(At(0), At(6), 3600), other);

        var hoist = (await ledger.ViewAsync()).Totals.FindMotion("hoist");
        Assert.Equal((Week.Count, Week[^1].Time), (hoist.Samples, hoist.Coverage.Last));
    }

    [Fact]
    public async Task Late_samples_and_a_later_correction_inside_a_shifted_span_reach_back_to_where_it_lands()
    {
        const long shiftMs = (-4 * Day) + Hour;
        await using var ledger = await WithAsync(Week.FindAll(sample => !IsOn(sample, 5, 6)));
        await using var truth = await WithAsync(Shifted(Week, 5, shiftMs));
        await CorrectAsync(ledger, new ClockShift(At(5), At(6), shiftMs / 1000.0));

        await ledger.RecordAsync(Week.Where(sample => IsOn(sample, 5, 6)));
        await ledger.UpdateAsync();
        Assert.Equal(await StateAsync(truth), await StateAsync(ledger));

        await CorrectAsync(ledger, new LeaveOut(At(5).AddHours(-1), At(6)));
        Assert.Equal(1 + 2 + 3 + 4 + 5, (await ledger.ViewAsync()).Totals.FindMotion("hoist").Lifts);
    }

    [Theory]
    [MemberData(nameof(Losses))]
    public async Task Samples_that_are_missing_from_a_shifted_span_leave_their_gap_where_it_lands(
        long shiftMs,
        Loss loss
    )
    {
        // The silence is too short to be a gap by itself.
        var from = Week.Find(sample => IsOn(sample, 3, 4)).Time + 10_000;
        var missing = Week.FindAll(sample => sample.Time >= from && sample.Time < from + 20_000);
        var rest = Week.Except(missing).ToList();
        var silenceMs = rest.Find(one => one.Time > from).Time - rest.FindLast(one => one.Time < from).Time;
        await using var ledger = await WithAsync(loss == Loss.LeftOut ? Week : rest);
        await using var unnoticed = await WithAsync(Shifted(rest, 3, shiftMs));
        await CorrectAsync(ledger, new ClockShift(At(3), At(4), shiftMs / 1000.0));

        var start = DateTimeOffset.FromUnixTimeMilliseconds(from);
        await (
            loss switch
            {
                Loss.LeftOut => CorrectAsync(ledger, new LeaveOut(start, start.AddSeconds(20))),
                Loss.Refused => RefuseAsync(ledger, missing, isDatedByArrival: false),
                _ => RefuseAsync(ledger, Shifted(missing, 3, shiftMs), isDatedByArrival: true),
            }
        );

        Assert.Equal(silenceMs / 1000.0, await GapSecondsAsync(ledger) - await GapSecondsAsync(unnoticed), 1e-3);
    }

    [Fact]
    public async Task Retention_spares_the_samples_that_a_shift_has_moved_past_its_floor()
    {
        await using var ledger = await WithAsync(Week, "Retention:Days=7");
        await CorrectAsync(ledger, new ClockShift(At(1), At(2), 7 * 86_400));
        var before = await StateAsync(ledger);
        ledger.Clock.Advance(TimeSpan.FromDays(3));

        await ledger.Get<RawTelemetry>().ExpireAsync(Id, Cancel);
        await ledger.Get<LedgerUpdater>().RebuildAsync(Id, "test", cancel: Cancel);

        Assert.Equal(Monday + Day, (await StoredAsync(ledger))[0].Sample.Time);
        Assert.Equal(before, await StateAsync(ledger));
    }

    [Fact]
    public async Task Samples_that_are_really_lost_are_still_refused_beside_left_out_ones()
    {
        await using var ledger = await WithAsync(Week);
        await ledger.Get<ITelemetryStore>().DeleteAsync(Id, Monday + (3 * Day), Monday + (4 * Day), Cancel);

        var refusal = await Assert.ThrowsAsync<InputException>(() => CorrectAsync(ledger, new LeaveOut(At(1), At(2))));

        Assert.Contains($"{Week.Count(sample => IsOn(sample, 3, 4))} fewer samples", refusal.Message);
    }

    [Fact]
    public async Task Samples_that_were_left_out_earlier_hide_no_loss_from_a_rebuild()
    {
        await using var ledger = await WithAsync(Week);
        await CorrectAsync(ledger, new LeaveOut(At(4), At(5)));
        await ledger.Get<ITelemetryStore>().DeleteAsync(Id, Monday + Day, Monday + (2 * Day), Cancel);

        var refusal = await Assert.ThrowsAsync<InputException>(() =>
            ledger.Get<LedgerUpdater>().RebuildAsync(Id, "test", cancel: Cancel)
        );

        Assert.Contains($"{Week.Count(sample => IsOn(sample, 1, 2))} fewer samples", refusal.Message);
    }

    [Fact]
    public async Task A_stray_from_before_the_retention_asks_nobody_to_enter_use()
    {
        await using var ledger = await WithAsync(Week, "Retention:Days=7");
        await ledger.Get<RawTelemetry>().ExpireAsync(Id, Cancel);
        var time = Monday - (1000 * Day);
        var stray = new StoredFault
        {
            Machine = Id,
            Motion = "hoist",
            Kind = ArrivalFaultKind.StrayTime,
            From = time,
            To = time,
            SetAside = [time],
        };
        await using var db = ledger.Database();
        db.AddRange(stray, stray.Mark(time, ledger.Clock));
        await db.SaveChangesAsync(Cancel);

        await ledger.RecordAsync([new Sample(time)]);
        await ledger.UpdateAsync();
        Assert.DoesNotContain(db.Set<AuditEntry>(), entry => entry.Action == "ledger.too-late");

        await ledger.RecordAsync([new Sample(Monday + 1)]);
        await ledger.UpdateAsync();
        Assert.Single(db.Set<AuditEntry>(), entry => entry.Action == "ledger.too-late");
    }

    private static DateTimeOffset At(int day) => DateTimeOffset.FromUnixTimeMilliseconds(Monday + (day * Day));

    private static bool IsOn(Sample sample, int from, int to) =>
        sample.Time >= Monday + (from * Day) && sample.Time < Monday + (to * Day);

    private static List<Sample> Shifted(List<Sample> samples, int day, long shiftMs) =>
        samples.ConvertAll(sample =>
            IsOn(sample, day, day + 1) ? sample with { Time = sample.Time + shiftMs } : sample
        );

    private static async Task<TestLedger> WithAsync(List<Sample> samples, params string[] settings)
    {
        var ledger = await OpenAsync(null, settings);
        ledger.Clock.SetUtcNow(At(10));
        await ledger.RecordAsync(samples);
        await ledger.UpdateAsync();
        return ledger;
    }

    private static async Task<long> CorrectAsync(TestLedger ledger, Correction correction, string subject = "")
    {
        var record = await ledger
            .Get<MaintenanceBook>()
            .RecordAsync(Actor.CommandLine, Id, new(subject, correction, Note: "Wrong data"), Cancel);
        await ledger.UpdateAsync();
        return record.Id;
    }

    private static async Task RefuseAsync(TestLedger ledger, List<Sample> samples, bool isDatedByArrival)
    {
        var fault = new StoredFault
        {
            Machine = Id,
            Motion = "hoist",
            Kind = ArrivalFaultKind.Refused,
            From = samples[0].Time,
            To = samples[^1].Time,
            Samples = samples.Count,
            IsDatedByArrival = isDatedByArrival,
        };
        await using var db = ledger.Database();
        db.AddRange(fault, fault.Mark(fault.From, ledger.Clock));
        await db.SaveChangesAsync(Cancel);
        await ledger.UpdateAsync();
    }

    private static async Task<double> GapSecondsAsync(TestLedger ledger) =>
        3600 * (await ledger.ViewAsync()).Life.Motions["hoist"].GapH;

    private static async Task UndoAsync(TestLedger ledger, long record)
    {
        await ledger.Get<MaintenanceBook>().UndoAsync(Actor.CommandLine, record, "A mistake", Cancel);
        await ledger.UpdateAsync();
    }

    private static ValueTask<List<MotionSample>> StoredAsync(TestLedger ledger) =>
        ledger
            .Get<ITelemetryStore>()
            .ReadAsync(Id, ["hoist"], 0, long.MaxValue, Cancel)
            .SelectMany(batch => batch)
            .ToListAsync(Cancel);

    /// <summary>The totals and every day's rows, to the bit.</summary>
    private static async Task<string> StateAsync(TestLedger ledger)
    {
        await using var db = ledger.Database();
        var head = db.Set<LedgerHead>().Single();
        var motions = db.Set<MotionDay>().OrderBy(row => row.Day).ThenBy(row => row.Motion).ToList();
        var parts = db.Set<PartDay>().OrderBy(row => row.Day).ThenBy(row => row.Component).ToList();
        var recentUse = JsonSerializer.Deserialize<SortedDictionary<string, JsonElement>>(head.RecentUse);
        return JsonSerializer.Serialize(
            new
            {
                head.LastSample,
                head.Totals,
                recentUse,
                motions,
                parts,
            }
        );
    }
}
