using CraneMonitor.Life.Telemetry;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Ledger;
using CraneMonitor.Storage.Telemetry;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Storage.Imports;

/// <summary>
/// Takes an import's values out of the telemetry store. A store can only delete all of a machine's samples in a range, so what must stay is
/// first saved in the database and then written back. Every step can be repeated.
/// </summary>
public sealed class ImportEraser(IDbContextFactory<MonitorDb> databases, ITelemetryStore store, GuardedStore guarded)
{
    private const int WindowSamples = 65_536;

    public Task<bool> CanEraseAsync(CancellationToken cancel) => store.CanDeleteAsync(cancel);

    /// <summary>The caller rebuilds the ledger.</summary>
    public async Task EraseAsync(LogImport import, IProgress<double>? progress, CancellationToken cancel)
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        var pieces = db.Set<ImportPiece>().Where(piece => piece.Import == import.Id);
        foreach (var rescued in await pieces.Where(piece => piece.Kind == PieceKind.Rescued).ToListAsync(cancel))
        {
            await ReplaceAsync(db, rescued, cancel);
        }

        var ids = await pieces
            .Where(piece => piece.Before != null)
            .OrderBy(piece => piece.Id)
            .Select(piece => piece.Id)
            .ToListAsync(cancel);

        // Also motions that the machine file no longer names, since a delete takes theirs too.
        List<string> motions =
            ids.Count == 0
                ? []
                :
                [
                    .. (await guarded.ListSeriesAsync(cancel))
                        .Where(series => series.Machine == import.Machine)
                        .Select(series => series.Motion),
                ];
        foreach (var (index, id) in ids.Index())
        {
            var piece = await pieces.AsNoTracking().SingleAsync(one => one.Id == id, cancel);
            var overlays = await HandOverAsync(db, piece, cancel);
            for (var from = piece.From; from <= piece.To; )
            {
                from = await EraseWindowAsync(db, piece, overlays, motions, from, cancel);
            }

            await pieces.Where(one => one.Id == id).ExecuteDeleteAsync(cancel);
            progress?.Report((index + 1.0) / ids.Count);
        }

        // A job may have noted it again meanwhile.
        await ForgetFirstSampleAsync(db, import.Machine, import.From, import.To, cancel);
        await pieces.ExecuteDeleteAsync(cancel);
        var others = db.Set<LogImport>()
            .Where(other =>
                other.Machine == import.Machine && other.Id != import.Id && other.State != ImportState.Undone
            );
        await db.Set<ImportPiece>()
            .Where(piece =>
                piece.Machine == import.Machine
                && piece.Kind == PieceKind.Arrived
                && !others.Any(other => other.From <= piece.To && other.To >= piece.From)
            )
            .ExecuteDeleteAsync(cancel);
    }

    private static IQueryable<ImportPiece> Overlapping(MonitorDb db, ImportPiece piece) =>
        db.Set<ImportPiece>()
            .Where(other => other.Machine == piece.Machine && other.To >= piece.From && other.From <= piece.To)
            .OrderBy(other => other.Id);

    /// <summary>A later import of the same values keeps them, and learns what lay under this one. Gives what is left to take out of the store.</summary>
    private static async Task<Dictionary<(string Motion, long Time), Overlay>> HandOverAsync(
        MonitorDb db,
        ImportPiece piece,
        CancellationToken cancel
    )
    {
        var before = SampleBlock.Decode(piece.Machine, piece.Before!).ByTime();
        var overlays = SampleBlock
            .Decode(piece.Machine, piece.Samples)
            .ByTime()
            .ToDictionary(
                one => one.Key,
                one => new Overlay(
                    one.Value,
                    before.GetValueOrDefault(one.Key, new Sample(one.Key.Time)),
                    before.ContainsKey(one.Key)
                )
            );
        foreach (
            var id in await Overlapping(db, piece)
                .Where(other => other.Id > piece.Id && other.Kind != PieceKind.Rescued)
                .Select(other => other.Id)
                .ToListAsync(cancel)
        )
        {
            var later = await db.Set<ImportPiece>().SingleAsync(other => other.Id == id, cancel);
            var under = later.Before is null ? null : SampleBlock.Decode(piece.Machine, later.Before).ByTime();
            foreach (var (key, sample) in SampleBlock.Decode(piece.Machine, later.Samples).ByTime())
            {
                if (overlays.TryGetValue(key, out var overlay))
                {
                    if (under is not null && under.Remove(key, out var found) && overlay.TakenFrom(found) is { } left)
                    {
                        under[key] = left;
                    }

                    overlays[key] = overlay.Under(sample);
                }
            }

            later.Before = under is null
                ? null
                : SampleBlock.Encode(under.Select(one => (one.Key.Motion, one.Value)).AsSeries(piece.Machine));
            await db.SaveChangesAsync(cancel);
            db.ChangeTracker.Clear();
        }

        return overlays;
    }

    /// <returns>The time at which to go on.</returns>
    private async Task<long> EraseWindowAsync(
        MonitorDb db,
        ImportPiece piece,
        Dictionary<(string, long), Overlay> overlays,
        List<string> motions,
        long from,
        CancellationToken cancel
    )
    {
        List<MotionSample> window = [];
        var end = piece.To + 1;
        await foreach (var batch in store.ReadAsync(piece.Machine, motions, from, end, cancel))
        {
            window.AddRange(batch);
            if (window.Count >= WindowSamples)
            {
                // Other motions' samples of the last time may be in the next batch.
                end = window[^1].Sample.Time;
                break;
            }
        }

        var samples = window
            .Where(one => one.Sample.Time < end)
            .Select(one => (Motion: motions[one.Motion], Now: one.Sample))
            .Select(one =>
                (
                    one.Motion,
                    one.Now,
                    Left: overlays.TryGetValue((one.Motion, one.Now.Time), out var overlay)
                        ? overlay.TakenFrom(one.Now)
                        : one.Now
                )
            )
            .ToList();
        if (samples.FindAll(one => one.Left != one.Now) is [var first, ..] changed)
        {
            var (start, last) = (first.Now.Time, changed[^1].Now.Time);
            var staying = samples
                .Where(one => one.Left is not null && one.Now.Time >= start && one.Now.Time <= last)
                .Select(one => (one.Motion, one.Left!.Value));
            var rescued = new ImportPiece
            {
                Kind = PieceKind.Rescued,
                Import = piece.Import,
                Machine = piece.Machine,
                From = start,
                To = last,
                Samples = SampleBlock.Encode(staying.AsSeries(piece.Machine)),
            };
            db.Add(rescued);
            await db.SaveChangesAsync(cancel);
            await ReplaceAsync(db, rescued, cancel);
        }

        return end;
    }

    // Otherwise the rebuild would take the missing first sample for lost, and keep the import's days for ever.
    private static Task<int> ForgetFirstSampleAsync(
        MonitorDb db,
        string machine,
        long from,
        long to,
        CancellationToken cancel
    ) =>
        db.Set<LedgerHead>()
            .Where(head => head.Machine == machine && head.RawFirst >= from && head.RawFirst <= to)
            .ExecuteUpdateAsync(
                set =>
                    set.SetProperty(head => head.RawFirst, (long?)null)
                        .SetProperty(head => head.Version, head => head.Version + 1),
                cancel
            );

    private async Task ReplaceAsync(MonitorDb db, ImportPiece rescued, CancellationToken cancel)
    {
        await ForgetFirstSampleAsync(db, rescued.Machine, rescued.From, rescued.To, cancel);
        await store.DeleteAsync(rescued.Machine, rescued.From, rescued.To + 1, cancel);
        await store.WriteAsync(SampleBlock.Decode(rescued.Machine, rescued.Samples), cancel);

        // A gateway may have written into the range since it was read.
        var newestImport = await Overlapping(db, rescued)
            .Where(piece => piece.Kind == PieceKind.Imported)
            .MaxAsync(piece => (long?)piece.Id, cancel)
            ?? 0;
        foreach (
            var id in await Overlapping(db, rescued)
                .Where(piece => piece.Kind == PieceKind.Arrived && piece.Id > newestImport)
                .Select(piece => piece.Id)
                .ToListAsync(cancel)
        )
        {
            var arrived = SampleBlock.Decode(
                rescued.Machine,
                await db.Set<ImportPiece>()
                    .Where(piece => piece.Id == id)
                    .Select(piece => piece.Samples)
                    .SingleAsync(cancel)
            );
            await store.WriteAsync(
                arrived.ConvertAll(series =>
                    series with
                    {
                        Samples =
                        [
                            .. series.Samples.Where(sample => sample.Time >= rescued.From && sample.Time <= rescued.To),
                        ],
                    }
                ),
                cancel
            );
        }

        db.Remove(rescued);
        await db.SaveChangesAsync(cancel);
    }
}
