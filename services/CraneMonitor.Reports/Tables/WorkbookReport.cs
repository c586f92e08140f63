using ClosedXML.Excel;
using CraneMonitor.Ledger.Reading;
using CraneMonitor.Life;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Pass;
using CraneMonitor.Reports.Periods;

namespace CraneMonitor.Reports.Tables;

internal sealed class WorkbookReport : IDisposable
{
    /// <summary>Excel takes 1,048,576 rows a sheet, but a workbook is built in memory.</summary>
    public const int MostRows = 250_000;

    private static readonly Column Part = new("part", "Part", Width: 30);

    private readonly XLWorkbook _book = new();
    private readonly ReportScope _scope;
    private readonly Sheet _about;
    private readonly Sheet _totals;
    private readonly Sheet _parts;
    private readonly Sheet _days;
    private readonly Sheet _partDays;
    private readonly Sheet _spectrum;
    private readonly Sheet _account;
    private readonly Sheet _overloads;
    private readonly Sheet _records;
    private readonly DataNoteSheets _dataNotes;
    private readonly RevisionSheets _revisions;
    private readonly Sheet? _lifts;

    public WorkbookReport(ReportScope scope, bool withLifts)
    {
        _scope = scope;
        var (machine, motion) = (Rows.MachineColumn, Rows.MotionColumn);
        _about = new(_book, "About", Text("Subject", 22), Text("Usage history", 140));
        _totals = new(
            _book,
            "Totals",
            [machine, Text("Name", 30), motion, .. Rows.FigureColumns, Number("Observed share of time", Rows.Share)]
        );
        _parts = new(
            _book,
            "Parts",
            machine,
            Part,
            Text("Name", 30),
            Number("Life used in the period", Rows.FineShare),
            Number("Consumed at issue", Rows.FineShare),
            Number("Estimated at issue", Rows.FineShare),
            Number("Earlier use (empty: unknown)", Rows.Share),
            Text("Status at issue", 14),
            Number("Limit likely on", Rows.Date),
            Number("Limit at the earliest", Rows.Date),
            Text("Reason", 90),
            Text("Where it is a worst case", 40)
        );
        _days = new(_book, "Days", Rows.DayColumns);
        _partDays = new(_book, "Parts by day", Rows.DayColumn, machine, Part, Number("Life used", Rows.FineShare));
        _spectrum = new(
            _book,
            "Load spectrum",
            machine,
            motion,
            Number("Load above", "0%"),
            Number("Load up to", "0%"),
            Number("Running time (h)", Rows.Fine),
            Number("Lifts", Rows.Whole)
        );
        _account = new(
            _book,
            "Working period",
            machine,
            Part,
            Number("First day", Rows.Date),
            Number("Last day", Rows.Date),
            Number("Running time (h)", Rows.Fine),
            Number("Full-load time S (h)", Rows.Fine),
            Number("Observed share of time", Rows.Share),
            Number("Earlier use (h; empty: unknown)", Rows.Fine),
            Number("Sum of S (h)", Rows.Fine),
            Number("Limit D (h)", Rows.Whole)
        );
        _overloads = new(
            _book,
            "Overloads",
            Moment("Time"),
            machine,
            motion,
            Number("Peak, of rated load", Rows.Share),
            Text("Detail", 70),
            Text("Signed off by", 20),
            Moment("Signed off at"),
            Text("Comment", 60)
        );
        _records = new(
            _book,
            "Maintenance",
            Moment("Time"),
            machine,
            Part,
            Text("Work", 90),
            Text("Done by", 20),
            Text("Entered by", 20)
        );
        _dataNotes = new(_book, scope.Period.Zone);
        _revisions = new(_book, scope.Period.Zone);
        _lifts = withLifts ? new(_book, "Lifts", Rows.LiftColumns) : null;
        if (scope.Plant.IsSimulated)
        {
            _about.Add("SIMULATED", "This data comes from the simulator, and says nothing about any real machine.");
        }

        _about.Add(
            "Of",
            $"{scope.Machine ?? "The fleet"} {(scope.Plant.Name is null ? "" : $"at {scope.Plant.Name}")}".TrimEnd()
        );
        _about.Add("Period", scope.Period.ToString());
        _about.Add("Issued", $"{scope.Period.Clock(scope.AsOf)} by {scope.By}");
        _about.Add(
            "Method",
            "After ISO 12482. Times are in the period's zone. Days with neither samples nor a gap have no row. A computed life does not replace an inspection."
        );
    }

    public void Add(MachineUsage usage)
    {
        var id = usage.Machine;
        if (
            _days.Count + _partDays.Count + usage.Days.Count * (usage.Total.Motions.Count + usage.Parts.Count)
            > 2 * MostRows
        )
        {
            throw new InputException(
                $"The days would take more than {2 * MostRows} rows of a workbook. Choose a shorter period, one machine, or CSV."
            );
        }

        Each(usage.Doubts, doubt => _about.Add(id, doubt));
        Each(usage.Total.Motions, motion =>
            _totals.Add([id, usage.Name, motion.Key, .. Rows.Figures(motion.Value), usage.ObservedShare[motion.Key]])
        );
        Each(usage.Parts, part =>
            _parts.Add(
                id,
                part.Id,
                part.Name,
                usage.Total.LifeUsed[part.Id],
                part.Consumed,
                part.Estimated,
                part.EarlierUse,
                ContractJson.NameOf(part.Status),
                part.Forecast.Likely,
                part.Forecast.Early,
                part.Reason,
                part.IsWorstCase ? WorstCase.Both(part) : null
            )
        );
        Each(Rows.Days(usage), _days.Add);
        Each(usage.Days, day => Each(day.LifeUsed, part => _partDays.Add(day.From, id, part.Key, part.Value)));
        Each(usage.Definition.Motions.Where(motion => motion.HasLoad), motion =>
            Each(Enumerable.Range(0, LoadBands.Count), band =>
                _spectrum.Add(
                    id,
                    motion.Id,
                    band / 10.0,
                    band == LoadBands.Count - 1 ? null : (band + 1) / 10.0,
                    usage.Total.Motions[motion.Id].RunningHByLoad[band],
                    usage.Total.Motions[motion.Id].LiftsByLoad[band]
                )
            )
        );
        Each(usage.WorkingPeriods, line =>
            _account.Add(
                id,
                line.Component,
                line.From,
                line.To,
                line.RunningH,
                line.FullLoadH,
                line.ObservedShare,
                line.EarlierH,
                line.TotalH,
                line.LimitH
            )
        );
        Each(usage.Overloads, load =>
            _overloads.Add(
                load.At,
                id,
                load.Motion,
                load.PeakPercent / 100,
                load.Detail,
                load.SignedOffBy,
                load.SignedOffAt,
                load.Comment
            )
        );
        Each(usage.Records, record =>
            _records.Add(
                TimeZoneInfo.ConvertTime(record.At, _scope.Period.Zone),
                id,
                record.Subject,
                WorkText.Of(record, _scope.Period.Zone),
                record.DoneBy,
                record.EnteredBy
            )
        );
        _dataNotes.Add(usage);
        _revisions.Add(usage);
    }

    public void AddLift(object?[] cells) =>
        (
            _lifts!.Count < MostRows
                ? _lifts
                : throw new InputException(
                    $"A workbook takes up to {MostRows} lifts. Choose a shorter period, or CSV, which has no limit."
                )
        ).Add(cells);

    public void Save(Stream output, IEnumerable<string> notes)
    {
        Each(notes, note => _about.Add("Left out", note));
        Each([_totals, _parts, _days, _partDays, _lifts], sheet => sheet?.AddFilter());
        _book.SaveAs(output);
    }

    public void Dispose() => _book.Dispose();

    internal static Column Text(string title, int width) => new(title, title, Width: width);

    internal static Column Number(string title, string format) => new(title, title, format, 16);

    internal static Column Moment(string title) => new(title, title, Rows.Time, 20);

    private static void Each<T>(IEnumerable<T> items, Action<T> add) => items.ToList().ForEach(add);
}
