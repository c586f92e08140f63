using CraneMonitor.Ledger.Jobs;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Storage.Telemetry;
using static CraneMonitor.Ledger.Tests.TestLedger;

namespace CraneMonitor.Ledger.Tests;

/// <summary>On the data folders that tests/wrongly-expired/README.md describes.</summary>
public class FloorRepairTests
{
    private const int SamplesADay = 301;
    private const int LiftsADay = 5;
    private static readonly DateTimeOffset Upgraded = new(2026, 12, 21, 10, 0, 0, TimeSpan.Zero);
    private static readonly CancellationToken Cancel = CancellationToken.None;

    [Theory]
    [InlineData("marked", 4)]
    [InlineData("lost", 5)]
    public async Task Samples_that_are_still_there_count_again_and_retention_spares_them(string folder, int days)
    {
        await using var ledger = await OpenAsync(folder);

        await ledger.Get<RawTelemetry>().ExpireAsync(Id, Cancel);
        await ledger.UpdateAsync();
        await ledger.Get<LedgerUpdater>().RebuildAsync(Id, "eva", cancel: Cancel);

        Assert.Equal(days * SamplesADay, (await ledger.StoredTimesAsync()).Count);
        Assert.Equal(days * LiftsADay, (await ledger.ViewAsync()).Totals.Motions[0].Lifts);
        Assert.EndsWith(
            "They are still there, and count again.",
            Assert.Single(ledger.Audited(FloorRepair.Action)).Detail
        );
        Assert.DoesNotContain("had expired", (await ledger.PartAsync("hoist/rope")).Reason);
    }

    [Fact]
    public async Task Where_the_samples_were_deleted_the_figures_stand_and_the_audit_trail_says_so()
    {
        await using var ledger = await OpenAsync("marked-deleted");

        await ledger.UpdateAsync();

        Assert.Equal(4 * LiftsADay, (await ledger.ViewAsync()).Totals.Motions[0].Lifts);
        Assert.EndsWith("so those days stand as they are.", Assert.Single(ledger.Audited(FloorRepair.Action)).Detail);
    }

    [Fact]
    public async Task Where_only_the_first_day_is_gone_the_later_ones_count_again()
    {
        await using var ledger = await OpenAsync("marked");
        await ledger.Get<ITelemetryStore>().DeleteAsync(Id, 0, Upgraded.AddDays(-6).ToUnixTimeMilliseconds(), Cancel);

        await ledger.UpdateAsync();

        Assert.Equal(4 * LiftsADay, (await ledger.ViewAsync()).Totals.Motions[0].Lifts);
        Assert.Contains("Those from 2026-12-16 00:00:00Z on", Assert.Single(ledger.Audited(FloorRepair.Action)).Detail);
    }

    [Fact]
    public async Task Use_that_is_lost_with_its_samples_is_named_and_its_part_is_not_ok()
    {
        await using var ledger = await OpenAsync("lost-deleted");

        await ledger.UpdateAsync();

        // Three closed days of the four whose use 0.1.0 showed as 0.068 %.
        Assert.Contains("hoist/rope 0.051", Assert.Single(ledger.Audited(FloorRepair.Action)).Detail);
        Assert.Equal(Status.Unknown, (await ledger.PartAsync("hoist/rope")).Status);
    }

    private static async Task<TestLedger> OpenAsync(string folder)
    {
        var ledger = await UnpackAsync(Path.Combine(Repository.Root, "tests", "wrongly-expired", folder + ".zip"));
        ledger.Clock.SetUtcNow(Upgraded);
        await ledger.ReopenAsync("Retention:Days=7");
        return ledger;
    }
}
