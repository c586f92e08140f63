using System.Globalization;
using CraneMonitor.Ledger.Reading;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Machines;

namespace CraneMonitor.Reports.Pdf;

/// <summary>Figures as the dossier prints them.</summary>
internal static class Words
{
    public const string None = "–";

    public static string Fixed(double value, int decimals = 0) =>
        (Math.Round(value, decimals) + 0.0).ToString($"N{decimals}", CultureInfo.InvariantCulture);

    public static string Hours(double value) => Fixed(value, 2);

    /// <summary>A winch is rated by its pull.</summary>
    public static string Load(Motion motion, double kg) =>
        motion.Kind == MotionKind.Winch
            ? $"{Fixed(kg * CraneMonitor.Life.Quantities.Units.Gravity / 1000, 1)} kN"
            : $"{Fixed(kg)} kg";

    public static string Life(ComponentLife part, double share) =>
        (part.EarlierUse is null || part.Status == Status.Unknown ? "≥ " : "") + Wording.Percent(share);

    /// <summary>With the estimate for gaps.</summary>
    public static string LifeInAll(ComponentLife part) =>
        part.IsWorstCase ? WorstCase.Both(part) : Life(part, part.Consumed + part.Estimated);

    public static string Consumed(ComponentLife part) =>
        part.IsWorstCase ? $"≥ {Wording.Percent(WorstCase.KnownShare(part))}" : Life(part, part.Consumed);

    public static string Estimated(ComponentLife part) =>
        part switch
        {
            { IsWorstCase: true } => $"up to {Wording.Ceiling(part.Consumed + part.Estimated)}",
            { Estimated: > 0 } => $"+ {Wording.Percent(part.Estimated)}",
            _ => None,
        };

    public static Marked Of(Status status) =>
        new(
            ContractJson.NameOf(status).Replace('-', ' '),
            status switch
            {
                Status.Ok => Tone.Plain,
                Status.Overdue or Status.ReplaceSoon => Tone.Alarm,
                _ => Tone.Warning,
            }
        );

    public static string SpectrumFactor(double fullLoadH, double runningH) =>
        runningH > 0 ? Fixed(fullLoadH / runningH, 3) : None;
}
