using System.Globalization;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Pass;
using CraneMonitor.Storage;

namespace CraneMonitor.Dashboard.Formatting;

/// <summary>Times in the plant's zone and quantities in the browser's units, whatever the server's culture.</summary>
public sealed record Formats(TimeZoneInfo Zone, UnitSystem Units)
{
    private const double PoundKg = 0.45359237;
    private const double PoundForceN = 4.4482216152605;
    private const double FootM = 0.3048;

    private static readonly Dictionary<string, (string Unit, double Each)> Us = new()
    {
        ["m"] = ("ft", FootM),
        ["mm"] = ("in", 25.4),
        ["km"] = ("mi", 1.609344),
        ["m/s"] = ("ft/min", FootM / 60),
        ["kg"] = ("lb", PoundKg),
        ["N"] = ("lbf", PoundForceN),
        ["kN"] = ("lbf", PoundForceN / 1000),
        ["N·m"] = ("lbf·ft", PoundForceN * FootM),
        ["MPa"] = ("ksi", 6.894757293168),
    };

    public static string Date(DateOnly day) => day.ToString("d MMM yyyy", CultureInfo.InvariantCulture);

    public static string Count(long count) => count.ToString("#,0", CultureInfo.InvariantCulture);

    public static string Count(long count, string one, string? many = null) =>
        $"{Count(count)} {(count == 1 ? one : many ?? one + "s")}";

    /// <summary>A number for CSS or SVG, where a decimal comma or an exponent would break it.</summary>
    public static string Css(double value) =>
        (double.IsFinite(value) ? value : 0).ToString("0.##", CultureInfo.InvariantCulture);

    /// <summary>A share as a CSS length, kept inside its box.</summary>
    public static string CssShare(double share) => Css(100 * Math.Clamp(share, 0, 1)) + "%";

    public static string Capital(string text) => text.Length == 0 ? text : char.ToUpperInvariant(text[0]) + text[1..];

    public DateOnly DayOf(DateTimeOffset time) => PlantDays.DayOf(time.ToUnixTimeMilliseconds(), Zone);

    public string Time(DateTimeOffset time) => Local(time, "d MMM yyyy, HH:mm");

    public string Clock(DateTimeOffset time) => Local(time, "HH:mm:ss");

    /// <summary>A metric value in the chosen units. A unit that both systems use stays as it is.</summary>
    public (double Value, string Unit) Convert(double value, string unit) =>
        Units == UnitSystem.Us && Us.TryGetValue(unit, out var us) ? (value / us.Each, us.Unit) : (value, unit);

    /// <param name="decimals">About four significant digits unless given.</param>
    public string Quantity(double value, string unit, int? decimals = null)
    {
        (value, unit) = Convert(value, unit);
        return $"{Number(value, decimals)} {unit}".TrimEnd();
    }

    /// <summary>A stretch of rope or of travel, to a tenth.</summary>
    public string Span(double fromM, double toM)
    {
        var (from, to) = (Number(Convert(fromM, "m").Value, 1), Number(Convert(toM, "m").Value, 1));
        return from == to ? Quantity(toM, "m", 1) : $"{from} to {Quantity(toM, "m", 1)}";
    }

    public string Distance(double metres) =>
        metres < 10_000 ? Quantity(metres, "m", 0) : Quantity(metres / 1000, "km", 1);

    /// <summary>A winch is rated by its pull, which the ledger keeps as a mass.</summary>
    public string Load(Motion motion, double kg) =>
        motion.Kind == MotionKind.Winch
            ? Quantity(kg * Life.Quantities.Units.Gravity / 1000, "kN", Units == UnitSystem.Us ? 0 : 1)
            : Quantity(kg, "kg", 0);

    /// <summary>For an axis: a kilogram of that load in the unit that <see cref="Load"/> shows.</summary>
    public (double PerKg, string Unit) LoadScale(Motion motion) =>
        motion.Kind == MotionKind.Winch ? Convert(Life.Quantities.Units.Gravity / 1000, "kN") : Convert(1, "kg");

    // Adding zero turns a negative zero into a plain one.
    private static string Number(double value, int? decimals) =>
        decimals is { } places && Math.Abs(value) < 1e12
            ? (Math.Round(value, places) + 0.0).ToString($"N{places}", CultureInfo.InvariantCulture)
            : Wording.Number(value);

    private string Local(DateTimeOffset time, string format) =>
        TimeZoneInfo.ConvertTime(time, Zone).ToString(format, CultureInfo.InvariantCulture);
}
