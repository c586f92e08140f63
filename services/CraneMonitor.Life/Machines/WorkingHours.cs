using System.Globalization;
using System.Text.RegularExpressions;
using CraneMonitor.Life.MachineFiles;

namespace CraneMonitor.Life.Machines;

/// <summary>The week's working calendar, in the plant's zone. Silence outside it needs no other explanation.</summary>
public sealed partial class WorkingHours
{
    private const int MinutesADay = 1440;
    private const int MinutesAWeek = 7 * MinutesADay;
    private static readonly string[] Days = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];
    private static readonly WorkingHours Always = new(Enumerable.Repeat(true, MinutesAWeek).ToArray());

    private readonly short[] _workedBefore = new short[MinutesAWeek + 1];

    private WorkingHours(bool[] working)
    {
        for (var minute = 0; minute < MinutesAWeek; minute++)
        {
            _workedBefore[minute + 1] = (short)(_workedBefore[minute] + (working[minute] ? 1 : 0));
        }
    }

    /// <summary>The share of the week that is working time: 1 for a machine without a calendar.</summary>
    public double Share => _workedBefore[MinutesAWeek] / (double)MinutesAWeek;

    /// <summary>Working seconds in the half-open interval, in epoch milliseconds.</summary>
    public double SecondsBetween(long from, long to, TimeZoneInfo zone) =>
        Math.Clamp(
            Share == 1 ? to - from : WorkedBefore(to, zone) - WorkedBefore(from, zone),
            0,
            Math.Max(0, to - from)
        ) / 1000.0;

    internal static WorkingHours Read(Section section, string key) =>
        Parse(section.Texts(key), shift =>
            section.Error(key, $"'{shift}' is not a shift. Write days and hours, as in 'Mon-Fri 06:00-22:00'.")
        );

    /// <param name="notAShift">Gives the error for a text that is no shift.</param>
    internal static WorkingHours Parse(IReadOnlyList<string> shifts, Func<string, Exception> notAShift)
    {
        var working = new bool[MinutesAWeek];
        foreach (var shift in shifts)
        {
            var match = Shift().Match(shift);
            if (!match.Success)
            {
                throw notAShift(shift);
            }

            var first = Day(match.Groups["first"]);
            var days = match.Groups["last"].Success ? (Day(match.Groups["last"]) - first + 7) % 7 + 1 : 1;
            var start = Minute(match.Groups["start"]);
            var length = (Minute(match.Groups["end"]) - start + 2 * MinutesADay - 1) % MinutesADay + 1;
            for (var index = 0; index < days * length; index++)
            {
                working[((first + index / length) * MinutesADay + start + index % length) % MinutesAWeek] = true;
            }
        }

        return shifts.Count == 0 ? Always : new WorkingHours(working);
    }

    /// <summary>Shifts in the form of the machine file, from a flag for each hour of the week, Monday first.</summary>
    internal static List<string> ShiftsOf(bool[] isWorking)
    {
        List<string> shifts = [];
        var days = isWorking.Chunk(24).ToArray();
        var first = 0;
        for (var last = 0; last < 7; last++)
        {
            if (last == 6 || !days[last].SequenceEqual(days[last + 1]))
            {
                var names = first == last ? Name(first) : $"{Name(first)}-{Name(last)}";
                shifts.AddRange(HoursOf(days[last]).Select(hours => $"{names} {hours}"));
                first = last + 1;
            }
        }

        return shifts;

        static string Name(int day) => CultureInfo.InvariantCulture.TextInfo.ToTitleCase(Days[day]);
    }

    private static IEnumerable<string> HoursOf(bool[] day)
    {
        var start = Array.IndexOf(day, true);
        while (start >= 0)
        {
            var idle = Array.IndexOf(day, false, start);
            var end = idle < 0 ? day.Length : idle;
            yield return FormattableString.Invariant($"{start:00}:00-{end:00}:00");
            start = Array.IndexOf(day, true, end);
        }
    }

    private static int Day(Group name) => Array.IndexOf(Days, name.Value.ToLowerInvariant());

    private static int Minute(Group time) =>
        time
            .Value.Split(':')
            .Aggregate(0, (minutes, part) => minutes * 60 + int.Parse(part, CultureInfo.InvariantCulture));

    private long WorkedBefore(long time, TimeZoneInfo zone)
    {
        // Year 1 began on a Monday, so whole weeks divide out of the tick count.
        var local =
            TimeZoneInfo.ConvertTime(DateTimeOffset.FromUnixTimeMilliseconds(time), zone).Ticks
            / TimeSpan.TicksPerMillisecond;
        var (minutes, milliseconds) = Math.DivRem(local, 60_000);
        var (weeks, minute) = Math.DivRem(minutes, MinutesAWeek);
        return (weeks * _workedBefore[MinutesAWeek] + _workedBefore[minute]) * 60_000
            + (_workedBefore[minute + 1] - _workedBefore[minute]) * milliseconds;
    }

    [GeneratedRegex(
        @"^(?<first>mon|tue|wed|thu|fri|sat|sun)[a-z]*(\s*[-–]\s*(?<last>mon|tue|wed|thu|fri|sat|sun)[a-z]*)?\s+(?<start>([01]?[0-9]|2[0-3]):[0-5][0-9])\s*[-–]\s*(?<end>([01]?[0-9]|2[0-3]):[0-5][0-9]|24:00)$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Shift();
}
