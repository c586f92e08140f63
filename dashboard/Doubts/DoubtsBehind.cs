using CraneMonitor.Alerts.Reading;
using CraneMonitor.Ledger.Reading;
using CraneMonitor.Life.Assessment;

namespace CraneMonitor.Dashboard.Doubts;

/// <summary>Finds the doubts that raised a sensor fault. The alert keeps only their words and its own times.</summary>
internal static class DoubtsBehind
{
    public static IReadOnlyList<MotionDoubt> Of(AlertView alert, LifeDocument life)
    {
        var open = life.Doubts().Where(one => one.Motion == alert.Subject).ToList();
        if (alert.EndedAt is null && open.Exists(one => one.Doubt.IsSensorFault))
        {
            return open.FindAll(one => one.Doubt.IsSensorFault);
        }

        var past = life.PastDoubts().Where(one => one.Motion == alert.Subject);
        return
        [
            .. open.Concat(past)
                .Where(one => one.Doubt.From <= (alert.EndedAt ?? life.AsOf) && IsNamed(one.Doubt, alert.Detail))
                .OrderByDescending(one => one.Doubt.From)
                .DistinctBy(one => one.Doubt.Kind),
        ];
    }

    // A finding has counts, which may have grown since the alert's text was written.
    private static bool IsNamed(SignalDoubt doubt, string detail) =>
        doubt.IsToldIn(detail) || detail.Contains(doubt.Cause, StringComparison.Ordinal);
}
