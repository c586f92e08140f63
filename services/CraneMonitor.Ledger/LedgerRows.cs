using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Pass;
using CraneMonitor.Storage.Ledger;

namespace CraneMonitor.Ledger;

internal static class LedgerRows
{
    private const long HourMs = 3_600_000;

    public static MotionDay Of(string machine, DateOnly day, MotionTotals motion, TimeZoneInfo zone) =>
        new()
        {
            Machine = machine,
            Motion = motion.Id,
            Day = day,
            Samples = motion.Samples,
            Lifts = motion.Lifts,
            Starts = motion.Starts,
            RunningSeconds = motion.RunningSeconds,
            DistanceM = motion.DistanceM,
            FullLoadSeconds = motion.FullLoadSeconds,
            ObservedSeconds = motion.Coverage?.ObservedSeconds ?? 0,
            GapSeconds = motion.Coverage?.GapSeconds ?? 0,
            SilentFrom = OpenGaps.SilentFrom(motion),
            SecondsByLoad = [.. motion.SecondsByLoad],
            LiftsByLoad = [.. motion.LiftsByLoad],
            HourPeaks =
                motion.HourPeaks.Count == 0
                    ? []
                    :
                    [
                        .. HoursOf(day, zone)
                            .Select(start =>
                                motion.HourPeaks.FirstOrDefault(hour => hour.Start == start, new(start, -1)).LoadKg
                            ),
                    ],
        };

    /// <summary>The starts of the whole hours of UTC that overlap the day.</summary>
    public static IEnumerable<long> HoursOf(DateOnly day, TimeZoneInfo zone)
    {
        var end = PlantDays.StartOf(day.AddDays(1), zone);
        for (var hour = PlantDays.StartOf(day, zone) / HourMs * HourMs; hour < end; hour += HourMs)
        {
            yield return hour;
        }
    }
}
