using CraneMonitor.Ledger.Jobs;
using CraneMonitor.Ledger.Maintenance;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Storage.Telemetry;
using static CraneMonitor.Ledger.Tests.TestLedger;

namespace CraneMonitor.Ledger.Tests;

/// <summary>The hoist has a refusal every two minutes, three times as many as are usually read.</summary>
public class RefusalFloodTests
{
    private const int Refusals = 3 * FaultReader.RecentRefusals;
    private const long Monday = MotionScript.Monday;
    private const long ApartMs = 120_000;
    private const long End = Monday + ((Refusals + 1) * ApartMs);
    private static readonly CancellationToken Cancel = CancellationToken.None;

    [Fact]
    public async Task Only_the_latest_are_read_for_a_live_run_and_each_is_a_gap_in_a_replay()
    {
        await using var ledger = await OpenAsync();
        await ledger.RecordAsync(Heartbeats(Monday - Day, End));
        await ledger.UpdateAsync();
        await FloodAsync(ledger);

        // Each lies in the 10 s between two heartbeats.
        Assert.Equal(Refusals * 10, await GapSecondsAsync(ledger), 1e-3);
        await ledger.Get<LedgerUpdater>().RebuildAsync(Id, "test", cancel: Cancel);
        Assert.Equal(Refusals * 10, await GapSecondsAsync(ledger), 1e-3);

        var read = (await ledger.ViewAsync()).History.ArrivalFaults;
        Assert.Equal(FaultReader.RecentRefusals, read.Count);
        Assert.Equal(End - ApartMs + 1000, read[^1].From);
        await ledger.RecordAsync([new Sample(End + 10_000)]);
        Assert.InRange((await ledger.UpdateAsync()).SamplesRead, 1, 3);
    }

    [Fact]
    public async Task A_motion_that_comes_back_after_it_was_switched_off_is_missed_from_its_first_refusal()
    {
        await using var ledger = await OpenAsync();
        await ledger.RecordAsync([new Sample(Monday, Powered: Switch.Off)]);
        await ledger.UpdateAsync();
        await FloodAsync(ledger);

        // Another motion takes the checkpoints past all the refusals.
        await ledger.RecordAsync(Heartbeats(Monday, End), Examples.Stacker.Motions[1].Id);
        await ledger.UpdateAsync();
        await ledger.RecordAsync([new Sample(End + 10_000)]);
        await ledger.UpdateAsync();

        var hoist = (await ledger.ViewAsync()).Totals.FindMotion("hoist");
        var firstRefused = Monday + ApartMs + 1000;
        Assert.Equal((End + 10_000 - firstRefused) / 1000.0, hoist.Coverage.GapSeconds, 1e-3);
    }

    private static IEnumerable<Sample> Heartbeats(long from, long to) =>
        Enumerable.Range(0, (int)((to - from) / 10_000) + 1).Select(index => new Sample(from + (index * 10_000L)));

    private static async Task FloodAsync(TestLedger ledger)
    {
        var faults = Enumerable
            .Range(1, Refusals)
            .Select(index => new StoredFault
            {
                Machine = Id,
                Motion = "hoist",
                Kind = ArrivalFaultKind.Refused,
                From = Monday + (index * ApartMs) + 1000,
                To = Monday + (index * ApartMs) + 2000,
                Samples = 1,
            })
            .ToList();
        await using var db = ledger.Database();
        db.AddRange(faults);
        db.Add(faults[0].Mark(faults[0].From, ledger.Clock));
        await db.SaveChangesAsync(Cancel);
        await ledger.UpdateAsync();
    }

    private static async Task<double> GapSecondsAsync(TestLedger ledger) =>
        (await ledger.ViewAsync()).Totals.FindMotion("hoist").Coverage.GapSeconds;
}
