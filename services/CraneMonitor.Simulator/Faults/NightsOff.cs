using CraneMonitor.Life.Telemetry;
using CraneMonitor.Simulator.Planning;
using CraneMonitor.Simulator.Sensing;

namespace CraneMonitor.Simulator.Faults;

/// <summary>
/// Crane and gateway share one main switch. It goes by whole hours, since each begins and ends with the machine parked.
/// </summary>
internal sealed class NightsOff(FaultSite site, Spell span) : FaultEffect(span)
{
    private static readonly TimeSpan Morning = TimeSpan.FromHours(6);

    public static NightsOff Of(FaultSite site)
    {
        var span = site.SpanFrom(Grid.Ceiling(site.Onset, WorkCalendar.HourMs));
        var end = span.End == long.MaxValue ? span.End : Grid.Ceiling(span.End, WorkCalendar.HourMs);
        return new(site, span with { End = end });
    }

    protected override Sample? Change(in Moment moment, in Sample sample)
    {
        var hour = DateTimeOffset.FromUnixTimeMilliseconds(Grid.Floor(moment.Time, WorkCalendar.HourMs));
        var local = TimeZoneInfo.ConvertTime(hour, site.Zone);
        var secondsOn = (local.TimeOfDay - Morning).TotalSeconds;
        var isWeekend = local.DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday;
        var isOn = !isWeekend && secondsOn >= 0 && secondsOn < site.Size;
        return isOn ? sample with { Powered = Switch.NotSent } : null;
    }
}
