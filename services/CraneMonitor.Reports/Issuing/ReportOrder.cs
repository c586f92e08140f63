using CraneMonitor.Life.Assessment;
using CraneMonitor.Storage.Reports;

namespace CraneMonitor.Reports.Issuing;

/// <summary>A request for a report. Its JSON is the API's form.</summary>
/// <param name="Format">pdf, xlsx, csv or zip.</param>
/// <param name="Machine">The fleet unless given.</param>
/// <param name="From">The first day with data unless given.</param>
/// <param name="To">Included. Today unless given.</param>
/// <param name="Lifts">A row for each lift: in a CSV file in place of the days, and in a workbook beside them.</param>
public sealed record ReportOrder(
    string? Format,
    string? Machine = null,
    string? From = null,
    string? To = null,
    bool Lifts = false
);

/// <summary>A report that was issued, or is on its way. Its JSON names are a public contract.</summary>
/// <param name="To">Included.</param>
public sealed record ReportInfo(
    long Id,
    string? Machine,
    string Format,
    bool Lifts,
    DateOnly From,
    DateOnly To,
    string By,
    DateTimeOffset At,
    ReportState State,
    double Progress,
    string? Sha256,
    long? Bytes,
    string? Note
)
{
    internal static readonly Dictionary<string, string> ContentTypes = new()
    {
        ["pdf"] = "application/pdf",
        ["xlsx"] = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        ["csv"] = "text/csv",
        ["zip"] = "application/zip",
    };

    public string Period => $"{Wording.Date(From)} to {Wording.Date(To)}, both days included";

    public string FileName =>
        $"{Machine ?? "fleet"}{(Lifts ? "-lifts" : "")}-{Wording.Date(From)}-through-{Wording.Date(To)}.{Format}";

    public string ContentType => ContentTypes[Format];

    internal static ReportInfo Of(IssuedReport row) =>
        new(
            row.Id,
            row.Machine,
            row.Format,
            row.Lifts,
            row.From,
            row.To,
            row.By,
            DateTimeOffset.FromUnixTimeMilliseconds(row.At),
            row.State,
            row.Progress,
            row.Sha256,
            row.Bytes,
            row.Note
        );
}
