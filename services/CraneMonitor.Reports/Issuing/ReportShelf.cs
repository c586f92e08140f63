using System.Security.Cryptography;
using CraneMonitor.Storage.Audit;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Reports;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Reports.Issuing;

/// <summary>Makes a report that is on record, and keeps its file and its hash.</summary>
internal sealed class ReportShelf(IDbContextFactory<MonitorDb> databases, ReportWriter writer, TimeProvider clock)
{
    /// <summary>A larger file is kept only long enough to be downloaded.</summary>
    private const long MostKeptBytes = 100_000_000;
    private const long LargeKeptMs = 7 * 86_400_000L;
    private const long AbandonedMs = 5 * 60_000;
    private const int ChunkBytes = 1 << 20;
    private const int MostNotes = 20;

    private long Now => clock.GetUtcNow().ToUnixTimeMilliseconds();

    /// <summary>Leaves the report done or failed, and throws if it failed.</summary>
    /// <param name="isDelivered">The caller keeps <paramref name="file"/>, so a large one needs no copy.</param>
    public async Task<ReportInfo> MakeAsync(
        long id,
        Stream file,
        bool isDelivered,
        IProgress<double>? progress,
        CancellationToken cancel
    )
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        var (report, done) = (await db.Set<IssuedReport>().SingleAsync(row => row.Id == id, cancel), 0.0);
        using var working = new CancellationTokenSource();
        var beating = Task.Run(() => BeatAsync(id, () => done, working.Token), CancellationToken.None);
        try
        {
            var notes = await writer.WriteAsync(file, report, Advance, cancel);
            file.Position = 0;
            (report.Sha256, report.Bytes) = (
                Convert.ToHexStringLower(await SHA256.HashDataAsync(file, cancel)),
                file.Length
            );
            report.State = isDelivered && file.Length > MostKeptBytes ? ReportState.HashOnly : ReportState.Done;
            await (report.State == ReportState.Done ? KeepAsync(id, file, cancel) : Task.CompletedTask);
            report.Note =
                notes.Count == 0
                    ? null
                    : string.Join(
                        '\n',
                        notes.Count > MostNotes
                            ? [.. notes.Take(MostNotes), $"And {notes.Count - MostNotes} more."]
                            : notes
                    );
            (report.Progress, report.At) = (1, Now);
            db.Audit(
                clock,
                report.By,
                "report.issue",
                report.Machine ?? "fleet",
                $"{ReportInfo.Of(report).FileName}, SHA-256 {report.Sha256}"
            );
            return ReportInfo.Of(report);
        }
        catch (Exception error)
        {
            (report.State, report.Sha256, report.Note) = (
                ReportState.Failed,
                null,
                error is OperationCanceledException ? "It was interrupted. Ask for it again." : error.Message
            );
            throw;
        }
        finally
        {
            await working.CancelAsync();
            await beating.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await db.SaveChangesAsync(CancellationToken.None);
        }

        void Advance(double share)
        {
            done = share;
            progress?.Report(share);
        }
    }

    public async Task CopyAsync(long id, Stream output, CancellationToken cancel)
    {
        await using var db = await databases.CreateDbContextAsync(cancel);

        // A query for each chunk, so that a slow download holds no read open.
        for (
            var number = 0;
            await db.Set<ReportChunk>()
                .Where(chunk => chunk.Report == id && chunk.Number == number)
                .Select(chunk => chunk.Content)
                .SingleOrDefaultAsync(cancel)
                is { } content;
            number++
        )
        {
            await output.WriteAsync(content, cancel);
        }
    }

    /// <summary>Fails the reports whose maker has died, and drops the files that are no longer kept.</summary>
    public async Task TidyAsync(CancellationToken cancel)
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        var (reports, abandoned, old) = (db.Set<IssuedReport>(), Now - AbandonedMs, Now - LargeKeptMs);
        await reports
            .Where(row => row.State == ReportState.Running && row.TouchedAt < abandoned)
            .ExecuteUpdateAsync(
                set =>
                    set.SetProperty(row => row.State, ReportState.Failed)
                        .SetProperty(
                            row => row.Note,
                            "CraneMonitor stopped while it was making this. Ask for it again."
                        ),
                cancel
            );
        await reports
            .Where(row => row.State == ReportState.Done && row.Bytes > MostKeptBytes && row.At < old)
            .ExecuteUpdateAsync(set => set.SetProperty(row => row.State, ReportState.HashOnly), cancel);
        var dropped = reports
            .Where(row => row.State == ReportState.Failed || row.State == ReportState.HashOnly)
            .Select(row => row.Id);
        await db.Set<ReportChunk>().Where(chunk => dropped.Contains(chunk.Report)).ExecuteDeleteAsync(cancel);
    }

    // A transaction for each chunk, so that a large file never holds up the ledger.
    private async Task KeepAsync(long id, Stream file, CancellationToken cancel)
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        file.Position = 0;
        for (var number = 0; file.Position < file.Length; number++)
        {
            var content = new byte[Math.Min(ChunkBytes, file.Length - file.Position)];
            await file.ReadExactlyAsync(content, cancel);
            db.Add(
                new ReportChunk
                {
                    Report = id,
                    Number = number,
                    Content = content,
                }
            );
            await db.SaveChangesAsync(cancel);
            db.ChangeTracker.Clear();
        }
    }

    private async Task BeatAsync(long id, Func<double> progress, CancellationToken stop)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(1), clock);
        while (await timer.WaitForNextTickAsync(stop))
        {
            await using var db = await databases.CreateDbContextAsync(stop);
            var (share, now) = (progress(), Now);
            await db.Set<IssuedReport>()
                .Where(row => row.Id == id)
                .ExecuteUpdateAsync(
                    set => set.SetProperty(row => row.Progress, share).SetProperty(row => row.TouchedAt, now),
                    stop
                );
        }
    }
}
