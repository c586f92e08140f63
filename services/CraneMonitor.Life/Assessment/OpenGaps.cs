using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Signals;

namespace CraneMonitor.Life.Assessment;

/// <summary>
/// A gap enters the running totals only with the sample that ends it. This gives the part of it that had passed by the
/// end of a day,
/// so that each day shows its own silence, also one that still lasts.
/// </summary>
public sealed class OpenGaps(Machine machine, TimeZoneInfo zone, ServiceHistory history, long now)
{
    private readonly Dictionary<string, (long From, long To, double Rate)[]> _entered = machine.Motions.ToDictionary(
        motion => motion.Id,
        motion => history.EnteredPeriods(motion.Id)
    );

    public DateOnly Today => PlantDays.DayOf(now, zone);

    /// <summary>Null if the motion has sent nothing, or has said that it is switched off.</summary>
    public static long? SilentFrom(MotionTotals motion) => motion.Last.PoweredOff ? null : motion.Coverage?.Last;

    /// <param name="silentFrom">Of the latest totals up to that day.</param>
    public double HoursBy(DateOnly day, string motion, long? silentFrom)
    {
        var until = day >= Today ? now : PlantDays.StartOf(day.AddDays(1), zone);
        return silentFrom is { } from && until - from > machine.FindMotion(motion)?.Rules.GapMs
            ? Coverage.Unseen(from, until, machine.WorkingHours, zone, _entered[motion]).Missed / 3600
            : 0;
    }

    /// <summary>
    /// A day's or a period's share, from the running totals of gaps at its two ends. Rounding, or a calendar that has
    /// changed since, can make them differ by less than nothing.
    /// </summary>
    public static double Between(double hoursBefore, double hoursAfter) =>
        hoursAfter - hoursBefore > 1e-7 ? hoursAfter - hoursBefore : 0;
}
