namespace CraneMonitor.Ingest.Logs;

/// <summary>What was read from a log, and how.</summary>
/// <param name="Rows">Rows of data that were read, without the rejected ones.</param>
/// <param name="Samples">Samples that were delivered.</param>
/// <param name="Warnings">Whole sentences, each beginning with the file's name.</param>
/// <param name="Rejected">The first <see cref="LogLimits.ListedRejects"/> of the <paramref name="RejectedCount"/> rows that were skipped.</param>
public sealed record LogSummary(
    long Rows,
    long Samples,
    DateTimeOffset First,
    DateTimeOffset Last,
    LogFormat Format,
    IReadOnlyList<LogColumn> Columns,
    IReadOnlyList<string> Warnings,
    IReadOnlyList<RejectedRow> Rejected,
    long RejectedCount
);

/// <summary>How the file was understood. What did not apply, or never came up, is null.</summary>
public sealed record LogFormat
{
    public bool Gzipped { get; init; }

    public string? Sheet { get; init; }

    public string? Encoding { get; init; }

    public char? Separator { get; init; }

    public DecimalMark? DecimalMark { get; init; }

    public DateOrder? DateOrder { get; init; }

    /// <summary>The zone given to times that stated none. Output must mention it.</summary>
    public string? AssumedZone { get; init; }

    /// <summary>The times count from the log's start and have no date, so they fall in 1970 unless shifted.</summary>
    public bool ElapsedTimes { get; init; }

    /// <summary>The rows were not in time order.</summary>
    public bool Sorted { get; init; }
}

/// <summary>A column in use.</summary>
/// <param name="Target">What it gives, as on the left of a map: <c>ts</c>, <c>motion</c>, <c>load_kg</c> or <c>hoist.load_kg</c>.</param>
/// <param name="Unit">The unit that its numbers are taken in.</param>
public sealed record LogColumn(string Name, string Target, string? Unit);

public sealed record RejectedRow(long Line, string Cause);

/// <summary>The top of a log, for a user to confirm the maps.</summary>
/// <param name="Units">For each column, the unit that its heading or the units row states.</param>
/// <param name="Maps">The maps that were given, then guesses for further columns.</param>
/// <param name="Problem">Why the columns cannot be read with those maps, if they cannot.</param>
public sealed record LogPreview(
    LogFormat Format,
    IReadOnlyList<string> Header,
    IReadOnlyList<string?> Units,
    IReadOnlyList<IReadOnlyList<string>> Rows,
    IReadOnlyList<string> Maps,
    string? Problem
);
