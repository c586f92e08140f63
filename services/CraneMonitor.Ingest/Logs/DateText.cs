using System.Globalization;

namespace CraneMonitor.Ingest.Logs;

/// <summary>Takes dates and times apart without allocating, and without deciding what the text leaves open.</summary>
internal static class DateText
{
    public const long Minute = 60_000;
    public const long Hour = 60 * Minute;
    public const long Day = 24 * Hour;

    private static readonly string[] Months = DateTimeFormatInfo.InvariantInfo.MonthNames[..12];
    private static readonly string[] Weekdays =
    [
        .. DateTimeFormatInfo.InvariantInfo.DayNames,
        .. DateTimeFormatInfo.InvariantInfo.AbbreviatedDayNames,
    ];

    // Only names that mean one thing everywhere, which CST and IST do not.
    private static readonly (string Name, int Minutes)[] ZoneNames =
    [
        ("Z", 0),
        ("UTC", 0),
        ("GMT", 0),
        ("CET", 60),
        ("CEST", 120),
        ("MEZ", 60),
        ("MESZ", 120),
        ("EET", 120),
        ("EEST", 180),
    ];

    public static bool TryParse(ReadOnlySpan<char> text, out WrittenTime time)
    {
        time = default;
        if (!TryDate(ref text, out var date))
        {
            return false;
        }

        if (text.IsEmpty)
        {
            time = new WrittenTime(date, null, null);
            return true;
        }

        var found = TryClock(
            text[0] is 'T' or 't' ? text[1..] : text.TrimStart(" ,-_\u00A0"),
            out var clock,
            out var offset
        );
        time = new WrittenTime(date, clock, offset);
        return found;
    }

    /// <summary>Such as 14:13, 14:13:20.5+02:00, 141320Z or 2:13:20 PM.</summary>
    public static bool TryClock(ReadOnlySpan<char> text, out long clock, out int? offset)
    {
        (clock, offset) = (0, null);
        int minute,
            second = 0,
            ms = 0;
        var digits = Digits(ref text, out var hour);
        if (digits == 6)
        {
            (hour, minute, second) = (hour / 10_000, hour / 100 % 100, hour % 100);
        }
        else if (
            digits is 1 or 2
            && text is [(':' or '.') and var mark, ..]
            && Skip(ref text, mark)
            && Digits(ref text, out minute) == 2
        )
        {
            // Without seconds, "13:20.5" is what a spreadsheet leaves of minutes and seconds.
            if (
                Skip(ref text, mark)
                    ? Digits(ref text, out second) != 2
                    : mark == '.' || text is ['.' or ',' or ':', ..]
            )
            {
                return false;
            }
        }
        else
        {
            return false;
        }

        if (text is ['.' or ',' or ':', >= '0' and <= '9', ..])
        {
            var end = 1;
            for (var weight = 100; end < text.Length && char.IsAsciiDigit(text[end]); weight /= 10)
            {
                ms += weight * (text[end++] - '0');
            }

            text = text[end..];
        }

        text = text.TrimStart();
        if (text is ['A' or 'a' or 'P' or 'p', 'M' or 'm', ..] && hour is >= 1 and <= 12)
        {
            hour = (hour % 12) + (text[0] is 'P' or 'p' ? 12 : 0);
            text = text[2..].TrimStart();
        }

        if (!text.IsEmpty)
        {
            if (!TryOffset(text, out var minutes))
            {
                return false;
            }

            offset = minutes;
        }

        clock = (hour * Hour) + (minute * Minute) + (second * 1000) + ms;
        return minute < 60 && second <= 60 && (hour < 24 || clock == Day);
    }

    /// <summary>Such as Z, +02:00, -0500, UTC+1 or CEST.</summary>
    public static bool TryOffset(ReadOnlySpan<char> text, out int minutes)
    {
        minutes = 0;
        if (text is "Z")
        {
            return true;
        }

        if (text.Length > 3 && text[3] is '+' or '-' && text[..3] is "UTC" or "GMT" or "utc")
        {
            text = text[3..];
        }

        if (text is not [('+' or '-' or '−') and var sign, .. var rest])
        {
            foreach (var zone in ZoneNames)
            {
                if (text.Equals(zone.Name, StringComparison.OrdinalIgnoreCase))
                {
                    minutes = zone.Minutes;
                    return true;
                }
            }

            return false;
        }

        var digits = Digits(ref rest, out var hours);
        if (digits == 4)
        {
            (hours, minutes) = Math.DivRem(hours, 100);
        }
        else if (digits is 0 or > 2 || (Skip(ref rest, ':') && Digits(ref rest, out minutes) != 2))
        {
            return false;
        }

        var valid = rest.IsEmpty && minutes < 60 && (hours * 60) + minutes <= 14 * 60;
        minutes = ((hours * 60) + minutes) * (sign == '+' ? 1 : -1);
        return valid;
    }

    private static bool TryDate(ref ReadOnlySpan<char> text, out WrittenDate date)
    {
        date = default;
        text = text.TrimStart('\'');
        if (text.IndexOfAny(',', ' ') is > 0 and var end && NumberText.IsOneOf(text[..end], Weekdays))
        {
            text = text[end..].TrimStart(", ");
        }

        var first = Part(ref text, out var a);
        if (first == 8 && text is ['T' or 't' or ' ' or '_' or '-', ..])
        {
            date = new WrittenDate(a / 10_000, a / 100 % 100, a % 100, DateOrder.Ymd);
            return true;
        }

        if (text is not [('.' or '/' or '-' or ' ') and var mark, ..])
        {
            return false;
        }

        text = text[1..].TrimStart(' ');
        var second = Part(ref text, out var b);
        if (!Skip(ref text, mark) && !(first < 0 && Skip(ref text, ',')))
        {
            return false;
        }

        text = text.TrimStart(' ');
        var third = Digits(ref text, out var c);
        DateOrder? order =
            first < 0 ? DateOrder.Mdy
            : first == 4 ? DateOrder.Ymd
            : second < 0 ? DateOrder.Dmy
            : null;
        date = new WrittenDate(a, b, c, order, first != 4 && third == 2, mark == '.');
        return (first, second, third)
                is
                    (4, -1 or 1 or 2, 1 or 2)
                    or
                    (1 or 2, -1 or 1 or 2, 2 or 4)
                    or
                    (-1, 1 or 2, 2 or 4)
            && (order is not null || mark != ' ');
    }

    /// <returns>The count of digits, or -1 for a month's name.</returns>
    private static int Part(ref ReadOnlySpan<char> text, out int value)
    {
        var letters = 0;
        while (letters < text.Length && char.IsAsciiLetter(text[letters]))
        {
            letters++;
        }

        for (value = 1; letters >= 3 && value <= Months.Length; value++)
        {
            if (Months[value - 1].AsSpan().StartsWith(text[..letters], StringComparison.OrdinalIgnoreCase))
            {
                text = text[letters..];
                return -1;
            }
        }

        return Digits(ref text, out value);
    }

    private static int Digits(ref ReadOnlySpan<char> text, out int value)
    {
        int count = 0,
            sum = 0;
        for (; count < text.Length && count < 9 && char.IsAsciiDigit(text[count]); count++)
        {
            sum = (sum * 10) + (text[count] - '0');
        }

        value = sum;
        text = text[count..];
        return count;
    }

    private static bool Skip(ref ReadOnlySpan<char> text, char mark)
    {
        var found = !text.IsEmpty && text[0] == mark;
        text = found ? text[1..] : text;
        return found;
    }
}
