using CraneMonitor.Life;
using CraneMonitor.Storage.Telemetry;
using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using static CraneMonitor.Storage.Tests.TestStorage;

namespace CraneMonitor.Storage.Tests;

public sealed class StorageSetupTests : IDisposable
{
    private readonly TempFolder _folder = new();

    [Fact]
    public async Task The_migrations_match_the_model_and_the_file_is_durable()
    {
        await using var services = await OpenAsync(_folder["new/data; folder"], Sqlite);
        await using var db = services.Database();

        Assert.False(db.Database.HasPendingModelChanges(), "Add a migration with dotnet ef.");
        Assert.Equal(["wal"], db.Database.SqlQueryRaw<string>("PRAGMA journal_mode").AsEnumerable());
        Assert.Equal([2], db.Database.SqlQueryRaw<int>("PRAGMA synchronous").AsEnumerable());
    }

    [Fact]
    public async Task Recording_marks_each_motions_range_for_another_process_and_never_reuses_an_id()
    {
        var opened = await Task.WhenAll(
            Task.Run(() => OpenAsync(_folder.Path)),
            Task.Run(() => OpenAsync(_folder.Path))
        );
        await using var server = opened[0];
        await using var beside = opened[1];
        await using var db = beside.Database();
        var recorder = server.GetRequiredService<TelemetryRecorder>();

        await recorder.RecordAsync([new("a", "hoist", [new(7), new(9), new(5)]), new("a", "bridge", [])], Cancel);
        var mark = Assert.Single(db.Set<TelemetryMark>());
        await db.Set<TelemetryMark>().ExecuteDeleteAsync(Cancel);
        await recorder.RecordAsync([new("a", "hoist", [new(10)])], Cancel);

        Assert.Equal(("a", "hoist", 5, 9), (mark.Machine, mark.Motion, mark.From, mark.To));
        Assert.True(Assert.Single(db.Set<TelemetryMark>()).Id > mark.Id);
        Assert.Equal(
            4,
            (
                await beside
                    .GetRequiredService<ITelemetryStore>()
                    .ReadAsync("a", ["hoist"], 0, 11, Cancel)
                    .SingleAsync(Cancel)
            ).Length
        );
    }

    [Theory]
    [InlineData(
        "monitor.db",
        "CREATE TABLE __EFMigrationsHistory (MigrationId, ProductVersion); INSERT INTO __EFMigrationsHistory VALUES ('29990101000000_Later', '99')"
    )]
    [InlineData("telemetry.db", "PRAGMA user_version = 99")]
    public async Task Data_from_a_newer_version_is_refused_untouched(string file, string sql)
    {
        Execute(file, sql);
        var before = File.ReadAllBytes(_folder[file]);

        var refusal = await Assert.ThrowsAsync<InputException>(() => OpenAsync(_folder.Path, Sqlite));

        Assert.Contains($"{file} was written by a newer version", refusal.Message);
        Assert.Equal(
            [_folder[file], _folder["use.lock"]],
            Directory.GetFiles(_folder.Path).Order(StringComparer.Ordinal)
        );
        Assert.Equal(before, File.ReadAllBytes(_folder[file]));
    }

    [Theory]
    [InlineData("monitor.db")]
    [InlineData("telemetry.db")]
    public async Task A_file_that_is_no_database_is_named(string file)
    {
        _folder.Write(file, new string('x', 5000));

        Assert.Contains(
            $"{file} cannot be used",
            (await Assert.ThrowsAsync<InputException>(() => OpenAsync(_folder.Path, Sqlite))).Message
        );
    }

    [Fact]
    public async Task A_start_that_was_killed_while_migrating_does_not_block_the_next()
    {
        Execute(
            "monitor.db",
            "CREATE TABLE __EFMigrationsLock (Id INTEGER PRIMARY KEY, Timestamp TEXT); INSERT INTO __EFMigrationsLock VALUES (1, '2026-01-01')"
        );

        await using var services = await OpenAsync(_folder.Path, Sqlite).WaitAsync(Eventually.Deadline, Cancel);
        await using var db = services.Database();

        Assert.Empty(await db.Database.GetPendingMigrationsAsync(Cancel));
    }

    [Theory]
    [InlineData("Influx:Url", "localhost:8086", "http://localhost:8086")]
    [InlineData("Influx:Ulr", "x", "Did you mean 'Url'?")]
    [InlineData("Influx", "x", "Influx:Url")]
    public async Task A_wrong_setting_is_named_and_never_means_the_embedded_store(
        string key,
        string value,
        string remedy
    )
    {
        Assert.Contains(
            remedy,
            (await Assert.ThrowsAsync<InputException>(() => OpenAsync(_folder.Path, (key, value)))).Message
        );
        Assert.False(File.Exists(_folder["telemetry.db"]));
    }

    public void Dispose() => _folder.Dispose();

    private void Execute(string file, string sql)
    {
        using var connection = SqliteFile.Connect(_folder[file]);
        using var command = new SqliteCommand(sql, connection);
        command.ExecuteNonQuery();
    }
}
