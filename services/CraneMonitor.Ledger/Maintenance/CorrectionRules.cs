using CraneMonitor.Life;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Telemetry;
using static CraneMonitor.Ledger.Maintenance.WorkRules;

namespace CraneMonitor.Ledger.Maintenance;

/// <summary>Refuses a correction of the data that cannot be meant.</summary>
internal static class CorrectionRules
{
    private const int LastYear = 2199;

    // A sample can be dated a day ahead and still be stored.
    private static readonly TimeSpan ShortlyAhead = TimeSpan.FromDays(2);
    private static readonly TimeSpan FarAhead = TimeSpan.FromDays(400);
    private static readonly TimeSpan ClockTolerance = TimeSpan.FromMinutes(5);

    /// <summary>It says something about the data and not about the machine, so it needs a reason.</summary>
    public static bool IsAboutData(this Work work) => work is Correction or DoubtChecked;

    /// <summary>The record's subject has been found to exist.</summary>
    public static void Check(Machine machine, WorkDone record, ServiceHistory history, DateTimeOffset now)
    {
        if (record.Work is DoubtChecked look)
        {
            Require(Enum.IsDefined(look.Doubt), "Name the kind of doubt that was checked, as in load-flat.");
        }

        if (record.Work is not Correction correction)
        {
            return;
        }

        Require(
            correction.From >= DateTimeOffset.UnixEpoch && correction.To.Year <= LastYear,
            $"A span lies in the years 1970 to {LastYear}. Check its dates."
        );
        Require(
            correction.From.ToUnixTimeMilliseconds() < correction.To.ToUnixTimeMilliseconds(),
            "The span must begin before it ends."
        );
        switch (correction)
        {
            case ClockShift shift:
                CheckShift(shift, now);
                CheckOverlap(shift, record.Subject, history);
                break;
            case LeaveOut { Signal: { } signal }:
                CheckSignal(signal, machine.FindMotion(record.Subject));
                CheckEnd(correction, now, FarAhead);
                break;
            case LightDuty:
                CheckEnd(correction, now, FarAhead);
                break;
            default:
                CheckEnd(correction, now, ShortlyAhead);
                break;
        }
    }

    private static void CheckEnd(Correction correction, DateTimeOffset now, TimeSpan ahead) =>
        Require(
            correction.To <= now + ahead,
            FormattableString.Invariant($"This span may end at most {ahead.TotalDays} days from now. Check its end.")
        );

    private static void CheckSignal(string signal, Motion? motion)
    {
        Require(
            SignalNames.All.Contains(signal),
            $"'{signal}' is not a signal. {Spelling.Suggest(signal, SignalNames.All)}"
        );
        var isLoad = SignalNames.Of(SignalSet.Load | SignalSet.Force).Contains(signal);
        Require(!isLoad || motion is not { HasLoad: false }, $"{motion?.Name} has no load to leave out.");
    }

    // In seconds, since an absurd shift would overflow a date.
    private static void CheckShift(ClockShift shift, DateTimeOffset now)
    {
        Require(
            double.IsFinite(shift.Seconds) && Math.Abs(shift.Seconds) >= 0.001,
            "Say how far the clock was wrong: a number of seconds other than zero."
        );
        Require(
            shift.Seconds >= (DateTimeOffset.UnixEpoch - shift.From).TotalSeconds,
            "That shift would move samples to before 1970. Check its size and its direction."
        );
        Require(
            shift.Seconds <= (now + ClockTolerance - shift.To).TotalSeconds,
            "That shift would move the end of the span into the future. Check its size and its direction, "
                + "and end the span at the last sample that is wrongly dated."
        );
    }

    private static void CheckOverlap(ClockShift shift, string motion, ServiceHistory history)
    {
        var overlaps = history
            .Records.Where(other => other.Subject == motion || other.Subject == "" || motion == "")
            .Any(other => other.Work is ClockShift earlier && earlier.From < shift.To && shift.From < earlier.To);
        Require(!overlaps, "The clock has been shifted for some of that span already. Undo that shift first.");
    }
}
