using CraneMonitor.Life.Components;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Pass;

namespace CraneMonitor.Life.Assessment;

/// <summary>A part's running totals at the end of a day.</summary>
/// <param name="KnownDays">Days' worth of time for which all its motions were observed, or known to be idle.</param>
public readonly record struct UseSoFar(DateOnly Day, double Lifetime, double KnownDays)
{
    public static UseSoFar Of(Machine machine, Component component, DayTotals day) =>
        new(
            day.Day,
            day.Totals.FindComponent(component.Id)?.Lifetime ?? 0,
            component.Motions.Min(motion => Observation.KnownDays(machine, day.Totals.FindMotion(motion.Id)))
        );
}

/// <summary>The closed days that a part's forecast rests on, oldest first, and the totals that they lead up to.</summary>
public sealed record RecentUse(IReadOnlyList<DayUse> Days, UseSoFar Last)
{
    public static RecentUse None { get; } = new([], default);

    /// <summary>With one more day, and without those that have left the forecast's window.</summary>
    public RecentUse Then(UseSoFar next)
    {
        DayUse[] days = [.. Days, new DayUse(next.Day, next.Lifetime - Last.Lifetime, next.KnownDays - Last.KnownDays)];
        return new(days[^Forecast.Latest(days, Forecast.WindowDays).Count..], next);
    }
}
