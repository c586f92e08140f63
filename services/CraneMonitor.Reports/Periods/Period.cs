using System.Globalization;
using CraneMonitor.Life;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Pass;
using CraneMonitor.Storage;

namespace CraneMonitor.Reports.Periods;

/// <summary>Days in the plant's zone, both included.</summary>
public sealed record Period(DateOnly From, DateOnly To, TimeZoneInfo Zone)
{
    private const int FirstYear = 1970;
    private const int LastYear = 2199;

    /// <summary>Epoch milliseconds.</summary>
    public long Start => PlantDays.StartOf(From, Zone);

    /// <summary>The first millisecond after it.</summary>
    public long End => PlantDays.StartOf(To.AddDays(1), Zone);

    /// <summary>Null for an empty text.</summary>
    /// <param name="name">What the user calls it, such as <c>--from</c>.</param>
    public static DateOnly? Day(string? text, string name) =>
        string.IsNullOrWhiteSpace(text) ? null
        : DateOnly.TryParseExact(
            text.Trim(),
            "yyyy-M-d",
            CultureInfo.InvariantCulture,
            DateTimeStyles.None,
            out var day
        )
            ? day
        : throw new InputException($"{name} cannot be '{text}'. Give a day as 2026-03-31.");

    public bool Contains(long time) => time >= Start && time < End;

    public DateTimeOffset Local(long time) =>
        TimeZoneInfo.ConvertTime(DateTimeOffset.FromUnixTimeMilliseconds(time), Zone);

    public string Clock(DateTimeOffset time) =>
        TimeZoneInfo.ConvertTime(time, Zone).ToString("yyyy-MM-dd HH:mm", CultureInfo.InvariantCulture);

    public override string ToString() => $"{Wording.Date(From)} to {Wording.Date(To)}, both days included ({Zone.Id})";

    internal Period Checked() =>
        Math.Min(From.Year, To.Year) < FirstYear || Math.Max(From.Year, To.Year) > LastYear
            ? throw new InputException($"A period lies in the years {FirstYear} to {LastYear}.")
        : From > To
            ? throw new InputException(
                $"The period begins on {Wording.Date(From)}, after its last day, {Wording.Date(To)}."
            )
        : this;

    /// <summary>Its share of each calendar year.</summary>
    internal IEnumerable<Period> Years() =>
        Enumerable
            .Range(From.Year, To.Year - From.Year + 1)
            .Select(year =>
                this with
                {
                    From = year == From.Year ? From : new(year, 1, 1),
                    To = year == To.Year ? To : new(year, 12, 31),
                }
            );

    /// <summary>Of its time up to <paramref name="now"/>, whether the machine was switched on or not.</summary>
    internal double ShareOfTime(double hours, long now) =>
        Math.Min(End, now) > Start ? Math.Clamp(hours * 3_600_000 / (Math.Min(End, now) - Start), 0, 1) : 0;
}

/// <summary>What one report covers, and what each of its pages says of itself.</summary>
/// <param name="Machine">Null for the fleet.</param>
/// <param name="LeftOut">A sentence for each machine of the fleet that cannot be reported on.</param>
internal sealed record ReportScope(
    string? Machine,
    IReadOnlyList<string> Machines,
    Period Period,
    Plant Plant,
    DateTimeOffset AsOf,
    string By,
    IReadOnlyList<string> LeftOut
);
