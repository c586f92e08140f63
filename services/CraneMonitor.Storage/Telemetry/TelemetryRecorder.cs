using CraneMonitor.Storage.Database;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Storage.Telemetry;

/// <summary>The one way in for samples: stores them, then tells the ledger. After a failure, record the same batch again.</summary>
public sealed class TelemetryRecorder(ITelemetryStore store, IDbContextFactory<MonitorDb> databases, TimeProvider clock)
{
    public async Task RecordAsync(IReadOnlyList<MotionSeries> batch, CancellationToken cancel = default)
    {
        try
        {
            await store.WriteAsync(batch, cancel);
        }
        catch (TelemetryRefusedException)
        {
            // The store may have kept the rest.
            await MarkAsync(batch, cancel);
            throw;
        }

        await MarkAsync(batch, cancel);
    }

    private async Task MarkAsync(IReadOnlyList<MotionSeries> batch, CancellationToken cancel)
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        db.AddRange(
            batch
                .Where(series => series.Samples.Count > 0)
                .Select(series => new TelemetryMark
                {
                    Machine = series.Machine,
                    Motion = series.Motion,
                    From = series.Samples.Min(sample => sample.Time),
                    To = series.Samples.Max(sample => sample.Time),
                    At = clock.GetUtcNow().ToUnixTimeMilliseconds(),
                })
        );
        await db.SaveChangesAsync(cancel);
    }
}
