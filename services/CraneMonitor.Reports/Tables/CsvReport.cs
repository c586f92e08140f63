using System.Buffers;
using System.Globalization;
using System.Text;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Reports.Periods;

namespace CraneMonitor.Reports.Tables;

/// <summary>RFC 4180 in UTF-8. It has no room for a title, so each row ends with its period, and with a warning if there is one.</summary>
internal sealed class CsvReport(Stream output, ReportScope scope) : IDisposable
{
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\"\t\r\n");

    private readonly StreamWriter _writer = new(
        output,
        new UTF8Encoding(encoderShouldEmitUTF8Identifier: false),
        1 << 16,
        leaveOpen: true
    )
    {
        NewLine = "\r\n",
    };

    public void Header(Column[] columns) =>
        Line([.. columns.Select(column => column.Key), "first_day_included", "last_day_included", "zone", "warning"]);

    public void Row(MachineUsage usage, object?[] cells) =>
        Line([.. cells, scope.Period.From, scope.Period.To, scope.Period.Zone.Id, Warning(usage)]);

    public void Dispose() => _writer.Dispose();

    private string Warning(MachineUsage usage)
    {
        var simulated = scope.Plant.IsSimulated ? "SIMULATED " : "";
        var retired = usage.View.Life.Retired is null ? "" : "RETIRED ";
        return $"{simulated}{retired}{usage.Behind}".Trim();
    }

    internal static string Cell(object? value) =>
        value switch
        {
            DateOnly day => Wording.Date(day),
            DateTimeOffset time => time.ToString("yyyy-MM-dd'T'HH:mm:ss.fffzzz", CultureInfo.InvariantCulture),
            double number => (Math.Round(number, 9) + 0.0).ToString("0.#########", CultureInfo.InvariantCulture),

            // A spreadsheet would run it as a formula.
            string text when text.TrimStart() is ['=' or '+' or '-' or '@', ..] => Cell("'" + text),
            string text when text.AsSpan().ContainsAny(NeedQuotes) =>
                $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"",
            _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
        };

    private void Line(object?[] cells) => _writer.WriteLine(string.Join(',', cells.Select(Cell)));
}
