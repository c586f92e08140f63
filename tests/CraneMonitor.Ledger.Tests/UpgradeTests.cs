using CraneMonitor.Ledger.Jobs;
using CraneMonitor.Life;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Storage.Audit;
using CraneMonitor.Storage.Ledger;
using CraneMonitor.Storage.Telemetry;

namespace CraneMonitor.Ledger.Tests;

/// <summary>On the data folder that tests/earlier-method/README.md describes.</summary>
public class UpgradeTests
{
    // A day has 200 s of running with the load, and 200 s empty. The block weighs 150 kg.
    private static readonly double OldDay = 200 * (Math.Pow(4950.0 / 8150, 3) + Math.Pow(150.0 / 8150, 3));
    private static readonly double TrueDay = 200 * (Math.Pow(6150.0 / 8150, 3) + Math.Pow(150.0 / 8150, 3));
    private static readonly CancellationToken Cancel = CancellationToken.None;

    [Fact]
    public async Task An_old_ledger_is_not_ok_until_it_has_been_rebuilt_once()
    {
        await using var ledger = await OpenAsync();
        var old = await ledger.ViewAsync();
        Assert.Equal(Status.Unknown, old.Life.Status);
        Near.Equal(4 * OldDay, old.Totals.Motions[0].FullLoadSeconds, 0.01);

        await ledger.Get<LedgerUpdater>().UpgradeAsync(null, Cancel);

        Assert.False((await ledger.UpdateAsync()).Committed);
        var entry = Assert.Single(Rebuilds(ledger));
        Assert.StartsWith("The rules of counting changed from method 1 to 2.", entry.Detail);
        Assert.Contains("hoist/rope", entry.Detail);
        Assert.Contains("hoist full-load hours", entry.Detail);
        Near.Equal(4 * TrueDay, (await ledger.ViewAsync()).Totals.Motions[0].FullLoadSeconds, 0.05);
    }

    [Theory]
    [InlineData(0, 2)]
    [InlineData(1, 2)]
    public async Task Days_whose_samples_are_gone_stand_and_the_later_ones_are_rebuilt(int firstGone, int firstKept)
    {
        await using var ledger = await OpenAsync();
        var before = FullLoadByDay(ledger);
        await DeleteDaysAsync(ledger, firstGone, firstKept);

        await ledger.UpdateAsync();

        var view = await ledger.ViewAsync();
        Assert.Equal(before[..firstKept], FullLoadByDay(ledger)[..firstKept]);
        Assert.Equal((20, 2564), (view.Totals.Motions[0].Lifts, view.Totals.Motions[0].Samples));

        var lastDay = view.Totals.Motions[0].FullLoadSeconds - FullLoadByDay(ledger)[^1];
        Near.Equal(TrueDay, lastDay, 0.01);
        Assert.Contains("stand as they were", Assert.Single(Rebuilds(ledger)).Detail);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    public async Task With_its_last_samples_gone_a_ledger_stands_whole_and_does_not_fail(int firstGone)
    {
        await using var ledger = await OpenAsync();
        await DeleteDaysAsync(ledger, firstGone, 4);

        await ledger.UpdateAsync();

        Assert.False((await ledger.UpdateAsync()).Committed);
        Near.Equal(4 * OldDay, (await ledger.ViewAsync()).Totals.Motions[0].FullLoadSeconds, 0.01);
        Assert.Contains("stand as they were", Assert.Single(Rebuilds(ledger)).Detail);
    }

    [Fact]
    public async Task A_rebuild_that_somebody_asks_for_still_refuses_a_loss()
    {
        await using var ledger = await OpenAsync();
        await DeleteDaysAsync(ledger, 1, 2);

        var refusal = await Assert.ThrowsAsync<InputException>(() =>
            ledger.Get<LedgerUpdater>().RebuildAsync(TestLedger.Id, "test", cancel: Cancel)
        );

        Assert.Contains("641 fewer samples", refusal.Message);
    }

    [Fact]
    public async Task A_command_in_another_zone_leaves_the_ledger_to_the_server()
    {
        await using var ledger = await OpenAsync();
        await ledger.ReopenAsync("Plant:Zone=Europe/Prague");

        await ledger.Get<LedgerUpdater>().UpgradeAsync(null, Cancel);

        Assert.Empty(Rebuilds(ledger));
        Assert.Contains("The rules of counting have changed", (await ledger.PartAsync("hoist/rope")).Reason);
    }

    private static Task<TestLedger> OpenAsync() =>
        TestLedger.UnpackAsync(Path.Combine(Repository.Root, "tests", "earlier-method", "folder.zip"));

    private static Task DeleteDaysAsync(TestLedger ledger, int from, int to) =>
        ledger
            .Get<ITelemetryStore>()
            .DeleteAsync(
                TestLedger.Id,
                MotionScript.Monday + (from * TestLedger.Day),
                MotionScript.Monday + (to * TestLedger.Day),
                Cancel
            );

    private static List<double> FullLoadByDay(TestLedger ledger)
    {
        using var db = ledger.Database();
        return [.. db.Set<MotionDay>().OrderBy(row => row.Day).Select(row => row.FullLoadSeconds)];
    }

    private static List<AuditEntry> Rebuilds(TestLedger ledger)
    {
        using var db = ledger.Database();
        return [.. db.Set<AuditEntry>().Where(entry => entry.Action == "ledger.rebuild")];
    }
}
