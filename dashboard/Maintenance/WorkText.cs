using CraneMonitor.Access;
using CraneMonitor.Dashboard.Formatting;
using CraneMonitor.Ledger.Maintenance;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Components;
using CraneMonitor.Life.Maintenance;

namespace CraneMonitor.Dashboard.Maintenance;

/// <summary>Maintenance in a fitter's words.</summary>
internal static class WorkText
{
    public static bool MayInspect(this Actor actor) =>
        actor.Can(Permission.RecordMaintenance) || actor.Can(Permission.SignOffSafety);

    public static Status Tone(this Verdict verdict) =>
        verdict switch
        {
            Verdict.Discard => Status.Overdue,
            Verdict.Watch => Status.Watch,
            _ => Status.Ok,
        };

    public static string Basis(string basis) =>
        FormattableString.Invariant(
            $"{basis switch
    {
        "recorded" => "Recorded by a counter",
        "documented-process" => "From process records",
        "documented-production" => "From production figures",
        "undocumented" => "From memory",
        _ => "A guess",
    }} (counts × {EarlierUse.Factors[basis]:0.0})"
        );

    public static (string Title, string Detail) Of(Work work, Formats show) =>
        work switch
        {
            Replacement part => (
                "Replaced",
                List(
                    part.PartNumber is { } number ? $"part {number}" : null,
                    part.SerialNumber is { } serial ? $"serial {serial}" : null,
                    part.Used > 0 ? $"{Wording.Percent(part.Used * EarlierUse.Factors[part.Basis])} used" : "new",
                    part.MovedFrom is { } from ? $"from {from}" : null,
                    part.LifeFactor is { } factor ? $"life factor {Wording.Number(factor)}" : null,
                    part.WornOut ? "the old one was worn out" : null
                )
            ),
            Overhaul overhaul => (
                "Overhauled",
                $"A new period of {Wording.Number(overhaul.FullLoadHours)} full-load hours"
            ),
            RopeShortened cut => (
                "Rope shortened",
                $"By {show.Quantity(cut.LengthM, "m")} at the {(cut.AtFixedEnd ? "fixed end" : "drum")}"
            ),
            RopeTurned turned => ("Rope turned", $"End for end, {show.Quantity(turned.LengthM, "m")} long"),
            PriorUse prior => (
                "Earlier use stated",
                prior.Used == 0 ? "It was new" : List(Wording.Percent(prior.Used), Basis(prior.Basis))
            ),
            Inspection found => (
                "Inspected",
                List(
                    ContractJson.NameOf(found.Verdict),
                    found.BrokenWires6d is { } few ? $"{Formats.Count(few, "broken wire")} in 6 d" : null,
                    found.BrokenWires30d is { } many ? $"{Formats.Count(many, "broken wire")} in 30 d" : null,
                    found.DiameterMm is { } diameter ? $"diameter {show.Quantity(diameter, "mm")}" : null,
                    found.AtM is { } at ? $"at {show.Quantity(at, "m")}" : null
                )
            ),
            UnobservedUse use => (
                "Unobserved use",
                List($"{Wording.Percent(use.ShareOfUsual)} of the usual since {show.Time(use.From)}", Basis(use.Basis))
            ),
            Calibration cell => (
                "Load cell checked",
                List(
                    $"{show.Quantity(cell.TestLoadKg, "kg")} read as {show.Quantity(cell.ReadingKg, "kg")}",
                    cell.WrongSince is { } since ? $"corrected since {show.Time(since)}" : null,
                    cell.Adjusted ? "adjusted" : "not adjusted"
                )
            ),
            Correction correction => (CorrectionText.Title(work), CorrectionText.Span(correction, show.Zone)),
            DoubtChecked => (CorrectionText.Title(work), ""),
            _ => throw new ArgumentOutOfRangeException(nameof(work)),
        };

    private static string List(params string?[] facts) => Formats.Capital(string.Join(" · ", facts.OfType<string>()));
}
