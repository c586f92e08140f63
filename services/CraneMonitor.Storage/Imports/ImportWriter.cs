using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Telemetry;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Storage.Imports;

/// <summary>A stretch of a log as a <see cref="SampleBlock"/>, with the times of its first and last sample.</summary>
public sealed record LogStretch(long From, long To, byte[] Samples);

/// <summary>Moves a checked log into the telemetry store, so that it can be finished or undone from any point.</summary>
public sealed class ImportWriter(IDbContextFactory<MonitorDb> databases, ITelemetryStore store)
{
    /// <summary>How many of the stretch's samples the store has at all, and how many of those it has with other values.</summary>
    public async Task<(int Stored, int Differing)> CompareAsync(
        string machine,
        IReadOnlyList<string> motions,
        LogStretch stretch,
        CancellationToken cancel
    )
    {
        var pairs = await OverlapAsync(machine, motions, stretch, cancel);
        return (pairs.Count, pairs.Count(pair => Overlay.Changes(pair.Stored, pair.Logged)));
    }

    /// <summary>A transaction for each stretch, so that the database is never held for long.</summary>
    public async Task StageAsync(LogImport import, IEnumerable<LogStretch> stretches, CancellationToken cancel)
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        foreach (var stretch in stretches)
        {
            db.Add(
                new ImportPiece
                {
                    Kind = PieceKind.Imported,
                    Import = import.Id,
                    Machine = import.Machine,
                    From = stretch.From,
                    To = stretch.To,
                    Samples = stretch.Samples,
                }
            );
            await db.SaveChangesAsync(cancel);
            db.ChangeTracker.Clear();
        }
    }

    /// <summary>Goes on from the piece that was last begun. The caller tells the ledger.</summary>
    /// <param name="stored">Is given each piece once it is in the store, with the share that is done.</param>
    public async Task WriteAsync(
        LogImport import,
        Func<List<MotionSeries>, double, Task> stored,
        CancellationToken cancel
    )
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        var pieces = db.Set<ImportPiece>().Where(piece => piece.Import == import.Id);
        var begun = await pieces.Where(piece => piece.Before != null).MaxAsync(piece => (long?)piece.Id, cancel) ?? 0;
        var ids = await pieces
            .Where(piece => piece.Id >= begun)
            .OrderBy(piece => piece.Id)
            .Select(piece => piece.Id)
            .ToListAsync(cancel);
        foreach (var (index, id) in ids.Index())
        {
            var piece = await pieces.SingleAsync(one => one.Id == id, cancel);
            var block = SampleBlock.Decode(import.Machine, piece.Samples);
            if (piece.Before is null)
            {
                var pairs = await OverlapAsync(
                    import.Machine,
                    block.ConvertAll(series => series.Motion),
                    new(piece.From, piece.To, piece.Samples),
                    cancel
                );
                piece.Before = SampleBlock.Encode(
                    pairs.Select(pair => (pair.Motion, pair.Stored)).AsSeries(import.Machine)
                );
                await db.SaveChangesAsync(cancel);
            }

            db.ChangeTracker.Clear();
            await store.WriteAsync(block, cancel);
            await stored(block, (index + 1.0) / ids.Count);
        }
    }

    /// <summary>Lets the samples count that were set aside as lone, and now have the log's for neighbours.</summary>
    internal Task ReleaseStraysAsync(Machine machine, LogImport import, TimeProvider clock, CancellationToken cancel) =>
        new StrayTimes(store, databases, clock).ReleaseNearAsync(machine, import.From, import.To, cancel);

    private async Task<List<(string Motion, Sample Stored, Sample Logged)>> OverlapAsync(
        string machine,
        IReadOnlyList<string> motions,
        LogStretch stretch,
        CancellationToken cancel
    )
    {
        Dictionary<(string, long), Sample>? log = null;
        List<(string, Sample, Sample)> pairs = [];
        await foreach (var batch in store.ReadAsync(machine, motions, stretch.From, stretch.To + 1, cancel))
        {
            log ??= SampleBlock.Decode(machine, stretch.Samples).ByTime();
            foreach (var (motion, sample) in batch)
            {
                if (log.TryGetValue((motions[motion], sample.Time), out var logged))
                {
                    pairs.Add((motions[motion], sample, logged));
                }
            }
        }

        return pairs;
    }
}
