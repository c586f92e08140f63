using System.Globalization;
using System.IO.Compression;
using CraneMonitor.Life;
using ExcelDataReader;

namespace CraneMonitor.Ingest.Logs;

/// <summary>The rows of an XLSX sheet as text: numbers with a point, and dates in ISO 8601 without a zone.</summary>
internal sealed class WorkbookRows : RowSource
{
    private readonly string _name;
    private readonly IExcelDataReader _reader;
    private readonly string?[] _cells = new string?[LogLimits.Columns];

    public WorkbookRows(LogFile file, int sheet = 0)
    {
        _name = file.Name;
        TextEncodings.RegisterCodePages();
        _reader = Guarded(() =>
        {
            CheckSize(file);
            return ExcelReaderFactory.CreateOpenXmlReader(file.OpenStream().Content);
        });
        if (_reader.ResultsCount is 0 or > LogLimits.Sheets)
        {
            throw new InputException(
                $"{_name} must have from 1 to {Shown.Count(LogLimits.Sheets)} sheets. Save the log's sheet on its own."
            );
        }

        for (; sheet > 0; sheet--)
        {
            NextSheet();
        }
    }

    public string Sheet => _reader.Name ?? "";

    public override double Progress => (double)Line / Math.Max(1, _reader.RowCount);

    public override ReadOnlySpan<char> this[int column] =>
        column >= Count ? default : Trim(_cells[column] ??= Text(column));

    public override bool IsNumber(int column) => column < Count && _reader.GetValue(column) is double or int;

    public bool NextSheet()
    {
        Line = 0;
        return Guarded(_reader.NextResult);
    }

    public override void Dispose() => _reader.Dispose();

    protected override bool Step()
    {
        if (_reader.FieldCount > LogLimits.Columns || _reader.RowCount > LogLimits.SheetRows)
        {
            throw new InputException(
                $"{_name}: sheet {Shown.Quote(Sheet)} has more than {Shown.Count(LogLimits.Columns)} columns or {Shown.Count(LogLimits.SheetRows)} rows. Save the log alone, as CSV."
            );
        }

        Line++;
        Count = _reader.FieldCount;
        Array.Clear(_cells, 0, Count);
        return Guarded(_reader.Read);
    }

    private static void CheckSize(LogFile file)
    {
        using var zip = new ZipArchive(file.OpenStream().Content);
        if (!zip.Entries.Any(entry => entry.Name.StartsWith("workbook.", StringComparison.OrdinalIgnoreCase)))
        {
            throw new InputException(
                $"{file.Name} is a ZIP archive but not an XLSX workbook. Unpack it, or save the log as XLSX or CSV."
            );
        }

        // ZipArchive unpacks no more than the size that an entry declares.
        var held = zip.Entries.Where(entry =>
            !entry.FullName.Contains("worksheets", StringComparison.OrdinalIgnoreCase)
            && !entry.FullName.Contains("media", StringComparison.OrdinalIgnoreCase)
        );
        if (
            zip.Entries.Sum(entry => (double)entry.Length) > LogLimits.UnpackedWorkbookBytes
            || held.Sum(entry => (double)entry.Length) > LogLimits.WorkbookTextBytes
        )
        {
            throw new InputException(
                $"{file.Name} unpacks to more than {Shown.Count(LogLimits.UnpackedWorkbookBytes >> 30)} GiB, "
                    + $"or has more than {Shown.Count(LogLimits.WorkbookTextBytes >> 20)} MiB of text and styles. Save the sheet as CSV."
            );
        }
    }

    private string Text(int column) =>
        _reader.GetValue(column) switch
        {
            // Also a formula's error, which ExcelDataReader does not tell from an empty cell.
            null => "",
            DateTime { Year: < 1900 } time => time.ToString("HH:mm:ss.fff", CultureInfo.InvariantCulture),
            DateTime time => time.ToString(
                time.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss.fff",
                CultureInfo.InvariantCulture
            ),
            TimeSpan span => FormattableString.Invariant($"{(long)span.TotalHours:00}:{span:mm\\:ss\\.fff}"),
            var value => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
        };

    // A damaged workbook surfaces as nearly any exception, from the ZIP, XML or number parsers.
    private T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not (InputException or OperationCanceledException))
        {
            throw new InputException(
                $"{_name} is a damaged workbook ({Shown.Plain(error.Message)}). Save it again, or as CSV.",
                error
            );
        }
    }
}
