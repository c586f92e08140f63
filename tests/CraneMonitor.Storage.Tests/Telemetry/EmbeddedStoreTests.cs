using CraneMonitor.Storage.Telemetry;
using CraneMonitor.Storage.Telemetry.Embedded;
using static CraneMonitor.Storage.Tests.Telemetry.SensorData;
using static CraneMonitor.Storage.Tests.TestStorage;

namespace CraneMonitor.Storage.Tests.Telemetry;

public sealed class EmbeddedStoreTests : TelemetryStoreTests, IDisposable
{
    private readonly TempFolder _folder = new();
    private EmbeddedStore _store;

    public EmbeddedStoreTests() => _store = new EmbeddedStore(FilePath);

    protected override ITelemetryStore Store => _store;

    private string FilePath => _folder["telemetry.db"];

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Small_writes_end_up_at_three_bytes_a_sample_and_outlast_a_restart(bool newestFirst)
    {
        var hoist = Hoist(200_000);
        foreach (var writes in (newestFirst ? hoist.Chunk(10).Reverse() : hoist.Chunk(10)).Chunk(200))
        {
            await Store.WriteAsync([.. writes.Select(samples => new MotionSeries("a", "hoist", samples))], Cancel);
        }

        _store.Dispose();
        Assert.InRange((double)new FileInfo(FilePath).Length / hoist.Length, 1, 3);
        _store = new EmbeddedStore(FilePath);
        Assert.Equal(hoist, await ReadAsync());
    }

    [Fact]
    public async Task A_write_leaves_the_chunks_between_its_samples_alone()
    {
        await WriteAsync(Hoist(20_000));
        using var table = new ChunkTable(SqliteFile.Connect(FilePath));
        var series = table.SeriesOf(Assert.Single(_store.ListSeries()).Machine)[0];
        var before = table.After(series, 0).ToList();

        await WriteAsync(new(Start - 1000), new(Start + 10_000_000));

        Assert.Equal(before, table.After(series, 0).ToList()[1..^1]);
    }

    public void Dispose()
    {
        _store.Dispose();
        _folder.Dispose();
    }
}
