using CraneMonitor.Life;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Storage.Backup;
using CraneMonitor.Storage.Moving;
using CraneMonitor.Storage.Telemetry;
using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using static CraneMonitor.Storage.Tests.TestStorage;

namespace CraneMonitor.Storage.Tests.Moving;

[NeedsServer]
public sealed class MoveTests(PostgresServer postgres, InfluxServer influx)
    : IClassFixture<PostgresServer>,
        IClassFixture<InfluxServer>,
        IAsyncLifetime
{
    private const long UsedMarkId = 500;

    private static readonly MotionSeries[] Series =
    [
        new(
            "crane",
            "hoist",
            [
                .. Enumerable
                    .Range(0, 21_000)
                    .Select(i => new Sample(1_790_000_000_000 + i, Math.Sqrt(i), BrakeClosed: (Switch)(i % 3))),
            ]
        ),
        new("in-no-file", "bridge", [new(1_790_000_000_000)]),
    ];

    private readonly TempFolder _folder = new();
    private readonly (string, string) _postgres = ("Postgres", postgres.NewDatabase());
    private readonly (string, string)[] _influx =
    [
        ("Influx:Url", influx.Url),
        ("Influx:Database", InfluxServer.NewDatabaseName()),
    ];
    private List<string> _rows;

    private (string, string)[] Both => [_postgres, .. _influx];

    [Fact]
    public async Task Everything_moves_and_the_old_files_still_work_when_put_back()
    {
        var done = await MoveAsync(Both);

        Assert.StartsWith("Moved 21001 samples", done[0]);
        await AssertWholeAsync("plant", Both);
        Assert.Empty(Directory.GetFiles(_folder["plant"], "*.db"));
        Assert.Equal(["Everything is there already."], await MoveAsync(Both));
        Directory.Move(Assert.Single(Directory.GetDirectories(_folder["plant/before-move"])), _folder["back"]);
        await AssertWholeAsync("back", Sqlite);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task One_part_moves_alone_and_the_other_later(bool databaseFirst)
    {
        (string, string)[] first = databaseFirst ? [_postgres] : [Sqlite, .. _influx];

        await MoveAsync(first);
        await AssertWholeAsync("plant", first);
        await MoveAsync(Both);

        await AssertWholeAsync("plant", Both);
    }

    [Fact]
    public async Task A_move_that_failed_among_the_samples_or_the_tables_changes_nothing_and_can_be_run_again()
    {
        await Assert.ThrowsAsync<InputException>(() =>
            MoveAsync(_postgres, ("Influx:Url", $"http://127.0.0.1:{FreePort.Next()}"))
        );
        await RecordAsync(
            "partial",
            [Sqlite, .. _influx],
            Series[0] with
            {
                Samples = [.. Series[0].Samples.Take(5000)],
            }
        );
        await PostgresServer.QueryAsync(
            _postgres.Item2,
            """ALTER TABLE "PartDay" ADD CONSTRAINT broken CHECK (false)"""
        );
        await Assert.ThrowsAnyAsync<System.Data.Common.DbException>(() => MoveAsync(Both));
        await AssertWholeAsync("plant", Sqlite);

        await PostgresServer.QueryAsync(_postgres.Item2, """ALTER TABLE "PartDay" DROP CONSTRAINT broken""");
        await MoveAsync(Both);

        await AssertWholeAsync("plant", Both);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_move_that_was_killed_at_its_commit_must_be_finished(bool hadCommitted)
    {
        await MoveAsync(Both);
        Array.ForEach(Directory.GetFiles(_folder["plant/before-move"], "*", SearchOption.AllDirectories), file =>
            File.Move(file, _folder["plant/" + Path.GetFileName(file)])
        );
        (string, string)[] settings = hadCommitted ? Both : [("Postgres", postgres.NewDatabase()), .. _influx];

        Assert.Contains("is unfinished", await RefusalAsync("plant", Sqlite));
        Assert.Contains("is unfinished", await RefusalAsync("plant", settings));
        await MoveAsync(settings);

        await AssertWholeAsync("plant", settings);
    }

    [Fact]
    public async Task A_running_server_and_servers_that_hold_other_data_are_refused()
    {
        await using (await OpenAsync(_folder["plant"], Sqlite))
        {
            Assert.Contains("Stop it first", await MoveRefusalAsync(Both));
        }

        await RecordAsync("other", Both, Series[0] with { Samples = [Series[0].Samples[9] with { LoadKg = 4 }] });
        Assert.Contains("There is data in the PostgreSQL", await MoveRefusalAsync(_postgres));
        Assert.Contains("not this folder's", await MoveRefusalAsync(_influx));
        Assert.Contains("nothing to move to", await MoveRefusalAsync());
        _folder.Write("plant/simulated.txt", "");
        Assert.Contains("simulated", await MoveRefusalAsync(Both));
        Assert.Contains("simulated", await RefusalAsync("plant", _postgres));
        await AssertWholeAsync("plant", Sqlite);
    }

    [Fact]
    public async Task No_setting_and_no_folder_leads_to_an_empty_or_a_second_plant()
    {
        Assert.Contains("'cranemonitor move'", await RefusalAsync("plant", _postgres));
        await MoveAsync(_postgres);
        await RecordAsync("other", [("Postgres", postgres.ConnectionString("another"))], Series[1]);

        Assert.Contains("Set CRANEMONITOR_POSTGRES", await RefusalAsync("plant", Sqlite));
        Assert.Contains(
            "belongs to another database",
            await RefusalAsync("plant", ("Postgres", postgres.ConnectionString("another")))
        );
        Assert.Contains(
            "belongs to another database",
            await RefusalAsync("plant", ("Postgres", postgres.ConnectionString("mistyped")))
        );
        Assert.Null(
            await PostgresServer.QueryAsync(_postgres.Item2, "SELECT 1 FROM pg_database WHERE datname = 'mistyped'")
        );
        Assert.Contains("'cranemonitor move'", await RefusalAsync("plant", Both));
        Assert.Contains("another data folder", await RefusalAsync("second", _postgres));
        Assert.Contains(
            "another data folder",
            (await Assert.ThrowsAsync<InputException>(() => Mover("second", Both).MoveAsync(null, Cancel))).Message
        );
        await MoveAsync(Both);
        await AssertWholeAsync("second", Both);
    }

    [Fact]
    public async Task A_backup_is_the_same_from_either_database_and_goes_into_either()
    {
        (string, string) copy = ("Postgres", postgres.NewDatabase());
        await MoveAsync(_postgres);
        await using (var services = await OpenAsync(_folder["plant"], _postgres))
        {
            var manifest = await ActivatorUtilities
                .CreateInstance<BackupWriter>(services)
                .WriteAsync(_folder["plant.zip"], Cancel);
            Assert.Equal(["data/monitor.db", "samples.bin"], manifest.Entries.Keys);
        }

        Assert.Contains(
            "There is data in the PostgreSQL",
            (await Assert.ThrowsAsync<InputException>(() => RestoreAsync("refused", _postgres))).Message
        );
        await RestoreAsync("embedded", Sqlite);
        await RestoreAsync("copy", copy);

        Assert.False(Directory.Exists(_folder["refused"]));
        Assert.Equal(
            ["postgres.json", "telemetry.db"],
            Directory.GetFileSystemEntries(_folder["copy"]).Select(Path.GetFileName).Order()
        );
        await AssertWholeAsync("embedded", Sqlite);
        await AssertWholeAsync("copy", copy);
        Assert.Contains("belongs to another database", await RefusalAsync("copy", _postgres));
    }

    public async ValueTask InitializeAsync()
    {
        await using var services = await OpenAsync(_folder["plant"], Sqlite);
        await using var db = services.Database();
        EveryTable.Fill(db);
        await services.GetRequiredService<TelemetryRecorder>().RecordAsync(Series, Cancel);
        db.Add(
            new TelemetryMark
            {
                Id = UsedMarkId,
                Machine = "",
                Motion = "",
                From = 0,
                To = 0,
                At = 0,
            }
        );
        await db.SaveChangesAsync(Cancel);
        await db.Set<TelemetryMark>().Where(mark => mark.Id == UsedMarkId).ExecuteDeleteAsync(Cancel);
        _rows = EveryTable.Rows(db);
        SqliteConnection.ClearPool((SqliteConnection)db.Database.GetDbConnection());
    }

    public ValueTask DisposeAsync()
    {
        _folder.Dispose();
        return default;
    }

    private static IConfiguration Configuration((string, string)[] settings) =>
        new ConfigurationBuilder().AddInMemoryCollection(settings.ToDictionary()).Build();

    private InstallationMover Mover(string folder, (string, string)[] settings) =>
        new(new DataFolder(_folder[folder]), Configuration(settings), "test", TimeProvider.System);

    private Task<List<string>> MoveAsync(params (string, string)[] settings) =>
        Mover("plant", settings).MoveAsync(null, Cancel);

    private async Task<string> MoveRefusalAsync(params (string, string)[] settings) =>
        (await Assert.ThrowsAsync<InputException>(() => MoveAsync(settings))).Message;

    private Task<BackupManifest> RestoreAsync(string folder, params (string, string)[] settings) =>
        new BackupRestorer(_ => Configuration(settings), "test").RestoreAsync(
            _folder["plant.zip"],
            new DataFolder(_folder[folder]),
            Cancel
        );

    // What a server does as it starts.
    private async Task<string> RefusalAsync(string folder, params (string, string)[] settings)
    {
        await using var services = new ServiceCollection()
            .AddStorage(new DataFolder(_folder[folder]), Configuration(settings))
            .BuildServiceProvider();
        return (
            await Assert.ThrowsAsync<InputException>(async () =>
            {
                await services.OpenStorageAsync(Cancel);
                await services.GetRequiredService<GuardedStore>().CheckAsync(Cancel);
            })
        ).Message;
    }

    private async Task RecordAsync(string folder, (string, string)[] settings, MotionSeries series)
    {
        await using var services = await OpenAsync(_folder[folder], settings);
        await services.GetRequiredService<TelemetryRecorder>().RecordAsync([series], Cancel);
    }

    private async Task AssertWholeAsync(string folder, params (string, string)[] settings)
    {
        await using var services = await OpenAsync(_folder[folder], settings);
        await using var db = services.Database();
        var rows = EveryTable.Rows(db);
        Assert.Empty(_rows.Except(rows));
        Assert.Empty(rows.Except(_rows).Select(row => row.Split(':')[0]).Except(["AuditEntry", "TelemetryMark"]));
        foreach (var series in Series)
        {
            var read = services
                .GetRequiredService<ITelemetryStore>()
                .ReadAsync(series.Machine, [series.Motion], 0, long.MaxValue, Cancel);
            Assert.True(
                series.Samples.SequenceEqual(
                    await read.SelectMany(batch => batch).Select(each => each.Sample).ToListAsync(Cancel)
                )
            );
        }

        var mark = db.Add(
            new TelemetryMark
            {
                Machine = "",
                Motion = "",
                From = 0,
                To = 0,
                At = 0,
            }
        ).Entity;
        await db.SaveChangesAsync(Cancel);
        Assert.True(mark.Id > UsedMarkId);
        if (db.Database.GetDbConnection() is SqliteConnection pooled)
        {
            SqliteConnection.ClearPool(pooled);
        }
    }
}
