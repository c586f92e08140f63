namespace CraneMonitor.Ingest.Logs;

/// <summary>Which column gives what.</summary>
internal sealed record Layout(
    TimeColumns Time,
    Heading? Motion,
    SignalColumn[] Signals,
    IReadOnlyList<LogColumn> Columns,
    IReadOnlyList<string> Warnings
);

/// <param name="Clock">The time of day, where <paramref name="Main"/> holds only the date.</param>
/// <param name="UnitMs">The stated unit of times that are numbers.</param>
/// <param name="Serial">The numbers are stated to be Excel's serial dates.</param>
/// <param name="Zone">The zone that the header states.</param>
internal sealed record TimeColumns(Heading Main, Heading? Clock, double? UnitMs, bool Serial, TimeZoneInfo? Zone);

/// <summary>The signal is cell × <paramref name="Scale"/> + <paramref name="Offset"/>.</summary>
/// <param name="Motion">Null where the row names it.</param>
/// <param name="OwnRowsOnly">The column is shared, and counts only in rows that name <paramref name="Motion"/>.</param>
internal sealed record SignalColumn(
    Heading Heading,
    LogSignal Signal,
    int? Motion,
    bool OwnRowsOnly,
    string? Unit,
    double Scale,
    double Offset,
    bool Inverted
);
