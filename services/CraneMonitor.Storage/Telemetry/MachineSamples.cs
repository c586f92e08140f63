using System.Runtime.CompilerServices;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Storage.Telemetry;

/// <summary>
/// A sample is stored under the id that its motion was sent with, so a renamed motion has several series.
/// </summary>
internal static class MachineSamples
{
    /// <summary>As <see cref="ITelemetryStore.ReadAsync"/>, with the samples under each motion's former ids.</summary>
    public static IAsyncEnumerable<MotionSample[]> ReadAsync(
        this ITelemetryStore store,
        Machine machine,
        IReadOnlyList<string> motions,
        long from,
        long to,
        CancellationToken cancel
    )
    {
        var ids = motions.Select(machine.Lineage.Ids.All).ToList();
        string[] series = [.. ids.SelectMany(all => all)];
        var batches = store.ReadAsync(machine.Id, series, from, to, cancel);
        if (series.Length == motions.Count)
        {
            return batches;
        }

        int[] motionOfSeries = [.. ids.SelectMany((all, motion) => Enumerable.Repeat(motion, all.Length))];
        return JoinAsync(batches, motionOfSeries, cancel);
    }

    /// <summary>
    /// The time of the first sample in that range, under any id that a motion of the machine has had.
    /// </summary>
    public static async Task<long?> FirstSampleAsync(
        this ITelemetryStore store,
        Machine machine,
        long from,
        long to,
        CancellationToken cancel
    )
    {
        var present = machine.Motions.SelectMany(motion => machine.Lineage.Ids.All(motion.Id));
        var removed = machine.Lineage.Removed.Where(one => one.Kind is null).SelectMany(one => one.Ids);
        var batches = store.ReadAsync(machine.Id, [.. present.Union(removed)], from, to, cancel);
        var first = await batches.FirstOrDefaultAsync(batch => batch.Length > 0, cancel);
        return first?[0].Sample.Time;
    }

    // A message that was sent again under the new id is one sample, as it would be under one id.
    private static async IAsyncEnumerable<MotionSample[]> JoinAsync(
        IAsyncEnumerable<MotionSample[]> batches,
        int[] motionOfSeries,
        [EnumeratorCancellation] CancellationToken cancel
    )
    {
        List<MotionSample> joined = [];
        await foreach (var batch in batches.WithCancellation(cancel))
        {
            foreach (var (series, sample) in batch)
            {
                var motion = motionOfSeries[series];
                if (joined is [.., var last] && last.Motion == motion && last.Sample.Time == sample.Time)
                {
                    joined[^1] = last with { Sample = last.Sample.Merge(sample) };
                }
                else
                {
                    joined.Add(new MotionSample(motion, sample));
                }
            }

            // The last one stays, because the next batch may begin with another of its motion and time.
            if (joined.Count > 1)
            {
                yield return [.. joined[..^1]];
                joined.RemoveRange(0, joined.Count - 1);
            }
        }

        if (joined.Count > 0)
        {
            yield return [.. joined];
        }
    }
}
