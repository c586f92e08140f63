using System.IO.Compression;
using CraneMonitor.Life;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Storage.Backup;
using CraneMonitor.Storage.Machines;
using CraneMonitor.Storage.Telemetry;
using Microsoft.Data.Sqlite;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using static CraneMonitor.Storage.Tests.TestStorage;

namespace CraneMonitor.Storage.Tests.Backup;

public sealed class BackupTests(OnDemand<InfluxServer> influx) : IClassFixture<OnDemand<InfluxServer>>, IDisposable
{
    private static readonly MotionSeries[] Series =
    [
        new(
            "crane",
            "hoist",
            [
                .. Enumerable
                    .Range(0, 12_000)
                    .Select(i => new Sample(
                        1_790_000_000_000 + (7L * i),
                        Math.Sqrt(i),
                        1.0 / (i + 1),
                        i % 50,
                        -0.1 * (i + 1),
                        (Switch)(i % 3),
                        Switch.Off,
                        Switch.On
                    )),
            ]
        ),
        new("in-no-file", "bridge", [new(1_000_000_000_000), new(1_790_000_000_000, PositionM: 3)]),
    ];

    private readonly TempFolder _folder = new();

    [Theory]
    [InlineData(false, false)]
    public async Task A_restore_gives_back_every_table_sample_and_file(bool fromInflux, bool toInflux)
    {
        await BackUpAsync(Store(fromInflux));
        var target = Store(toInflux);

        await RestoreAsync(target);

        string[] files = ["inbox.db", "keys/key.xml", "machines/jeřáb.yaml", "monitor.db", "settings.json"];
        Assert.Equal(
            files,
            Directory
                .GetFiles(_folder["new"], "*", SearchOption.AllDirectories)
                .Select(file => Path.GetRelativePath(_folder["new"], file))
                .Where(file => file != "telemetry.db")
                .Order(StringComparer.Ordinal)
        );
        Assert.All(files.Where(file => !file.EndsWith(".db", StringComparison.Ordinal)), file =>
            Assert.Equal(File.ReadAllBytes(_folder["old/" + file]), File.ReadAllBytes(_folder["new/" + file]))
        );
        Assert.Equal(Rows("old/inbox.db"), Rows("new/inbox.db"));
        var (before, after) = (Rows("old/monitor.db"), Rows("new/monitor.db"));
        Assert.Empty(before.Except(after).Select(row => row.Table).Except(["TelemetryHome", "sqlite_sequence"]));
        Assert.Equal(
            ["AuditEntry", "TelemetryMark", "TelemetryMark"],
            after
                .Except(before)
                .Select(row => row.Table)
                .Where(table => table is not ("TelemetryHome" or "sqlite_sequence"))
        );
        await using var restored = await OpenAsync(_folder["new"], target);
        foreach (var series in Series)
        {
            var read = restored
                .GetRequiredService<ITelemetryStore>()
                .ReadAsync(series.Machine, [series.Motion], 0, long.MaxValue, Cancel);
            Assert.Equal(
                series.Samples,
                await read.SelectMany(batch => batch).Select(each => each.Sample).ToListAsync(Cancel)
            );
        }
    }

    [Theory]
    [InlineData(false, true)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    [NeedsServer]
    public async Task A_restore_from_or_into_InfluxDB_gives_back_everything(bool fromInflux, bool toInflux)
    {
        await influx.StartAsync();
        await A_restore_gives_back_every_table_sample_and_file(fromInflux, toInflux);
    }

    [Theory]
    [InlineData("data/settings.json", "changed", "does not match the manifest")]
    [InlineData("data/extra", "added", "does not match the manifest")]
    [InlineData("data/inbox.db", "", "is missing")]
    [InlineData("data/../outside", "x", "leaves the data folder")]
    [InlineData("manifest.json", """{"format":2}""", "newer version")]
    [InlineData("manifest.json", """{"format":1}""", "manifest cannot be read")]
    [InlineData("", "", "is damaged")]
    public async Task A_wrong_zip_is_refused_and_leaves_nothing(string entry, string content, string cause)
    {
        await BackUpAsync([Sqlite]);
        if (entry == "")
        {
            File.WriteAllBytes(_folder["plant.zip"], File.ReadAllBytes(_folder["plant.zip"])[..5000]);
        }
        else
        {
            using var zip = ZipFile.Open(_folder["plant.zip"], ZipArchiveMode.Update);
            zip.GetEntry(entry)?.Delete();
            using var writer = content == "" ? null : new StreamWriter(zip.CreateEntry(entry).Open());
            writer?.Write(content);
        }

        Assert.Contains(cause, (await Assert.ThrowsAsync<InputException>(() => RestoreAsync([]))).Message);
        Assert.Equal(
            ["old", "plant.zip"],
            Directory.GetFileSystemEntries(_folder.Path).Select(Path.GetFileName).Order()
        );
    }

    [Fact]
    [NeedsServer]
    public async Task A_folder_or_an_InfluxDB_database_in_use_is_refused()
    {
        await influx.StartAsync();
        var store = Store(true);
        await BackUpAsync(store);

        Assert.Contains("--merge", (await Assert.ThrowsAsync<InputException>(() => RestoreAsync(store))).Message);
        Assert.False(Directory.Exists(_folder["new"]));
        Assert.Equal(12_002, (await RestoreAsync(store, merge: true)).Samples);
        Assert.Contains("is not empty", (await Assert.ThrowsAsync<InputException>(() => RestoreAsync([]))).Message);
    }

    [Theory]
    [InlineData(false, true)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    [NeedsServer]
    public async Task Once_samples_are_stored_another_store_is_refused(bool firstInflux, bool thenInflux)
    {
        await influx.StartAsync();
        await BackUpAsync(Store(firstInflux));

        await using var services = await OpenAsync(_folder["old"], Store(thenInflux));

        var store = services.GetRequiredService<ITelemetryStore>();
        Assert.Contains(
            "but the settings name",
            (await Assert.ThrowsAsync<InputException>(() => store.WriteAsync(Series, Cancel))).Message
        );
        await Assert.ThrowsAsync<InputException>(async () =>
            await store.ReadAsync("crane", ["hoist"], 0, 1, Cancel).ToListAsync(Cancel)
        );
        await Assert.ThrowsAsync<InputException>(() => store.DeleteAsync("crane", 0, 1, Cancel));
    }

    public void Dispose() => _folder.Dispose();

    private (string, string)[] Store(bool isInflux) =>
        isInflux
            ? [Sqlite, ("Influx:Url", influx.Server.Url), ("Influx:Database", InfluxServer.NewDatabaseName())]
            : [Sqlite];

    private async Task BackUpAsync((string, string)[] store)
    {
        Array.ForEach(["settings.json", "keys/key.xml", "machines/jeřáb.yaml"], file =>
            _folder.Write("old/" + file, $"The text of {file}")
        );
        await using var services = await OpenAsync(_folder["old"], store);
        using var inbox = SqliteFile.Open(
            _folder["old/inbox.db"],
            1,
            "CREATE TABLE messages AS SELECT x'0102' AS payload"
        );
        await services
            .GetRequiredService<MachineCatalog>()
            .SaveAsync("crane", Examples.Yaml("stacker-1250"), "test", Cancel);
        await services.GetRequiredService<TelemetryRecorder>().RecordAsync(Series, Cancel);
        await ActivatorUtilities.CreateInstance<BackupWriter>(services).WriteAsync(_folder["plant.zip"], Cancel);
    }

    private Task<BackupManifest> RestoreAsync((string, string)[] store, bool merge = false) =>
        new BackupRestorer(
            _ => new ConfigurationBuilder().AddInMemoryCollection(store.ToDictionary()).Build(),
            "test",
            merge
        ).RestoreAsync(_folder["plant.zip"], new DataFolder(_folder["new"]), Cancel);

    private List<(string Table, string Values)> Rows(string file)
    {
        using var connection = SqliteFile.Connect(_folder[file]);
        return
        [
            .. Query("SELECT name FROM sqlite_master WHERE type = 'table' ORDER BY name")
                .Append("sqlite_master")
                .SelectMany(table => Query($"SELECT * FROM \"{table}\"").Select(row => (table, row))),
        ];

        List<string> Query(string sql)
        {
            using var command = new SqliteCommand(sql, connection);
            using var reader = command.ExecuteReader();
            return
            [
                .. reader
                    .Cast<System.Data.IDataRecord>()
                    .Select(row =>
                        string.Join(
                            '|',
                            Enumerable
                                .Range(0, row.FieldCount)
                                .Select(i => row[i] is byte[] blob ? Convert.ToHexString(blob) : row[i])
                        )
                    ),
            ];
        }
    }
}
