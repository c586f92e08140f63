using System.Runtime.CompilerServices;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Storage.Telemetry;

namespace CraneMonitor.Reports.Periods;

internal static class RawSamples
{
    /// <summary>Batches that are never empty, with the share of the time that they have covered.</summary>
    public static async IAsyncEnumerable<MotionSample[]> ReadSpanAsync(
        this ITelemetryStore store,
        Machine machine,
        long from,
        long until,
        Action<double> progress,
        [EnumeratorCancellation] CancellationToken cancel
    )
    {
        if (from >= until)
        {
            yield break;
        }

        long? first = null;
        await foreach (
            var batch in store.ReadAsync(
                machine.Id,
                [.. machine.Motions.Select(motion => motion.Id)],
                from,
                until,
                cancel
            )
        )
        {
            if (batch.Length > 0)
            {
                first ??= batch[0].Sample.Time;
                progress((double)(batch[^1].Sample.Time - first.Value) / (until - first.Value));
                yield return batch;
            }
        }
    }
}
