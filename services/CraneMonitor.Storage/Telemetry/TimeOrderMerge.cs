using System.Runtime.CompilerServices;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Storage.Telemetry;

/// <summary>Adds a motion's next samples from <paramref name="from"/> on to the page, and gives the time at which to go on.</summary>
internal delegate ValueTask<long> PageReader(
    int motion,
    long from,
    long to,
    List<Sample> page,
    CancellationToken cancel
);

/// <summary>Merges motions by time, holding one page of each.</summary>
internal static class TimeOrderMerge
{
    /// <summary>Keeps a batch off the large object heap.</summary>
    public const int BatchSize = 1024;

    public static async IAsyncEnumerable<MotionSample[]> ReadAsync(
        int motions,
        long from,
        long to,
        PageReader readPage,
        [EnumeratorCancellation] CancellationToken cancel
    )
    {
        to = Math.Min(to, MotionSeries.EndOfTime);
        var cursors = Enumerable.Range(0, motions).Select(_ => new Cursor { Next = Math.Max(from, 0) }).ToArray();
        var batch = new List<MotionSample>();
        while (true)
        {
            for (var motion = 0; motion < motions; motion++)
            {
                var cursor = cursors[motion];
                while (cursor.IsSpent && cursor.Next < to)
                {
                    cancel.ThrowIfCancellationRequested();
                    cursor.Page.Clear();
                    cursor.Index = 0;
                    cursor.Next = await readPage(motion, cursor.Next, to, cursor.Page, cancel);
                }
            }

            var more = TakeUntilAPageIsSpent(cursors, batch);
            if (batch.Count == BatchSize || (!more && batch.Count > 0))
            {
                yield return batch.ToArray();
                batch.Clear();
            }

            if (!more)
            {
                yield break;
            }
        }
    }

    private static bool TakeUntilAPageIsSpent(Cursor[] cursors, List<MotionSample> batch)
    {
        while (batch.Count < BatchSize)
        {
            var (earliest, time) = (-1, long.MaxValue);
            for (var motion = 0; motion < cursors.Length; motion++)
            {
                if (cursors[motion] is { IsSpent: false } candidate && candidate.Page[candidate.Index].Time < time)
                {
                    (earliest, time) = (motion, candidate.Page[candidate.Index].Time);
                }
            }

            if (earliest < 0)
            {
                return false;
            }

            var cursor = cursors[earliest];
            batch.Add(new MotionSample(earliest, cursor.Page[cursor.Index++]));
            if (cursor.IsSpent)
            {
                break;
            }
        }

        return true;
    }

    private sealed class Cursor
    {
        public List<Sample> Page { get; } = [];

        public int Index { get; set; }

        public long Next { get; set; }

        public bool IsSpent => Index == Page.Count;
    }
}
