using System.Runtime.CompilerServices;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Storage.Telemetry;

namespace CraneMonitor.Reports.Periods;

internal static class RawSamples
{
    /// <summary>The samples that count, in batches that are never empty, with the share of the time covered.</summary>
    public static async IAsyncEnumerable<MotionSample[]> ReadSpanAsync(
        this ITelemetryStore store,
        Machine machine,
        ServiceHistory history,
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
        await foreach (var batch in new CorrectedSamples(store, machine, history).ReadAsync(from, until, cancel))
        {
            first ??= batch[0].Sample.Time;
            progress((double)(batch[^1].Sample.Time - first.Value) / (until - first.Value));
            yield return batch;
        }
    }
}
