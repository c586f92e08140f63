using System.Runtime.CompilerServices;
using CraneMonitor.Life.Explaining;
using CraneMonitor.Life.MachineFiles;
using CraneMonitor.Life.Mechanics;

namespace CraneMonitor.Life.Fatigue;

/// <summary>The steel of a shaft or a member, and the choices that its fatigue is worked out with.</summary>
internal sealed class Steel
{
    public static readonly Key[] Keys =
    [
        Key.Strength("strength", "Tensile strength Rm.").Between("200 MPa", "2500 MPa"),
        Key.Strength(
            "yield",
            "Yield strength. A stress past it makes the part overdue until it is inspected. 60 % of the strength unless given."
        ),
        Key.Choice("surface", Shigley.Surfaces.Keys, "Surface finish.").Or("machined"),
        Key.Choice("reliability", Shigley.ReliabilityFactors.Keys, "Share of parts that reach the endurance limit.")
            .Or("99 %"),
        Key.Choice("notch_rule", ["neuber", "heywood"], "How Kf follows from Kt.").Or("neuber"),
        Key.Choice(
                "below_endurance",
                ["haibach", "same-slope", "no-damage"],
                "Damage below the endurance limit. With no-damage, a sound part shows zero for ever."
            )
            .Or("haibach"),
        Key.Number("endurance_ratio", "Endurance limit of a test bar over Rm.").Or("0.504").Between("0.2", "0.7"),
        Key.Number("strength_fraction", "Share of Rm that is borne for 1,000 cycles.").Or("0.9").Between("0.72", "1"),
    ];

    public static readonly Key[] NotchKeys =
    [
        Key.Number("kt", "Stress concentration factor Kt.").Or("1").Between("1", "20"),
        Key.Length("notch_radius", "Radius of the notch. Without it, Kf is Kt.").Between("0.01 mm", "1 m"),
        Key.Number("kf", "Pins the fatigue notch factor to the design calculation's.").Between("1", "20"),
        Key.Number("ka", "Pins the surface factor.").Between("0.05", "1"),
        Key.Number("kb", "Pins the size factor.").Between("0.05", "1"),
        Key.Number("ke", "Pins the reliability factor.").Between("0.05", "1"),
    ];

    private readonly Section _section;

    public Steel(Section section)
    {
        (_section, Strength) = (section, section.Number("strength"));
        Yield = section.OptionalNumber("yield") ?? 0.6 * Strength;
        if (Yield > Strength)
        {
            throw section.Error("yield", "It lies above the tensile strength. Check both.");
        }
    }

    public double Strength { get; }

    public double Yield { get; }

    /// <summary>The fatigue notch factor for a stress concentration, by the chosen rule.</summary>
    public (double Value, string Formula) NotchFactor(Section notch, string ktKey, string pinKey)
    {
        if (notch.OptionalNumber(pinKey) is { } pinned)
        {
            return (pinned, "pinned");
        }

        var kt = notch.Number(ktKey);
        return notch.OptionalNumber("notch_radius") is not { } radius ? (kt, "Kt")
            : _section.Text("notch_rule") == "neuber"
                ? (
                    Shigley.Neuber(kt, radius * 1e3, Strength / 1e6),
                    "1 + (Kt − 1)/(1 + √a/√r), √a = 1.238788 − 2.24979e-3·Rm + 1.59942e-6·Rm² − 4.10477e-10·Rm³"
                )
            : (Shigley.Heywood(kt, radius * 1e3, Strength / 1e6), "Kt/(1 + 2(Kt − 1)/Kt·(139/Rm)/√r)");
    }

    /// <param name="sizeDiameter">In metres, for the size factor. Null where the size does not matter, as in pure tension.</param>
    public Endurance EnduranceAt(Section notch, double? sizeDiameter)
    {
        var (a, b) = Shigley.Surfaces[_section.Text("surface")];
        (string Symbol, string Formula, double Value)[] factors =
        [
            Factor("ka", FormattableString.Invariant($"{a}·Rm^{b}"), () =>
                Shigley.SurfaceFactor(_section.Text("surface"), Strength / 1e6)
            ),
            Factor(
                "kb",
                FormattableString.Invariant(
                    $"1.24·d^−0.107 up to 51 mm, then 1.51·d^−0.157, with d = {sizeDiameter * 1e3:0.##} mm"
                ),
                () => sizeDiameter is { } d ? Shigley.SizeFactor(d * 1e3) : 1
            ),
            Factor("ke", "by the reliability", () => Shigley.ReliabilityFactors[_section.Text("reliability")]),
        ];
        var limit = factors.Aggregate(_section.Number("endurance_ratio") * Strength, (product, factor) =>
            product * factor.Value
        );
        var slope = 3 / Math.Log10(_section.Number("strength_fraction") * Strength / limit);
        var curve = _section.Text("below_endurance") switch
        {
            "haibach" => SnCurve.Haibach(limit, 1e6, Math.Max(1, slope)),
            "same-slope" => SnCurve.Elementary(limit, 1e6, slope),
            _ => SnCurve.Original(limit, 1e6, slope),
        };
        return new Endurance(Strength, curve, factors);

        (string, string, double) Factor(string key, string formula, Func<double> compute) =>
            notch.OptionalNumber(key) is { } pinned
                ? (key, "pinned", pinned)
                : (key, key == "kb" && sizeDiameter is null ? "1, where no round section is bent" : formula, compute());
    }
}

/// <summary>The fatigue strength at one spot, with Goodman's rule for the mean stress. Pascals.</summary>
internal sealed class Endurance(double strength, SnCurve curve, (string Symbol, string Formula, double Value)[] factors)
{
    public double Limit => curve.Knee;

    [MethodImpl(MethodImplOptions.NoInlining)]
    public Lanes Damage(in Lanes amplitude, in Lanes mean) => curve.DamageAt(Reversed(amplitude, mean));

    public Lanes Safety(Lanes amplitude, Lanes mean) => 1 / (amplitude / Limit + mean / strength);

    public void Work(Lanes amplitude, Lanes mean, double? requiredSafety, Worksheet sheet)
    {
        Array.ForEach(factors, factor => sheet.Add(factor.Symbol, factor.Formula, factor.Value));
        sheet.Add("Se", "endurance ratio·Rm·ka·kb·ke", Limit, "MPa");
        sheet.AtLeast("fatigue_safety", "1/(σa/Se + σm/Rm)", Safety(amplitude, mean), requiredSafety);
        sheet.Add("σr", "σa/(1 − σm/Rm)", Reversed(amplitude, mean), "MPa");
        sheet.Add(
            "k",
            "3/lg(f·Rm/Se) above Se; below it as below_endurance says (Haibach: 2k − 1)",
            Reversed(amplitude, mean).First < Limit ? curve.SlopeBelow : curve.Slope
        );
        sheet.Add("N", "1e6·(Se/σr)^k", 1 / Damage(amplitude, mean));
        sheet.WearRate = Math.Max(sheet.WearRate, Damage(amplitude, mean).First);
    }

    // A mean stress at or past the strength must not turn the sign.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Lanes Reversed(Lanes amplitude, Lanes mean) => amplitude / Lanes.Max(1 - mean * (1 / strength), 0.001);
}
