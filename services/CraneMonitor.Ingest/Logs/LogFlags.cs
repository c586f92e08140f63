using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using CraneMonitor.Life;

namespace CraneMonitor.Ingest.Logs;

/// <summary>Reads the values of <see cref="LogOptions"/> as users type them. Null gives the default.</summary>
public static partial class LogFlags
{
    public static TimeZoneInfo Zone(string? text) =>
        text is null
            ? TimeZoneInfo.Utc
            : FindZone(text.Trim())
                ?? throw new InputException(
                    $"--zone {Shown.Quote(text)} is not a time zone. Give a name such as Europe/Prague, or an offset such as +01:00."
                );

    public static DateOrder? DateOrder(string? text) => Choice<DateOrder>("--date-order", text);

    public static DecimalMark? DecimalMark(string? text) => Choice<DecimalMark>("--decimal", text);

    public static Encoding? Encoding(string? text) =>
        text is null
            ? null
            : TextEncodings.Find(text.Trim())
                ?? throw new InputException(
                    $"--encoding {Shown.Quote(text)} is not known. Give one such as utf-8, utf-16, windows-1250 or windows-1252."
                );

    /// <summary>Such as <c>-1h</c>, <c>90s</c> or <c>-28124d2h30min</c>.</summary>
    public static TimeSpan Shift(string? text, string flag = "--shift")
    {
        if (text is null)
        {
            return TimeSpan.Zero;
        }

        var match = Duration().Match(text.Replace(" ", "", StringComparison.Ordinal));
        var ms = match
            .Groups["amount"]
            .Captures.Zip(match.Groups["unit"].Captures, (amount, unit) =>
                double.Parse(amount.Value, CultureInfo.InvariantCulture) * TimeUnits.Milliseconds(unit.Value)!.Value
            )
            .Sum();
        return match.Success && ms <= TimeReader.Latest - TimeReader.Earliest
            ? TimeSpan.FromMilliseconds((long)Math.Round(match.Groups["sign"].Value == "-" ? -ms : ms))
            : throw new InputException(
                $"{flag} {Shown.Quote(text)} is not a span of time. Write it with d, h, min, s or ms, such as -1h or 2d12h."
            );
    }

    internal static TimeZoneInfo? FindZone(string text)
    {
        if (DateText.TryOffset(text, out var minutes))
        {
            var name = FormattableString.Invariant(
                $"UTC{(minutes < 0 ? '-' : '+')}{Math.Abs(minutes) / 60:00}:{Math.Abs(minutes) % 60:00}"
            );

            // As a zone, CET and EET stand for the region, summer time included.
            return text.ToUpperInvariant() is "CET" or "EET"
                && TimeZoneInfo.TryFindSystemTimeZoneById(text.ToUpperInvariant(), out var region)
                    ? region
                : minutes == 0 ? TimeZoneInfo.Utc
                : TimeZoneInfo.CreateCustomTimeZone(name, TimeSpan.FromMinutes(minutes), name, name);
        }

        return ZoneName().IsMatch(text) && TimeZoneInfo.TryFindSystemTimeZoneById(text, out var zone) ? zone : null;
    }

    private static T? Choice<T>(string flag, string? text)
        where T : struct, Enum
    {
        var names = Enum.GetNames<T>().Select(name => name.ToLowerInvariant()).ToList();
        return text is null ? null
            : names.Contains(text.Trim(), StringComparer.OrdinalIgnoreCase) ? Enum.Parse<T>(text, ignoreCase: true)
            : throw new InputException(
                $"{flag} cannot be {Shown.Quote(text)}. Use one of: {string.Join(", ", names)}."
            );
    }

    [GeneratedRegex(@"^(?<sign>[+-]?)((?<amount>[0-9]{1,15}(\.[0-9]{1,9})?)(?<unit>ms|min|d|h|s))+$")]
    private static partial Regex Duration();

    [GeneratedRegex(@"^[A-Za-z][A-Za-z0-9_+\-/. ]{1,60}$")]
    private static partial Regex ZoneName();
}
