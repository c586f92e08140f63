using System.Globalization;
using CraneMonitor.Life.Pass;

namespace CraneMonitor.Life.Revisions;

/// <summary>
/// When a modification was made, as people write it: a day or a time, in the plant's zone unless given.
/// </summary>
internal readonly record struct EffectiveDate(DateTime Written, TimeSpan? Offset)
{
    private static readonly string[] LocalForms =
    [
        "yyyy-M-d",
        "yyyy-M-d H:mm",
        "yyyy-M-d H:mm:ss.FFFFFFF",
        "yyyy-M-d'T'H:mm",
        "yyyy-M-d'T'H:mm:ss.FFFFFFF",
    ];

    private static readonly string[] OffsetForms = [.. LocalForms[1..].Select(form => form + "K")];

    /// <exception cref="InputException">It is no date.</exception>
    public static EffectiveDate Parse(string text)
    {
        var culture = CultureInfo.InvariantCulture;
        text = text.Trim();
        if (DateTime.TryParseExact(text, LocalForms, culture, DateTimeStyles.None, out var local) && IsPossible(local))
        {
            return new(local, null);
        }

        var hasOffset = DateTimeOffset.TryParseExact(text, OffsetForms, culture, DateTimeStyles.None, out var exact);
        if (hasOffset && IsPossible(exact.DateTime))
        {
            return new(exact.DateTime, exact.Offset);
        }

        throw new InputException(
            $"'{text}' is not a date from 1970 on. Write it as 2026-03-01, or with a time as 2026-03-01 14:30."
        );
    }

    /// <summary>Epoch milliseconds.</summary>
    public long In(TimeZoneInfo zone)
    {
        if (Offset is null && Written.TimeOfDay == TimeSpan.Zero)
        {
            return PlantDays.StartOf(DateOnly.FromDateTime(Written), zone);
        }

        return new DateTimeOffset(Written, Offset ?? zone.GetUtcOffset(Written)).ToUnixTimeMilliseconds();
    }

    private static bool IsPossible(DateTime time) => time.Year is >= 1970 and < 2200;
}
