using Ical.Net;
using Ical.Net.CalendarComponents;
using Ical.Net.DataTypes;
using Ical.Net.Serialization;

namespace CraneMonitor.Ledger.Planning;

/// <summary>A plan as iCalendar. An event's UID holds no date, so a calendar program moves the event when the forecast does.</summary>
public static class PlanCalendar
{
    public static string Write(WorkPlan plan, DateTimeOffset now)
    {
        var calendar = new Calendar();
        calendar.AddProperty("X-WR-CALNAME", "CraneMonitor");
        foreach (var item in plan.Items)
        {
            if (item.Kind == DueKind.Inspection)
            {
                Add(
                    FormattableString.Invariant($"inspection/{item.Machine}/{item.Plan}"),
                    item.Due < plan.Today ? "Overdue" : "Inspect",
                    item,
                    item.Due
                );
            }
            else
            {
                Add($"due/{item.Machine}/{item.Component}", "Replace", item, item.Due);
                Add($"order/{item.Machine}/{item.Component}", "Order", item, item.OrderBy);
            }
        }

        return new CalendarSerializer().SerializeToString(calendar)!;

        // What is late stays on today, where it is seen.
        void Add(string id, string verb, DueItem item, DateOnly? day)
        {
            if (day is { } known)
            {
                var shown = known < plan.Today ? plan.Today : known;
                calendar.Events.Add(
                    new CalendarEvent
                    {
                        Uid = $"{id}@cranemonitor",
                        Summary = $"{verb}: {item.Name} ({item.MachineName})",
                        Description = item.PartNumber is null
                            ? item.Reason
                            : $"{item.Reason} Part number {item.PartNumber}.",
                        DtStamp = new CalDateTime(now.UtcDateTime),
                        Start = new CalDateTime(shown),
                        End = new CalDateTime(shown.AddDays(1)),
                        Transparency = TransparencyType.Transparent,
                    }
                );
            }
        }
    }
}
