using System.Diagnostics;
using System.Text;
using CraneMonitor.Ingest.Messages;
using CraneMonitor.Storage;
using CraneMonitor.Storage.Audit;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Machines;
using CraneMonitor.Storage.Telemetry;
using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;
using static CraneMonitor.Ingest.Tests.TestPlant;

namespace CraneMonitor.Ingest.Tests.Messages;

public class OutageTests
{
    [Fact]
    public async Task A_full_inbox_takes_nothing_says_so_and_opens_again()
    {
        await using var plant = new TestPlant(("Limits:InboxMiB", "1"));
        await plant.StartAsync();
        using (plant.BreakTable("telemetry.db", "chunks"))
        {
            await AppendAsync(plant, Topic, 0, 1, padding: 1 << 20);
            await Assert.ThrowsAsync<IOException>(() => AppendAsync(plant, Topic, 1, 1));
            Assert.Contains("Limits:InboxMiB", plant.Status.Inbox.Problem);
        }

        await Eventually.True(() => plant.Status.Inbox.Problem is null);
        await AppendAsync(plant, Topic, 1, 1);
        await plant.DrainAsync();
        Assert.Equal(Loads(0, 2), await plant.StoredAsync());
        Assert.Equal(0, plant.Status.WaitingBytes);
    }

    [Fact]
    public async Task A_full_disk_takes_nothing_says_so_and_heals()
    {
        await using var plant = new TestPlant();
        Assert.SkipUnless(
            Run("mount", "-t", "tmpfs", "-o", "size=8m", "tmpfs", plant.Folder.Path),
            "This account may not mount a tmpfs."
        );
        try
        {
            await plant.StartAsync();
            await AppendAsync(plant, Topic, 0, 100);
            Assert.Throws<IOException>(() =>
            {
                using var filler = File.Create(plant.Folder["filler"]);
                filler.Write(new byte[8 << 20]);
            });

            await Assert.ThrowsAsync<SqliteException>(() => AppendAsync(plant, Topic, 100, 1, padding: 1 << 20));
            Assert.Contains("disk is full", plant.Status.Inbox.Problem);
            File.Delete(plant.Folder["filler"]);
            await AppendAsync(plant, Topic, 100, 100);
            await plant.DrainAsync();

            Assert.Equal(Loads(0, 200), await plant.StoredAsync());
            await Eventually.True(() => (plant.Status.Inbox.Problem ?? plant.Status.Store.Problem) is null);
        }
        finally
        {
            await plant.StopAsync();
            Run("umount", "--lazy", plant.Folder.Path);
        }
    }

    [Fact]
    public async Task Samples_wait_while_the_database_is_locked()
    {
        await using var plant = new TestPlant();
        await plant.StartAsync();
        using (var other = SqliteFile.Connect(plant.Folder["monitor.db"]))
        using (other.BeginTransaction())
        {
            await plant.PublishAsync(Topic, LoadMessages(0, 50));
            Assert.Equal(50, plant.Status.Waiting);
        }

        await plant.DrainAsync();
        Assert.Equal(Loads(0, 50), await plant.StoredAsync());
    }

    [Fact]
    public async Task A_damaged_chunk_holds_up_no_message_and_its_loss_is_named()
    {
        await using var plant = new TestPlant();
        await plant.StartAsync();
        await plant.Get<MachineCatalog>().SaveAsync("bad", Yaml, "test", Cancel);
        await plant
            .Get<TelemetryRecorder>()
            .RecordAsync([new("bad", "hoist", [.. Loads(0, 1), .. Loads(6, 1)])], Cancel);
        using (var connection = SqliteFile.Connect(plant.Folder["telemetry.db"]))
        {
            using var harm = new SqliteStatement(connection, "UPDATE chunks SET data = x'FFFFFFFF'");
            harm.Step();
        }

        await AppendAsync(plant, "cranes/bad/hoist", 1, 5);
        await AppendAsync(plant, Topic, 0, 5);

        await Eventually.True(async () => (await plant.StoredAsync()).Count == 5 && plant.Status.Waiting == 0);
        Assert.Equal(Loads(1, 5), await plant.StoredAsync("bad"));
        Assert.Equal(0, await plant.Quarantine.CountAsync("bad", Cancel));
        await using var db = await plant.Get<IDbContextFactory<MonitorDb>>().CreateDbContextAsync(Cancel);
        Assert.Equal(
            "bad",
            Assert.Single(db.Set<AuditEntry>(), entry => entry.Action == DamageLog.DamageAction).Subject
        );
    }

    [Theory]
    [InlineData(
        5,
        "CREATE TRIGGER broken BEFORE INSERT ON chunks WHEN NEW.series = 1 BEGIN SELECT RAISE(ABORT, 'no'); END",
        "DROP TRIGGER broken"
    )]
    [InlineData(
        10_050,
        "CREATE TRIGGER broken BEFORE INSERT ON chunks WHEN NEW.series = 1 BEGIN SELECT RAISE(ABORT, 'no'); END",
        "DROP TRIGGER broken"
    )]
    public async Task One_machine_that_cannot_be_stored_holds_up_no_other_and_catches_up_by_itself(
        int count,
        string harm,
        string mend
    )
    {
        await using var plant = new TestPlant();
        await plant.StartAsync();
        await plant.Get<MachineCatalog>().SaveAsync("bad", Yaml, "test", Cancel);
        await plant
            .Get<TelemetryRecorder>()
            .RecordAsync([new("bad", "hoist", [.. Loads(0, 1), .. Loads(count + 1, 1)])], Cancel);
        Execute(harm);

        await AppendAsync(plant, "cranes/bad/hoist", 1, count);
        await AppendAsync(plant, Topic, 0, 5);
        await Eventually.True(async () => (await plant.StoredAsync()).Count == 5 && plant.Status.Waiting == 0);
        Assert.Equal(count, await plant.Quarantine.CountAsync("bad", Cancel));

        Execute(mend);
        await Eventually.True(async () =>
        {
            plant.Clock.Advance(TimeSpan.FromMinutes(1));
            return await plant.Quarantine.CountAsync(cancel: Cancel) == 0;
        });
        Assert.Equal(Loads(0, count + 2), await plant.StoredAsync("bad"));

        void Execute(string sql)
        {
            using var connection = SqliteFile.Connect(plant.Folder["telemetry.db"]);
            using var command = new SqliteCommand(sql, connection);
            command.ExecuteNonQuery();
        }
    }

    [Theory]
    [InlineData("Limits:QuarantineMessages", "10", 0)]
    [InlineData("Limits:QuarantineMiB", "1", 100_000)]
    public async Task A_full_quarantine_drops_the_floods_oldest_and_counts_them(
        string setting,
        string limit,
        int padding
    )
    {
        await using var plant = new TestPlant((setting, limit));
        await plant.StartAsync();

        await AppendAsync(plant, "cranes/quiet/hoist", 0, 1);
        await AppendAsync(plant, "cranes/flood/hoist", 0, 50, padding);
        await AppendAsync(plant, Topic, 0, 5);
        await plant.DrainAsync();

        var kept = await plant.Quarantine.ListAsync("flood", cancel: Cancel);
        Assert.InRange(kept.Count, 5, 10);
        Assert.Equal(
            (50 - kept.Count, 1),
            (
                (int)(await plant.Quarantine.LossAsync(Cancel)).Messages,
                await plant.Quarantine.CountAsync("quiet", Cancel)
            )
        );
        Assert.Equal(
            LoadMessages(49, 1).Single(),
            Encoding.UTF8.GetString(await plant.Quarantine.PayloadAsync(kept[0].Id, Cancel)).TrimEnd()
        );
        Assert.Equal(Loads(0, 5), await plant.StoredAsync());
    }

    private static Task AppendAsync(TestPlant plant, string topic, int from, int count, int padding = 0) =>
        Task.WhenAll(
            LoadMessages(from, count)
                .Select(json =>
                    plant
                        .Get<Inbox>()
                        .AppendAsync(new Message(Start, topic, "", Encoding.UTF8.GetBytes(json.PadRight(padding))))
                )
        );

    private static bool Run(string program, params string[] arguments)
    {
        using var process = Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardError = true });
        process.WaitForExit();
        return process.ExitCode == 0;
    }
}
