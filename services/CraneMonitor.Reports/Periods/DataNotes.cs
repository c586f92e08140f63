using CraneMonitor.Ledger.Maintenance;
using CraneMonitor.Ledger.Reading;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Maintenance;

namespace CraneMonitor.Reports.Periods;

/// <summary>Which doubts about the signals, and which corrections of the data, concern a period.</summary>
internal static class DataNotes
{
    public static List<MotionDoubt> DoubtsIn(MachineView view, Period period) =>
        [.. view.Life.Doubts().Concat(view.Life.PastDoubts()).Where(one => Touches(one.Doubt, period))];

    /// <summary>A shifted clock concerns both the time that its samples leave and the time that they move to.</summary>
    public static bool Corrects(RecordView record, Period period) =>
        record.Work switch
        {
            ClockShift shift => Touches(shift, 0, period) || Touches(shift, shift.Seconds, period),
            Correction correction => Touches(correction, 0, period),
            DoubtChecked => period.Contains(record.At.ToUnixTimeMilliseconds()),
            _ => false,
        };

    /// <summary>As in "since 2026-03-01 06:00", or with both of its ends.</summary>
    public static string When(SignalDoubt doubt, Period period)
    {
        var from = period.Clock(doubt.From);
        var to = period.Clock(doubt.To);
        if (doubt.Lasts)
        {
            return $"since {from}";
        }

        return from == to ? from : $"{from} to {to}";
    }

    /// <summary>For the summary: a line for each kind of doubt of a motion, and one for the corrections.</summary>
    public static IEnumerable<string> Sentences(
        MachineView view,
        Period period,
        IEnumerable<MotionDoubt> doubts,
        IEnumerable<RecordView> corrections
    )
    {
        foreach (var same in doubts.GroupBy(one => (one.Motion, one.Doubt.Kind), one => one.Doubt))
        {
            var motion = view.Machine.FindMotion(same.Key.Motion)!.Name;
            var again = same.Count() > 1 ? $", and {Wording.Count(same.Count() - 1, "time", "times")} more" : "";
            yield return $"{motion}: {same.First().Title}, {When(same.First(), period)}{again}.";
        }

        var standing = corrections.Count(record => record is { Work: Correction, UndoneAt: null });
        if (standing > 0)
        {
            yield return $"The figures rest on {Wording.Count(standing, "correction", "corrections")} of the data.";
        }
    }

    private static bool Touches(SignalDoubt doubt, Period period) =>
        doubt.From.ToUnixTimeMilliseconds() < period.End
        && (doubt.Lasts || doubt.To.ToUnixTimeMilliseconds() >= period.Start);

    private static bool Touches(Correction span, double shiftSeconds, Period period) =>
        span.From.AddSeconds(shiftSeconds).ToUnixTimeMilliseconds() < period.End
        && span.To.AddSeconds(shiftSeconds).ToUnixTimeMilliseconds() > period.Start;
}
