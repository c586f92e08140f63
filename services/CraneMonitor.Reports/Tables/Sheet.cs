using System.Globalization;
using ClosedXML.Excel;

namespace CraneMonitor.Reports.Tables;

/// <summary>One table of a workbook. Text is only ever stored as text.</summary>
internal sealed class Sheet
{
    private const int LongestText = 32_000;

    private readonly IXLWorksheet _sheet;
    private readonly Column[] _columns;

    public Sheet(XLWorkbook book, string name, params Column[] columns)
    {
        (_sheet, _columns) = (book.AddWorksheet(name), columns);
        foreach (var (index, column) in columns.Index())
        {
            var cells = _sheet.Column(index + 1);
            (cells.Width, cells.Style.NumberFormat.Format) = (column.Width, column.Format ?? "@");
            _sheet.Cell(1, index + 1).Value = column.Title;
        }

        var header = _sheet.Range(1, 1, 1, columns.Length).Style;
        (header.Font.Bold, header.Alignment.WrapText, header.Fill.BackgroundColor, _sheet.Row(1).Height) = (
            true,
            true,
            XLColor.FromArgb(0xE8, 0xED, 0xF3),
            32
        );
        _sheet.SheetView.FreezeRows(1);
    }

    public int Count { get; private set; }

    public void Add(params object?[] cells)
    {
        Count++;
        foreach (var (index, value) in cells.Index().Where(cell => cell.Item is not null))
        {
            _sheet.Cell(Count + 1, index + 1).Value = value switch
            {
                DateOnly day => day.ToDateTime(TimeOnly.MinValue),
                DateTimeOffset time => time.DateTime,
                double number => number,
                long number => number,

                // ClosedXML takes one leading apostrophe for Excel's mark of text.
                _ => (XLCellValue)(
                    Convert.ToString(value, CultureInfo.InvariantCulture) is { Length: > 0 } text
                        ? (text[0] == '\'' ? "'" : "") + text[..Math.Min(text.Length, LongestText)]
                        : ""
                ),
            };
        }
    }

    public void AddFilter() => _sheet.Range(1, 1, Count + 1, _columns.Length).SetAutoFilter();
}
