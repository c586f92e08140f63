using CraneMonitor.Storage.Audit;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Telemetry;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Ingest.Messages;

/// <summary>Makes room in a full quarantine. Whichever machine holds the most loses its oldest, so that one flood does not push out the others' messages.</summary>
internal static class QuarantineTrimmer
{
    private const double ShareKept = 0.9;

    /// <summary>Gives how many were dropped. They are counted and audited in the caller's transaction.</summary>
    public static async Task<int> TrimAsync(
        MonitorDb db,
        IngestLimits limits,
        TimeProvider clock,
        CancellationToken cancel
    )
    {
        var (rows, mostBytes) = (db.Set<QuarantinedMessage>(), (long)limits.QuarantineMiB << 20);
        if (
            await rows.CountAsync(cancel) <= limits.QuarantineMessages
            && await rows.SumAsync(row => (long)row.Payload.Length, cancel) <= mostBytes
        )
        {
            return 0;
        }

        var all = await rows.OrderByDescending(row => row.Id)
            .Select(row => new
            {
                row.Id,
                row.Machine,
                Bytes = row.Payload.Length,
            })
            .ToListAsync(cancel);

        // A message ranks by the share of the quarantine that its machine takes up with it and all newer ones.
        var ranked = all.GroupBy(row => row.Machine)
            .SelectMany(machine =>
            {
                var held = 0.0;
                return machine.Select(
                    (row, newer) =>
                        (
                            Row: row,
                            Share: Math.Max((newer + 1.0) / limits.QuarantineMessages, (held += row.Bytes) / mostBytes)
                        )
                );
            })
            .OrderBy(each => each.Share)
            .ThenByDescending(each => each.Row.Id)
            .Select(each => each.Row);
        long bytes = 0;
        var dropped = ranked
            .SkipWhile(
                (row, kept) =>
                    kept < ShareKept * limits.QuarantineMessages && (bytes += row.Bytes) <= ShareKept * mostBytes
            )
            .ToList();
        var ids = dropped.ConvertAll(row => row.Id);
        await rows.Where(row => EF.Parameter(ids).Contains(row.Id)).ExecuteDeleteAsync(cancel);

        var loss = await db.Set<QuarantineLoss>().SingleOrDefaultAsync(cancel) ?? db.Add(new QuarantineLoss()).Entity;
        (loss.Messages, loss.LastAt) = (loss.Messages + ids.Count, clock.GetUtcNow().ToUnixTimeMilliseconds());
        var most = dropped
            .CountBy(row => row.Machine ?? "")
            .OrderByDescending(each => each.Value)
            .Take(10)
            .Select(each => $"{each.Value} of {Payloads.Problem.Quote(each.Key)}");
        db.Audit(
            clock,
            "quarantine",
            "quarantine.drop",
            "quarantine",
            $"It was full, and dropped {ids.Count} messages: {string.Join(", ", most)}"
        );
        await db.SaveChangesAsync(cancel);
        return ids.Count;
    }
}
