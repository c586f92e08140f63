using CraneMonitor.Life;

namespace CraneMonitor.Dashboard.Maintenance;

internal static class PlantClock
{
    /// <summary>The instant at which the plant's clocks showed that. Of an hour that came twice, the first.</summary>
    public static DateTimeOffset InstantOf(this TimeZoneInfo zone, DateTime shown)
    {
        shown = DateTime.SpecifyKind(shown, DateTimeKind.Unspecified);
        return shown.Year is < 1970 or > 2200
                ? throw new InputException("That year cannot be right. Give all four digits.")
            : zone.IsInvalidTime(shown)
                ? throw new InputException(
                    "The clocks skipped that time when summer time began. Give one before or after."
                )
            : new(
                shown,
                zone.IsAmbiguousTime(shown) ? zone.GetAmbiguousTimeOffsets(shown).Max() : zone.GetUtcOffset(shown)
            );
    }
}
