using System.Text;
using System.Text.RegularExpressions;
using CraneMonitor.Life.Assessment;

namespace CraneMonitor.Ledger.Planning;

/// <param name="OrderBy">The soonest of its parts'.</param>
public sealed record PartsLine(string? PartNumber, string Name, int Quantity, DateOnly? OrderBy, string Machines);

/// <summary>What to order for a plan. Parts with no number cannot be known to be alike, so each has a line of its own.</summary>
public static partial class PartsList
{
    public static IReadOnlyList<PartsLine> Of(WorkPlan plan) =>
        [
            .. plan
                .Items.Where(item => item.Kind == DueKind.Part)
                .GroupBy(item => (item.PartNumber, item.PartNumber is null ? item : null))
                .Select(same => new PartsLine(
                    same.Key.PartNumber,
                    same.First().Name,
                    same.Count(),
                    same.Min(item => item.OrderBy),
                    string.Join(", ", same.Select(item => item.MachineName).Distinct())
                ))
                .OrderBy(line => line.OrderBy),
        ];

    /// <summary>With a byte order mark, without which Excel does not read UTF-8.</summary>
    public static byte[] Csv(WorkPlan plan) =>
        Encoding.UTF8.GetBytes(
            "\uFEFFPart number,Part,Quantity,Order by,Machines\r\n"
                + string.Concat(
                    Of(plan)
                        .Select(line =>
                            FormattableString.Invariant(
                                $"{Text(line.PartNumber ?? "")},{Text(line.Name)},{line.Quantity},{line.OrderBy:yyyy-MM-dd},{Text(line.Machines)}\r\n"
                            )
                        )
                )
        );

    // A spreadsheet runs what starts like a formula, and turns 00123 or 12-5 into a number or a date, quoted or not.
    internal static string Text(string text)
    {
        var kept =
            Formula().IsMatch(text) ? "'" + text
            : NumberOrDate().IsMatch(text) ? $"=\"{text}\""
            : text;
        return $"\"{kept.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
    }

    [GeneratedRegex(@"^\s*[=+\-@]")]
    private static partial Regex Formula();

    [GeneratedRegex(@"^(?![1-9][0-9]{0,10}\z)[0-9][0-9eE.,:/ %+\-]{0,200}\z")]
    private static partial Regex NumberOrDate();
}
