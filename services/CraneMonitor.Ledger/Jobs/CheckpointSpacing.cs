namespace CraneMonitor.Ledger.Jobs;

/// <summary>
/// Which checkpoints to keep: the older they are, the further apart, up to a month. Late data then replays about twice
/// its own age, and a machine keeps some thirty checkpoints, plus one for each month.
/// </summary>
internal static class CheckpointSpacing
{
    private const long ClosestMs = 10_000;
    private const long FurthestMs = ClosestMs << 18;

    /// <param name="times">Oldest first.</param>
    public static HashSet<long> Keep(IReadOnlyList<long> times) =>
        [
            .. times.Where(
                (time, index) =>
                    index == 0
                    || index == times.Count - 1
                    || Slot(time, times[^1]) != Slot(times[index - 1], times[^1], time)
            ),
        ];

    // Each spacing is four times the last, so the slots nest, and the first of a wide slot has been the first of a narrow one.
    private static long Slot(long time, long newest, long? spacedAs = null)
    {
        var spacing = ClosestMs;
        while (spacing < FurthestMs && spacing * 4 <= newest - (spacedAs ?? time))
        {
            spacing *= 4;
        }

        return time / spacing;
    }
}
