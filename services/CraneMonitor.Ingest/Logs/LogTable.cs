using CraneMonitor.Life;

namespace CraneMonitor.Ingest.Logs;

/// <summary>A log whose header has been found.</summary>
/// <param name="Top">The rows from the title down to the units, which come again where files were joined.</param>
internal sealed record LogTable(
    string Name,
    Func<RowSource> Open,
    LogFormat Format,
    long HeaderLine,
    IReadOnlyList<Heading> Headings,
    IReadOnlyList<string[]> Top
)
{
    /// <summary>A new reader, whose next row is the first of the data.</summary>
    public RowSource OpenData()
    {
        var rows = Open();
        for (var skipped = 0; skipped < Top.Count; skipped++)
        {
            rows.Next();
        }

        rows.Width = Headings.Count;
        return rows;
    }

    public InputException HeaderError(string problem) => InputException.At(Name, HeaderLine, problem);
}
