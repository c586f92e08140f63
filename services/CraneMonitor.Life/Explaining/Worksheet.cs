using CraneMonitor.Life.Mechanics;
using CraneMonitor.Life.Quantities;

namespace CraneMonitor.Life.Explaining;

/// <summary>A design figure held against its limit, in the unit that it is shown in.</summary>
internal sealed record Finding(
    string Name,
    string Formula,
    double Value,
    double Limit,
    string Unit,
    bool IsMinimum,
    string? At
)
{
    /// <summary>The lowest of a name is its worst case.</summary>
    public double Margin => IsMinimum ? Value - Limit : Limit - Value;

    // A part sized to exactly its limit must not fail on rounding.
    public bool Ok => Margin >= -1e-9 * Limit;
}

/// <summary>
/// Takes down a calculation as it runs. The formulas that count damage write to it themselves, so an explanation
/// cannot drift from the figure.
/// </summary>
internal sealed class Worksheet
{
    // JSON has no infinity, and an unloaded part's safety factor is infinite.
    private const double Largest = 1e30;

    public List<Calculation> Steps { get; } = [];

    public List<Finding> Findings { get; } = [];

    /// <summary>Labels the lines that follow.</summary>
    public string? At { get; set; }

    /// <summary>How fast the part wears in this case, in any unit of its own that is in proportion to its damage.</summary>
    public double WearRate { get; set; }

    /// <summary>Notes a value that is in SI base units, and shows it in <paramref name="unit"/>.</summary>
    public void Add(string symbol, string formula, Lanes value, string unit = "") =>
        Steps.Add(new(symbol, formula, Shown(value, unit), unit, At));

    /// <summary>With no limit, it is only noted.</summary>
    public void AtLeast(string name, string formula, Lanes value, double? limit, string unit = "") =>
        Check(name, formula, value, limit, unit, true);

    public void AtMost(string name, string formula, Lanes value, double limit, string unit = "") =>
        Check(name, formula, value, limit, unit, false);

    private static double Shown(Lanes value, string unit) =>
        Math.Clamp(value.First / (Units.Find(unit)?.InSi ?? 1), -Largest, Largest);

    private void Check(string name, string formula, Lanes value, double? limit, string unit, bool isMinimum)
    {
        Add(name, formula, value, unit);
        if (limit is not null)
        {
            Findings.Add(new(name, formula, Shown(value, unit), Shown(limit.Value, unit), unit, isMinimum, At));
        }
    }
}
