using CraneMonitor.Life;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Storage.Telemetry;
using CraneMonitor.Storage.Telemetry.Embedded;
using CraneMonitor.Storage.Telemetry.Influx;

namespace CraneMonitor.Storage.Moving;

/// <summary>Copies the embedded store into InfluxDB. What an earlier try has left there is known by being equal to the source, so no record of it is needed.</summary>
internal sealed class SampleMover(EmbeddedStore source, InfluxStore target, TelemetryHome destination)
{
    private const int SamplesPerWrite = 20_000;

    /// <summary>Gives the number of samples, each of which has been read back and compared.</summary>
    public async Task<long> CopyAsync(IProgress<double>? progress, CancellationToken cancel)
    {
        Dictionary<(string, string), long> present = [];
        foreach (var series in await target.ListSeriesAsync(cancel))
        {
            present[series] = await CountCopiedAsync(series, cancel)
                ?? throw new InputException(
                    $"There are samples of {series.Machine} in {destination} that are not this folder's. Name a new one with CRANEMONITOR_INFLUX__DATABASE."
                );
        }

        var (all, total) = (source.ListSeries(), 0L);
        foreach (var (index, series) in all.Index())
        {
            var count = await Read(source, series, cancel).LongCountAsync(cancel);
            if (present.GetValueOrDefault(series) != count)
            {
                await foreach (var samples in Read(source, series, cancel).Chunk(SamplesPerWrite))
                {
                    await target.WriteAsync([new(series.Machine, series.Motion, samples)], cancel);
                }

                if (await CountCopiedAsync(series, cancel) != count)
                {
                    throw new InputException(
                        $"The {count} samples of {series.Machine}/{series.Motion} do not all come back from {destination} as they were written. Check its retention."
                    );
                }
            }

            total += count;
            progress?.Report((index + 1.0) / all.Count);
        }

        return total;
    }

    private static IAsyncEnumerable<Sample> Read(
        ITelemetryStore store,
        (string Machine, string Motion) series,
        CancellationToken cancel
    ) =>
        store
            .ReadAsync(series.Machine, [series.Motion], 0, MotionSeries.EndOfTime, cancel)
            .SelectMany(batch => Array.ConvertAll(batch, each => each.Sample));

    // Null if the target has a sample that the source has not.
    private async Task<long?> CountCopiedAsync((string Machine, string Motion) series, CancellationToken cancel)
    {
        await using var own = Read(source, series, cancel).GetAsyncEnumerator(cancel);
        long count = 0;
        await foreach (var copy in Read(target, series, cancel))
        {
            bool hasMore;
            do
            {
                hasMore = await own.MoveNextAsync();
            } while (hasMore && own.Current.Time < copy.Time);
            if (!hasMore || own.Current != copy)
            {
                return null;
            }

            count++;
        }

        return count;
    }
}
