namespace CraneMonitor.Ingest.Logs;

/// <summary>A date's three numbers as they stand in the text.</summary>
/// <param name="Order">Null where the text does not show it.</param>
/// <param name="ShortYear">No number has more than two digits.</param>
internal readonly record struct WrittenDate(
    int A,
    int B,
    int C,
    DateOrder? Order,
    bool ShortYear = false,
    bool Dotted = false
)
{
    private static readonly int EpochDay = DateOnly.FromDateTime(DateTime.UnixEpoch).DayNumber;

    /// <summary>Its midnight in ms since 1970, or null if there is no such day in that order.</summary>
    public long? Midnight(DateOrder order)
    {
        var (year, month, day) = order switch
        {
            DateOrder.Dmy => (C, B, A),
            DateOrder.Mdy => (C, A, B),
            _ => (A, B, C),
        };
        year +=
            !ShortYear ? 0
            : year < 70 ? 2000
            : 1900;
        return
            year is >= 1 and <= 9999 && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month)
            ? (new DateOnly(year, month, day).DayNumber - EpochDay) * DateText.Day
            : null;
    }
}

/// <param name="Clock">Milliseconds since midnight.</param>
/// <param name="Offset">Minutes ahead of UTC.</param>
internal readonly record struct WrittenTime(WrittenDate Date, long? Clock, int? Offset);
