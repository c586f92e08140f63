using CraneMonitor.Life.Telemetry;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Telemetry;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Storage.Imports;

/// <summary>
/// The store as gateways write to it. Samples for a time that an import covers are also kept in the database, and first,
/// so that an undo leaves them in: also when they equal the log's, or arrive while it is deleting.
/// </summary>
public sealed class ArrivalKeepingStore(ITelemetryStore store, IDbContextFactory<MonitorDb> databases) : ITelemetryStore
{
    public async Task WriteAsync(IReadOnlyList<MotionSeries> batch, CancellationToken cancel = default)
    {
        var earliest = batch.SelectMany(series => series.Samples).Min(sample => (long?)sample.Time) ?? long.MaxValue;
        await using (var db = await databases.CreateDbContextAsync(cancel))
        {
            var covered = (
                await db.Set<LogImport>()
                    .Where(import => import.To >= earliest && import.State != ImportState.Undone)
                    .Select(import => new
                    {
                        import.Machine,
                        import.From,
                        import.To,
                    })
                    .ToListAsync(cancel)
            ).ToLookup(import => import.Machine);
            foreach (var series in batch.Where(series => covered.Contains(series.Machine)))
            {
                var inside = series
                    .InOrder()
                    .Where(sample =>
                        covered[series.Machine].Any(import => import.From <= sample.Time && sample.Time <= import.To)
                    )
                    .ToList();
                if (inside.Count > 0)
                {
                    db.Add(
                        new ImportPiece
                        {
                            Kind = PieceKind.Arrived,
                            Machine = series.Machine,
                            From = inside[0].Time,
                            To = inside[^1].Time,
                            Samples = SampleBlock.Encode([series with { Samples = inside }]),
                        }
                    );
                }
            }

            await db.SaveChangesAsync(cancel);
        }

        await store.WriteAsync(batch, cancel);
    }

    public IAsyncEnumerable<MotionSample[]> ReadAsync(
        string machine,
        IReadOnlyList<string> motions,
        long from,
        long to,
        CancellationToken cancel = default
    ) => store.ReadAsync(machine, motions, from, to, cancel);

    public Task DeleteAsync(string machine, long from, long to, CancellationToken cancel = default) =>
        store.DeleteAsync(machine, from, to, cancel);

    public Task<bool> CanDeleteAsync(CancellationToken cancel = default) => store.CanDeleteAsync(cancel);

    public Task<TimeSpan?> RetentionAsync(CancellationToken cancel = default) => store.RetentionAsync(cancel);
}
