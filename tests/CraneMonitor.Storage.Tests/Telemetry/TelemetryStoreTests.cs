using CraneMonitor.Life.Telemetry;
using CraneMonitor.Storage.Telemetry;
using static CraneMonitor.Storage.Tests.Telemetry.SensorData;
using static CraneMonitor.Storage.Tests.TestStorage;

namespace CraneMonitor.Storage.Tests.Telemetry;

/// <summary>What every telemetry store must do.</summary>
public abstract class TelemetryStoreTests
{
    protected abstract ITelemetryStore Store { get; }

    [Fact]
    public async Task Motions_come_back_merged_by_time_with_ties_in_the_order_asked_for()
    {
        await Store.WriteAsync(
            [
                new("a", "hoist", [new(Start + 2, LoadKg: 2), new(Start, LoadKg: 1)]),
                new("a", "bridge", [new(Start + 1, PositionM: 3), new(Start + 2, PositionM: 4)]),
                new("a", "trolley", [new(Start, PositionM: 5)]),
                new("A", "hoist", [new(Start, LoadKg: 6)]),
                new("b", "hoist", []),
            ],
            Cancel
        );

        var batches = await Store
            .ReadAsync("a", ["silent", "hoist", "bridge"], 0, long.MaxValue, Cancel)
            .ToListAsync(Cancel);

        Assert.Equal(
            [
                new(1, new(Start, LoadKg: 1)),
                new(2, new(Start + 1, PositionM: 3)),
                new(1, new(Start + 2, LoadKg: 2)),
                new MotionSample(2, new(Start + 2, PositionM: 4)),
            ],
            batches.SelectMany(batch => batch)
        );
    }

    [Fact]
    public async Task An_empty_store_gives_no_batch() =>
        Assert.Empty(await Store.ReadAsync("a", ["hoist"], 0, long.MaxValue, Cancel).ToListAsync(Cancel));

    [Fact]
    public async Task A_repeat_overwrites_its_own_signals_only_and_heartbeats_are_kept()
    {
        await WriteAsync(
            new(Start, LoadKg: 1, PositionM: 2, BrakeClosed: Switch.On, Powered: Switch.On),
            new(Start + 1),
            new(Start + 2)
        );
        await WriteAsync(
            new(Start, LoadKg: 7),
            new(Start, LoadKg: 3, BrakeClosed: Switch.Off),
            new(Start),
            new(Start + 2, Estop: Switch.On)
        );

        Assert.Equal(
            [
                new(Start, LoadKg: 3, PositionM: 2, BrakeClosed: Switch.Off, Powered: Switch.On),
                new(Start + 1),
                new Sample(Start + 2, Estop: Switch.On),
            ],
            await ReadAsync()
        );
    }

    [Fact]
    public async Task Numbers_come_back_bit_for_bit()
    {
        var random = new Random(2);
        double[] numbers =
        [
            0,
            -0.0,
            0.1 + 0.2,
            1e21,
            1e-7,
            -999.25,
            9999.9999,
            3200,
            double.MaxValue,
            double.MinValue,
            double.Epsilon,
            0.1f,
            9007199254740993,
            .. Enumerable
                .Range(0, 2000)
                .Select(_ => BitConverter.Int64BitsToDouble(random.NextInt64(long.MinValue, long.MaxValue)))
                .Where(double.IsFinite),
        ];
        Sample[] samples =
        [
            .. numbers.Select((number, i) => new Sample(Start + i, number, -number, number / 3, i / 8.0)),
        ];

        await WriteAsync(samples);

        Assert.Equal(samples.Select(Bits), (await ReadAsync()).Select(Bits));
    }

    [Fact]
    public async Task A_range_includes_its_start_and_not_its_end_across_empty_years()
    {
        Sample[] samples = [new(0), new(946_684_800_000), new(Start), new(Start + 1), new(MotionSeries.EndOfTime - 1)];
        await WriteAsync(samples);

        Assert.Equal(samples, await ReadAsync(long.MinValue));
        Assert.Equal([samples[2]], await ReadAsync(Start, Start + 1));
        Assert.Empty(await ReadAsync(1, 946_684_800_000));
        Assert.Empty(await ReadAsync(Start, Start));
    }

    [Fact]
    public async Task A_long_history_comes_whole_in_bounded_batches()
    {
        var hoist = Hoist(25_000);
        await Store.WriteAsync([new("a", "hoist", hoist), new("a", "bridge", hoist[5000..15_000])], Cancel);

        var batches = await Store.ReadAsync("a", ["hoist", "bridge"], 0, long.MaxValue, Cancel).ToListAsync(Cancel);

        Assert.All(batches, batch => Assert.InRange(batch.Length, 1, 1024));
        Assert.Equal(
            hoist
                .Select(sample => new MotionSample(0, sample))
                .Concat(hoist[5000..15_000].Select(sample => new MotionSample(1, sample)))
                .OrderBy(each => each.Sample.Time),
            batches.SelectMany(batch => batch)
        );
    }

    [Fact]
    public async Task Deleting_takes_one_machines_range_from_all_its_motions()
    {
        var hoist = Hoist(12_000);
        await Store.WriteAsync(
            [new("a", "hoist", hoist), new("a", "bridge", hoist[100..200]), new("b", "hoist", hoist[100..200])],
            Cancel
        );

        await Store.DeleteAsync("a", hoist[50].Time, hoist[9000].Time, Cancel);

        Assert.Equal(hoist[..50].Concat(hoist[9000..]), await ReadAsync());
        Assert.Empty(await ReadAsync(motion: "bridge"));
        Assert.Equal(hoist[100..200], await ReadAsync(machine: "b"));
    }

    [Fact]
    public async Task Any_writes_and_deletes_leave_what_a_dictionary_would_hold()
    {
        var random = new Random(3);
        var expected = new SortedDictionary<long, Sample>();
        for (var round = 0; round < 300; round++)
        {
            var from = Start + random.Next(30_000);
            if (round % 40 == 39)
            {
                var to = from + random.Next(3000);
                await Store.DeleteAsync("a", from, to, Cancel);
                expected.Keys.Where(time => time >= from && time < to).ToList().ForEach(time => expected.Remove(time));
                continue;
            }

            var count = round % 25 == 24 ? 5000 : random.Next(1, 20);
            Sample[] samples =
            [
                .. Enumerable
                    .Range(0, count)
                    .Select(i =>
                        i % 2 == 0
                            ? new Sample(from + random.Next(2 * count), LoadKg: random.Next(1000))
                            : new Sample(from + random.Next(2 * count), PositionM: random.NextDouble())
                    ),
            ];
            await WriteAsync(samples);
            Array.ForEach(samples, sample =>
                expected[sample.Time] = expected.GetValueOrDefault(sample.Time, sample).Merge(sample)
            );
        }

        Assert.Equal(expected.Values, await ReadAsync());
    }

    [Fact]
    public async Task Writers_at_once_lose_nothing()
    {
        var hoist = Hoist(4000);

        await Task.WhenAll(hoist.Chunk(100).Select(part => Task.Run(() => WriteAsync(part), Cancel)));

        Assert.Equal(hoist, await ReadAsync());
    }

    [Fact]
    public async Task An_id_stays_text()
    {
        await Store.WriteAsync(
            [new("jeřáb 1,a=b' OR 'x", "zdvih", [new(Start)]), new("a", "zdvih", [new(Start + 1)])],
            Cancel
        );

        Assert.Equal([new Sample(Start)], await ReadAsync(machine: "jeřáb 1,a=b' OR 'x", motion: "zdvih"));
    }

    [Theory]
    [InlineData(-1, 0)]
    [InlineData(MotionSeries.EndOfTime, 0)]
    [InlineData(Start, double.PositiveInfinity)]
    public async Task What_cannot_be_stored_is_refused_and_the_store_goes_on(long time, double load)
    {
        await Assert.ThrowsAsync<ArgumentException>(() => WriteAsync(new Sample(time, load)));
        await WriteAsync(new Sample(Start));

        Assert.Equal([new Sample(Start)], await ReadAsync());
    }

    protected Task WriteAsync(params Sample[] samples) => Store.WriteAsync([new("a", "hoist", samples)], Cancel);

    protected async Task<List<Sample>> ReadAsync(
        long from = 0,
        long to = long.MaxValue,
        string machine = "a",
        string motion = "hoist"
    ) =>
        await Store
            .ReadAsync(machine, [motion], from, to, Cancel)
            .SelectMany(batch => batch)
            .Select(each => each.Sample)
            .ToListAsync(Cancel);
}
