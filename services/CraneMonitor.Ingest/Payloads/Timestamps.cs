using System.Globalization;

namespace CraneMonitor.Ingest.Payloads;

/// <summary>A payload's <c>ts</c>, as milliseconds since 1970 UTC. What lies below the millisecond is cut off.</summary>
internal static class Timestamps
{
    /// <summary>Seconds, milliseconds, microseconds or nanoseconds. Their ranges for the years 1974 to 5138 do not overlap.</summary>
    public static bool TryReadEpoch(ReadOnlySpan<byte> text, out long time)
    {
        if (
            long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out time)
            && time is >= 100_000_000_000 and < 100_000_000_000_000
        )
        {
            return true;
        }

        if (
            !decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
            || Math.Abs(number) >= 1e20m
        )
        {
            return false;
        }

        // A sender's double can print 0.123 s as 0.1229999, so seconds are rounded to the microsecond first.
        time = (long)(
            Math.Abs(number) switch
            {
                < 1e11m => Math.Round(number, 6) * 1000,
                < 1e14m => number,
                < 1e17m => number / 1000,
                _ => number / 1_000_000,
            }
        );
        return true;
    }

    /// <summary>
    /// An ISO 8601 date and time, extended or basic; UTC where it has no offset. The framework's parsers would
    /// take that for the server's own zone, and lack the basic form.
    /// </summary>
    public static bool TryReadIso(ReadOnlySpan<byte> text, out long time, out bool hasOffset)
    {
        (time, hasOffset) = (0, false);
        var (year, month, day) = (Digits(ref text, 4), Digits(ref text, 2, "-"u8), Digits(ref text, 2, "-"u8));
        if (
            year < 1
            || month is < 1 or > 12
            || day < 1
            || day > DateTime.DaysInMonth(year, month)
            || !Skip(ref text, "Tt "u8)
        )
        {
            return false;
        }

        var (hour, minute) = (Digits(ref text, 2), Digits(ref text, 2, ":"u8));
        var hasSeconds = text is [(byte)':' or (>= (byte)'0' and <= (byte)'9'), ..];
        var second = hasSeconds ? Digits(ref text, 2, ":"u8) : 0;
        var millisecond = hasSeconds && Skip(ref text, ".,"u8) ? Milliseconds(ref text) : 0;
        hasOffset = !text.IsEmpty;
        if (
            hour is < 0 or > 23
            || minute is < 0 or > 59
            || second is < 0 or > 60
            || millisecond < 0
            || !TryReadOffset(text, out var offsetMinutes)
        )
        {
            return false;
        }

        time =
            new DateTimeOffset(year, month, day, hour, minute, 0, TimeSpan.Zero).ToUnixTimeMilliseconds()
            + (1000 * (second - (60 * offsetMinutes)))
            + millisecond;
        return true;
    }

    private static bool TryReadOffset(ReadOnlySpan<byte> text, out int minutes)
    {
        minutes = 0;
        if (text is [] or [(byte)'Z' or (byte)'z'])
        {
            return true;
        }

        var sign = text[0] == '-' ? -1 : 1;
        var hours = Skip(ref text, "+-"u8) ? Digits(ref text, 2) : -1;
        var rest = text.IsEmpty ? 0 : Digits(ref text, 2, ":"u8);
        minutes = sign * ((60 * hours) + rest);
        return hours is >= 0 and <= 14 && rest is >= 0 and <= 59 && text.IsEmpty;
    }

    private static int Milliseconds(ref ReadOnlySpan<byte> text)
    {
        var (value, count) = (0, 0);
        for (int digit; (digit = Digits(ref text, 1)) >= 0; count++)
        {
            value +=
                digit
                * count switch
                {
                    0 => 100,
                    1 => 10,
                    2 => 1,
                    _ => 0,
                };
        }

        return count == 0 ? -1 : value;
    }

    /// <summary>The number that the next digits make, after an optional separator; -1 if they are not there.</summary>
    private static int Digits(ref ReadOnlySpan<byte> text, int count, ReadOnlySpan<byte> separator = default)
    {
        Skip(ref text, separator);
        var value = 0;
        for (var i = 0; i < count; i++)
        {
            if (i == text.Length || !char.IsAsciiDigit((char)text[i]))
            {
                return -1;
            }

            value = (10 * value) + text[i] - '0';
        }

        text = text[count..];
        return value;
    }

    private static bool Skip(ref ReadOnlySpan<byte> text, scoped ReadOnlySpan<byte> anyOf)
    {
        var found = !text.IsEmpty && anyOf.Contains(text[0]);
        text = found ? text[1..] : text;
        return found;
    }
}
