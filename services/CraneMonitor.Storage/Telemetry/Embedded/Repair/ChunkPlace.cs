namespace CraneMonitor.Storage.Telemetry.Embedded.Repair;

/// <summary>What a row, or its entry in the index, says of a chunk.</summary>
internal sealed record ChunkPlace(long Series, ChunkSpan Span)
{
    /// <summary>As the index sorts it.</summary>
    public (long Series, long First) Key => (Series, Span.First);

    /// <summary>Null if no chunk can lie there.</summary>
    public static ChunkPlace? OfRow(PageRecord? row) =>
        row?.Values is [_, long series, long first, long last, long count, ..]
            ? Checked(series, new(row.RowId, first, last, count))
            : null;

    /// <inheritdoc cref="OfRow"/>
    public static ChunkPlace? OfEntry(PageRecord? entry) =>
        entry?.Values is [long series, long first, long last, long count, long id]
            ? Checked(series, new(id, first, last, count))
            : null;

    private static ChunkPlace? Checked(long series, ChunkSpan span)
    {
        var hasTimes = span.First >= 0 && span.First <= span.Last && span.Last < MotionSeries.EndOfTime;
        return hasTimes && span.Count is > 0 and <= ChunkCodec.MostSamples ? new(series, span) : null;
    }
}
