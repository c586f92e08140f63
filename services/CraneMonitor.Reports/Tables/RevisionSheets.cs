using ClosedXML.Excel;
using CraneMonitor.Ledger.Revisions;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Revisions;
using CraneMonitor.Reports.Periods;
using static CraneMonitor.Reports.Tables.WorkbookReport;

namespace CraneMonitor.Reports.Tables;

/// <summary>A workbook's sheets of revisions, with a row for each change, and of what they left behind.</summary>
internal sealed class RevisionSheets(XLWorkbook book, TimeZoneInfo zone)
{
    private readonly Sheet _revisions = new(
        book,
        "Revisions",
        Rows.MachineColumn,
        Number("Revision", "0"),
        Moment("Saved at"),
        Text("Saved by", 20),
        Moment("Modified from (empty: a correction)"),
        Text("Reason", 50),
        Text("Modified values", 50),
        Text("Part", 30),
        Number("Consumed before", Rows.FineShare),
        Number("Consumed after", Rows.FineShare),
        Text("Status before", 14),
        Text("Status after", 14)
    );

    private readonly Sheet _leftBehind = new(
        book,
        "Left behind",
        Rows.MachineColumn,
        Text("Part", 30),
        Number("By revision", "0"),
        Moment("Since"),
        Number("Last consumed", Rows.FineShare),
        Text("Last status", 14),
        Text("Inspector's verdict", 14),
        Number("Records", Rows.Whole)
    );

    public void Add(MachineUsage usage)
    {
        foreach (var note in usage.Revisions)
        {
            Add(usage, note);
        }

        foreach (var part in usage.LeftBehind)
        {
            _leftBehind.Add(
                usage.Machine,
                part.Id,
                (long)part.Revision,
                Local(part.Since),
                part.Consumed,
                NameOf(part.Status),
                NameOf(part.Inspected),
                (long)part.Records
            );
        }
    }

    private static string? NameOf<T>(T? value)
        where T : struct, Enum => value is { } known ? ContractJson.NameOf(known) : null;

    private void Add(MachineUsage usage, RevisionNote note)
    {
        var values = note.EffectiveFrom is { } from
            ? ModifiedValues.At(usage.Definition, from.ToUnixTimeMilliseconds())
            : [];
        object?[] about =
        [
            usage.Machine,
            (long)note.Revision,
            Local(note.SavedAt),
            note.SavedBy,
            Local(note.EffectiveFrom),
            note.ReasonText,
            note.Withdrawn ? RevisionText.Withdrawn : string.Join("; ", values),
        ];
        if (note.Changes is not { Count: > 0 })
        {
            _revisions.Add(about);
        }

        foreach (var change in note.Changes ?? [])
        {
            _revisions.Add([
                .. about,
                change.Id,
                change.Before?.Consumed,
                change.After?.Consumed,
                NameOf(change.Before?.Status) ?? RevisionText.Added,
                NameOf(change.After?.Status) ?? RevisionText.Removed,
            ]);
        }
    }

    private DateTimeOffset? Local(DateTimeOffset? time) =>
        time is { } known ? TimeZoneInfo.ConvertTime(known, zone) : null;
}
