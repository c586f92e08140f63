using CraneMonitor.Ingest.Logs;
using CraneMonitor.Life;

namespace CraneMonitor.Imports;

/// <summary>A log whose dates cannot be true, and which a shift would mend.</summary>
/// <param name="problem">The cause alone, without the flag.</param>
/// <param name="last">Where the log ends with no shift.</param>
/// <param name="days">A shift that has it end within the last day, and keeps its times of day.</param>
public sealed class WrongClockException(string problem, DateTimeOffset last, long days)
    : InputException(
        FormattableString.Invariant(
            $"{problem} Nothing was stored. Move it to when it was recorded with --shift: --shift={days}d would have it end on {last.AddDays(days):yyyy-MM-dd HH:mm} UTC."
        )
    )
{
    public string Problem => problem;

    public DateTimeOffset Last => last;

    public DateTimeOffset SuggestedEnd => last.AddDays(days);
}

internal static class LogClock
{
    private static readonly DateTimeOffset Earliest = new(2000, 1, 1, 0, 0, 0, TimeSpan.Zero);
    private static readonly TimeSpan Leeway = TimeSpan.FromMinutes(5);

    public static void Check(string file, LogSummary log, TimeSpan shift, DateTimeOffset now)
    {
        if (log.First >= Earliest && log.Last <= now + Leeway)
        {
            return;
        }

        var last = log.Last - shift;
        var days = (long)Math.Floor((now - last).TotalDays);
        if (log.Last - log.First > last.AddDays(days) - Earliest)
        {
            throw new InputException(
                FormattableString.Invariant(
                    $"{file} runs from {log.First:yyyy-MM-dd} to {log.Last:yyyy-MM-dd}, so its clock jumped and no shift can mend it. Nothing was stored. Split the file at the jump, or remove the rows with a wrong date."
                )
            );
        }

        var problem =
            log.Format.ElapsedTimes && shift == TimeSpan.Zero
                ? $"The times in {file} count from its start and have no date."
            : log.First < Earliest
                ? FormattableString.Invariant(
                    $"{file} begins on {log.First:d MMM yyyy}, before the year 2000, so its clock was wrong."
                )
            : FormattableString.Invariant(
                $"{file} ends on {log.Last.UtcDateTime:d MMM yyyy, HH:mm} UTC, in the future, so its clock or its zone is wrong."
            );
        throw new WrongClockException(problem, last, days);
    }
}
