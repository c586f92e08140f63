using CraneMonitor.Ingest.Logs;
using CraneMonitor.Life;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Storage.Alerts;
using CraneMonitor.Storage.Audit;
using CraneMonitor.Storage.Ledger;
using static CraneMonitor.Imports.Tests.ImportRig;

namespace CraneMonitor.Imports.Tests;

public class ImportTests
{
    [Fact]
    public async Task The_same_log_saved_another_way_changes_nothing()
    {
        await using var rig = await OpenAsync();
        const string Log = "ts,hoist.load_kg\n2026-09-21T10:00:00Z,1001\n2026-09-21T10:00:01Z,475.5\n";
        Assert.Equal(2, (await rig.ImportAsync(Log, dryRun: true)).Added);
        Assert.Empty(await rig.StoredAsync());
        await rig.ImportAsync(Log);

        var again = await rig.ImportAsync(
            "Time;Load [t]\n21.9.2026 12:00:01;0,4755\n21.9.2026 12:00:00;1,001\n",
            new() { Maps = ["hoist.load_kg=Load"], Zone = LogFlags.Zone("Europe/Prague") }
        );
        var moved = await rig.ImportAsync(Log, new() { Shift = TimeSpan.FromHours(1) }, dryRun: true);

        Assert.Equal(
            (null, "All 2 samples of this log are stored already. Nothing was changed."),
            (again.Id, again.Sentence)
        );
        Assert.Contains(
            "Import 1 has the same values at other times",
            Assert.Single(moved.Log.Warnings),
            StringComparison.Ordinal
        );
    }

    // The clock stands at 2026-10-21 14:13:20 UTC.
    [Theory]
    [InlineData("2026-10-01T10:00:00Z", "2026-10-01T10:00:01Z,heavy", ":3:")]
    [InlineData("2026-10-31T10:00:00Z", "2026-10-31T10:00:01Z,5", "--shift=-10d")]
    [InlineData("1999-10-21T10:00:00Z", "1999-10-21T10:00:01Z,5", "--shift=9862d")]
    [InlineData("0", "1,5", "--shift=20747d")]
    [InlineData("2026-10-01T10:00:00Z", "2103-10-01T10:00:01Z,5", "no shift can mend it")]
    public async Task A_wrong_log_stores_nothing(string first, string second, string cause)
    {
        await using var rig = await OpenAsync();
        var log = $"ts,hoist.load_kg\n{first},5\n{second}\n";

        Assert.Contains(
            cause,
            (await Assert.ThrowsAnyAsync<InputException>(() => rig.ImportAsync(log))).Message,
            StringComparison.Ordinal
        );

        Assert.Empty(await rig.StoredAsync());
        if (cause.Split('=') is [_, var shift])
        {
            Assert.Equal(2, (await rig.ImportAsync(log, new() { Shift = LogFlags.Shift(shift) })).Added);
        }
    }

    [Fact]
    public async Task Days_whose_raw_samples_have_expired_take_no_import_and_no_undo()
    {
        await using var rig = await OpenAsync();
        await rig.ImportAsync([new(Start, 1, PositionM: 1), new(Start + 172_800_000, 1, PositionM: 1)]);
        await using var db = rig.Database();
        db.Set<LedgerHead>().Single().RawFrom = db.Set<PassCheckpoint>()
            .Where(checkpoint => checkpoint.Time > Start)
            .Min(checkpoint => checkpoint.Time);
        await db.SaveChangesAsync(TestContext.Current.CancellationToken);

        Assert.Contains(
            "expired",
            (
                await Assert.ThrowsAsync<InputException>(() => rig.ImportAsync([new(Start + 1, 2, PositionM: 2)]))
            ).Message,
            StringComparison.Ordinal
        );
        Assert.Contains(
            "no longer be undone",
            (await Assert.ThrowsAsync<InputException>(() => rig.UndoAsync(1))).Message,
            StringComparison.Ordinal
        );
        Assert.Equal(2, (await rig.StoredAsync()).Count);
    }

    [Fact]
    public async Task An_old_overload_is_listed_as_late_and_both_steps_are_audited()
    {
        await using var rig = await OpenAsync();
        await rig.ImportAsync(
            Enumerable
                .Range(0, 60)
                .Select(second => new Sample(Start + (1000 * second), second is > 10 and < 40 ? 4500 : 0, PositionM: 1))
        );
        await rig.UndoAsync(1);

        await using var db = rig.Database();
        Assert.True(db.Set<Alert>().Single(alert => alert.Rule == "overload").Late);
        Assert.Equal(
            ["import.add", "import.undo"],
            db.Set<AuditEntry>()
                .OrderBy(entry => entry.Id)
                .Select(entry => entry.Action)
                .ToList()
                .FindAll(action => action.StartsWith("import", StringComparison.Ordinal))
        );
    }
}
