using ClosedXML.Excel;
using CraneMonitor.Ledger.Maintenance;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Reports.Periods;
using static CraneMonitor.Reports.Tables.WorkbookReport;

namespace CraneMonitor.Reports.Tables;

/// <summary>A workbook's sheets of doubts and of corrections.</summary>
internal sealed class DataNoteSheets(XLWorkbook book, TimeZoneInfo zone)
{
    private readonly Sheet _doubts = new(
        book,
        "Doubts",
        Moment("From"),
        Moment("To (empty: it lasts)"),
        Rows.MachineColumn,
        Rows.MotionColumn,
        Text("Doubt", 32),
        Text("Finding", 90),
        Text("Likely cause", 70),
        Text("What to check", 70),
        Moment("Trace from"),
        Moment("Trace to")
    );

    private readonly Sheet _corrections = new(
        book,
        "Corrections",
        Moment("From"),
        Moment("To"),
        Rows.MachineColumn,
        Text("Motion (empty: all)", 14),
        Text("Correction", 40),
        Text("Reason", 60),
        Text("Entered by", 20),
        Moment("Entered at"),
        Text("Undone by", 20),
        Moment("Undone at"),
        Text("Why it was undone", 60)
    );

    public void Add(MachineUsage usage)
    {
        foreach (var (motion, doubt) in usage.SignalDoubts)
        {
            _doubts.Add(
                Local(doubt.From),
                doubt.Lasts ? null : Local(doubt.To),
                usage.Machine,
                motion,
                doubt.Title,
                doubt.Finding,
                doubt.Cause,
                doubt.Check,
                Local(doubt.TraceFrom),
                Local(doubt.TraceTo)
            );
        }

        foreach (var record in usage.Corrections)
        {
            var span = record.Work as Correction;
            _corrections.Add(
                Local(span?.From),
                Local(span?.To),
                usage.Machine,
                record.Subject,
                CorrectionText.Title(record.Work),
                record.Note,
                record.EnteredBy,
                Local(record.EnteredAt),
                record.UndoneBy,
                Local(record.UndoneAt),
                record.UndoReason
            );
        }
    }

    private DateTimeOffset? Local(DateTimeOffset? time) =>
        time is { } known ? TimeZoneInfo.ConvertTime(known, zone) : null;
}
