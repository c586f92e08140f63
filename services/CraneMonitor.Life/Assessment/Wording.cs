using System.Globalization;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Quantities;

namespace CraneMonitor.Life.Assessment;

/// <summary>Figures in words, the same on the command line, in the dashboard and in messages.</summary>
public static class Wording
{
    private const double LeastShare = 1e-8;

    public static string Duration(double seconds) =>
        seconds switch
        {
            < 90 => Invariant($"{seconds:0} s"),
            < 90 * 60 => Invariant($"{seconds / 60:0} min"),
            < 48 * 3600 => Invariant($"{seconds / 3600:0.#} h"),
            < 100 * 86_400 => Invariant($"{seconds / 86_400:0} days"),
            < 730 * 86_400 => Invariant($"{seconds / 2_629_800:0} months"),
            _ => Invariant($"{seconds / 31_557_600:0.#} years"),
        };

    /// <summary>A share as per cent. A tiny one keeps two digits, so that it never reads as nothing.</summary>
    public static string Percent(double share) =>
        share switch
        {
            <= 0 => "0 %",
            < LeastShare => "< 0.000001 %",
            < 0.01 => Math.Round(share * 100, 1 - (int)Math.Floor(Math.Log10(share * 100)))
                .ToString("0.#######", CultureInfo.InvariantCulture) + " %",
            < 10 => Invariant($"{share * 100:0.#} %"),
            _ => Number(share * 100) + " %",
        };

    /// <summary>For after "up to". A share that is too small to print is rounded up.</summary>
    internal static string Ceiling(double share) => Percent(share > 0 ? Math.Max(share, LeastShare) : 0);

    /// <summary>About four significant digits, with an exponent only for the very small and the very large.</summary>
    public static string Number(double value) =>
        Math.Abs(value) switch
        {
            0 => "0",
            >= 1e29 => "∞",
            >= 1e8 or < 1e-3 => value.ToString("0.###e0", CultureInfo.InvariantCulture),
            >= 1000 => value.ToString("#,0", CultureInfo.InvariantCulture),
            _ => value.ToString("G4", CultureInfo.InvariantCulture),
        };

    public static string Date(DateOnly day) => day.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture);

    public static string Due(Forecast forecast) =>
        forecast switch
        {
            { Outlook: Outlook.LimitReached } => "now",
            { Likely: { } likely } => Date(likely),
            { Outlook: Outlook.OverFiftyYears } => "over 50 years",
            _ => "too little data",
        };

    /// <summary>A winch's load as the pull that it stands for.</summary>
    internal static string Load(Motion motion, double kilograms) =>
        motion.Kind == MotionKind.Winch
            ? $"{Number(Math.Round(kilograms * Units.Gravity / 1000, 2))} kN"
            : $"{Number(Math.Round(kilograms))} kg";

    internal static string Count(long count, string one, string many) =>
        Invariant($"{count:#,0} {(count == 1 ? one : many)}");

    private static string Invariant(FormattableString text) => FormattableString.Invariant(text);
}
