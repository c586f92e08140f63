using CraneMonitor.Life;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Storage.Backup;
using CraneMonitor.Storage.Machines;
using CraneMonitor.Storage.Telemetry;
using CraneMonitor.Storage.Telemetry.Embedded;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using static CraneMonitor.Storage.Tests.TestStorage;

namespace CraneMonitor.Storage.Tests.Telemetry;

/// <summary>Harms a real file, and then asks that each sample is either as it was or in a named loss.</summary>
public sealed class DamageTests : IAsyncLifetime
{
    private const int Page = 4096;
    private const string Machine = "crane";
    private const string Yaml = """
        motions:
          hoist: { rated_load: 1000 kg, speed: 0.1 m/s, group: M1 }
          aux-hoist: { rated_load: 500 kg, speed: 0.1 m/s, group: M1 }
        """;

    private static readonly Dictionary<string, Sample[]> Written = new()
    {
        ["hoist"] = SensorData.Hoist(30_000),
        ["aux-hoist"] = SensorData.Hoist(2_400),
    };

    private readonly TempFolder _folder = new();
    private byte[] _sound;

    private string StoreFile => _folder["data/telemetry.db"];

    public async ValueTask InitializeAsync()
    {
        await using (var services = await OpenAsync(_folder["data"], Sqlite))
        {
            await services.GetRequiredService<MachineCatalog>().SaveAsync(Machine, Yaml, "test", cancel: Cancel);
            var recorder = services.GetRequiredService<TelemetryRecorder>();
            await recorder.RecordAsync([new(Machine, "hoist", Written["hoist"])], Cancel);
        }

        // So many small chunks give the table and the index a second level.
        using (var table = new ChunkTable(SqliteFile.Connect(StoreFile)))
        using (var transaction = table.BeginTransaction())
        {
            var series = table.AddSeries(new(Machine, "aux-hoist"));
            Array.ForEach([.. Written["aux-hoist"].Chunk(8)], samples => table.Insert(series, [.. samples]));
            transaction.Commit();
        }

        _sound = await File.ReadAllBytesAsync(StoreFile, Cancel);
    }

    [Fact]
    public async Task No_flipped_bit_goes_unnamed()
    {
        var rounds = int.TryParse(Environment.GetEnvironmentVariable("CRANEMONITOR_TEST_FLIPS"), out var n) ? n : 150;
        var random = new Random(14);
        var withLoss = 0;
        for (var round = 0; round < rounds; round++)
        {
            // Every other round aims at the head of a page, where one bit does the most harm.
            var at = (random.Next(_sound.Length / Page) * Page) + random.Next(round % 2 == 0 ? Page : 24);
            var bit = random.Next(8);
            var lost = await LostAfterAsync($"byte {at}, bit {bit}", bytes => bytes[at] ^= (byte)(1 << bit));
            Assert.InRange(lost, 0, 2 * ChunkCodec.MostSamples);
            withLoss += lost > 0 ? 1 : 0;
        }

        Assert.InRange(withLoss, rounds / 5, rounds - 1);
    }

    [Fact]
    public async Task A_zeroed_page_costs_only_the_chunks_on_it()
    {
        for (var page = 0; page < _sound.Length / Page; page++)
        {
            var lost = await LostAfterAsync($"page {page + 1}", bytes => Array.Clear(bytes, page * Page, Page));

            // The first five hold the schema, the names and the two roots, and no samples.
            Assert.InRange(lost, 0, page < 5 ? 0 : 2 * ChunkCodec.MostSamples);
        }
    }

    [Fact]
    public async Task No_run_of_zeroed_pages_goes_unnamed()
    {
        await using (var services = await OpenAsync(_folder["data"], Sqlite))
        {
            // The ledger's marks bound a loss of unknown extent.
            await services
                .GetRequiredService<TelemetryRecorder>()
                .RecordAsync([new(Machine, "aux-hoist", Written["aux-hoist"])], Cancel);
        }

        for (var page = 0; page + 5 <= _sound.Length / Page; page++)
        {
            await LostAfterAsync($"pages from {page + 1}", bytes => Array.Clear(bytes, page * Page, 5 * Page));
        }

        await File.WriteAllBytesAsync(StoreFile, _sound[..(_sound.Length / 2)], Cancel);
        Assert.NotEqual(0, await LostAsync("cut in half"));
    }

    [Theory]
    [InlineData("UPDATE chunks SET first = first - 1 WHERE id = 2")]
    [InlineData("UPDATE chunks SET count = 7 WHERE id = 2")]
    [InlineData("UPDATE chunks SET series = 2 WHERE id = 2")]
    public async Task The_checksum_puts_a_chunk_back_where_it_belongs(string change)
    {
        Execute(change);

        Assert.Equal(0, await LostAsync(change));
    }

    [Fact]
    public async Task Chunks_without_a_checksum_are_read_and_saved_unless_they_are_impossible()
    {
        Execute("UPDATE chunks SET data = substr(data, 6)");
        Assert.Equal(0, await LostAsync("none"));
        Assert.False(Directory.Exists(_folder["data/damaged"]));

        Execute("UPDATE chunks SET data = substr(data, 1, 900) WHERE id = 3");
        Assert.Equal(30_000 / 8, await LostAsync("cut short"));
    }

    [Fact]
    public void No_bytes_crash_the_reading_of_a_chunk_without_a_checksum()
    {
        var samples = SensorData.Hoist(200);
        var sound = new ChunkCodec().Encode(samples).ToArray();
        var chunk = new SealedChunk();
        for (var bit = 0; bit < 8 * sound.Length; bit++)
        {
            byte[] data = [.. sound];
            data[bit / 8] ^= (byte)(1 << (bit % 8));
            List<Sample> read = [];

            var error = Record.Exception(() => chunk.Open(data, new("a", "b"), ChunkSpan.Of(1, samples), read));

            Assert.True(error is InvalidDataException || (error is null && read.Count == samples.Length), $"{error}");
        }
    }

    [Fact]
    public async Task A_write_into_damage_succeeds_also_for_a_second_process_and_clears_the_note()
    {
        Execute("UPDATE chunks SET data = zeroblob(50) WHERE id = 3");
        await using var one = await OpenAsync(_folder["data"], Sqlite);
        await using var other = await OpenAsync(_folder["data"], Sqlite);
        var store = one.GetRequiredService<GuardedStore>();
        var otherStore = other.GetRequiredService<GuardedStore>();
        Assert.Equal(Written["aux-hoist"], await ReadAsync(otherStore, "aux-hoist"));

        await store.WriteAsync([new(Machine, "hoist", Written["hoist"][..8000])], Cancel);
        await store.Damage.ClearRestoredAsync(store, Cancel);
        var note = Assert.Single(await store.Damage.ListAsync(Cancel));
        Assert.Equal((Written["hoist"][7500].Time, Written["hoist"][11_249].Time), (note.From, note.To));

        await otherStore.WriteAsync([new(Machine, "hoist", Written["hoist"][8000..12_000])], Cancel);
        await store.Damage.ClearRestoredAsync(store, Cancel);
        Assert.Empty(await store.Damage.ListAsync(Cancel));
        Assert.Equal(Written["hoist"], await ReadAsync(store, "hoist"));
        Assert.Equal(Written["aux-hoist"], await ReadAsync(otherStore, "aux-hoist"));
    }

    [Fact]
    public async Task A_backup_saves_the_rest_and_its_restore_knows_of_the_gap()
    {
        Execute("UPDATE chunks SET data = zeroblob(50) WHERE id IN (3, 4)");
        await using (var services = await OpenAsync(_folder["data"], Sqlite))
        {
            var writer = ActivatorUtilities.CreateInstance<BackupWriter>(services);
            var manifest = await writer.WriteAsync(_folder["backup.zip"], Cancel);
            Assert.Equal(32_400 - 7500, manifest.Samples);
            Assert.StartsWith("7500 samples of crane/hoist from 2026-09-21 14:25:50Z", Assert.Single(manifest.LeftOut));
        }

        var restorer = new BackupRestorer(_ => new ConfigurationBuilder().Build(), "test");
        await restorer.RestoreAsync(_folder["backup.zip"], new DataFolder(_folder["copy"]), Cancel);

        Assert.Equal(7500, await LostAsync("restored", "copy"));
        Assert.False(Directory.Exists(_folder["copy/damaged"]));
    }

    [Fact]
    public async Task A_file_that_was_never_a_store_is_refused_and_left_alone()
    {
        var other = new byte[3 * Page];
        new Random(1).NextBytes(other);
        await File.WriteAllBytesAsync(StoreFile, other, Cancel);

        var error = await Assert.ThrowsAsync<InputException>(() => OpenAsync(_folder["data"], Sqlite));

        Assert.Contains("restore it from a backup", error.Message);
        Assert.Equal(other, await File.ReadAllBytesAsync(StoreFile, Cancel));
    }

    public ValueTask DisposeAsync()
    {
        _folder.Dispose();
        return default;
    }

    private static async Task<Sample[]> ReadAsync(GuardedStore store, string motion) =>
        await store
            .ReadAsync(Machine, [motion], 0, MotionSeries.EndOfTime, Cancel)
            .SelectMany(batch => Array.ConvertAll(batch, one => one.Sample))
            .ToArrayAsync(Cancel);

    private void Execute(string sql)
    {
        using var connection = SqliteFile.Connect(StoreFile);
        using var statement = new SqliteStatement(connection, sql);
        statement.Run();
    }

    private async Task<int> LostAfterAsync(string what, Action<byte[]> harm)
    {
        byte[] bytes = [.. _sound];
        harm(bytes);
        await File.WriteAllBytesAsync(StoreFile, bytes, Cancel);
        return await LostAsync(what);
    }

    // It removes the notes, so that the next harm starts afresh.
    private async Task<int> LostAsync(string what, string folder = "data")
    {
        await using var services = await OpenAsync(_folder[folder], Sqlite);
        var store = services.GetRequiredService<GuardedStore>();
        foreach (var (motion, written) in Written)
        {
            Assert.False((await ReadAsync(store, motion)).Except(written).Any(), $"{what}: a wrong sample was read");
        }

        await store.ScrubAsync(TimeSpan.Zero, Cancel);
        var notes = await store.Damage.ListAsync(Cancel);
        var lost = 0;
        foreach (var (motion, written) in Written)
        {
            var read = await ReadAsync(store, motion);
            var missing = written.Except(read).ToList();
            var own = notes.FindAll(note => note.Motion == motion);
            Assert.True(read.Length + missing.Count == written.Length, $"{what}: there are samples too many");
            Assert.True(
                missing.All(sample => own.Exists(note => note.From <= sample.Time && sample.Time <= note.To)),
                $"{what}: a loss of {motion} is not named"
            );
            Assert.True(
                own.Exists(note => note.Samples == 0) || own.Sum(note => note.Samples) == missing.Count,
                $"{what}: {missing.Count} samples of {motion} are lost, and the notes give another number"
            );
            lost += missing.Count;
        }

        Assert.True(await StoreCheck.IsSoundAsync(_folder[$"{folder}/telemetry.db"], TimeSpan.Zero, Cancel), what);
        await using var db = services.Database();
        db.RemoveRange(notes);
        await db.SaveChangesAsync(Cancel);
        return lost;
    }
}
