using CraneMonitor.Dashboard.Widgets;
using CraneMonitor.Life.Assessment;

namespace CraneMonitor.Dashboard.Parts;

internal static class WhatIf
{
    /// <summary>It needs a known state and a rate, and a part that use alone wears out.</summary>
    public static bool Suits(PartRow row) =>
        row
            is {
                Component.RatedAge: null,
                Life: { EarlierUse: not null, Status: not (Status.Unknown or Status.Overdue), Forecast.PerDay: > 0 }
            };

    /// <summary>When the limit is reached if the wear is that many times as fast from today. Null if over fifty years off.</summary>
    public static DateOnly? Limit(ComponentLife part, DateOnly today, double wearFactor) =>
        (1 - part.Judged) / (part.Forecast.PerDay * wearFactor) is { } days and <= 50 * 365.25
            ? today.AddDays((int)(days + 1e-6))
            : null;
}
