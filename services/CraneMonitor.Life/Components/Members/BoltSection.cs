using CraneMonitor.Life.Explaining;
using CraneMonitor.Life.MachineFiles;
using CraneMonitor.Life.Mechanics;
using CraneMonitor.Life.Quantities;

namespace CraneMonitor.Life.Components.Members;

/// <summary>A preloaded bolt. It takes its share Φ of the joint's force until the joint opens, and then all of it.</summary>
internal sealed class BoltSection : CrossSection
{
    public static readonly Form Form = new(
        "bolt",
        "The member is a preloaded bolt, and 'force' is the force on its joint.",
        Key.Quantity("stiffness", Dimension.Stiffness, "Of the bolt.").Required(),
        Key.Quantity("flange_stiffness", Dimension.Stiffness, "Of what it clamps.").Required(),
        Key.Number("residual_clamp", "The clamping force left at rated load, as a share of the joint's force then.")
            .Or("30 %")
            .Between("0 %", "1000 %"),
        Key.Quantity(
            "preload",
            Dimension.Force,
            "The preload, in place of the one that follows from the residual clamp."
        ),
        Key.Length("pitch_diameter", "d2 of the thread.").Required().Between("1 mm", "3 m"),
        Key.Quantity("lead_angle", Dimension.Angle, "Of the thread.").Required().Between("0.1 deg", "30 deg"),
        Key.Quantity("friction_angle", Dimension.Angle, "In the thread.").Required().Between("0 deg", "45 deg")
    );

    private readonly double _share;
    private readonly double _preload;
    private readonly string _preloadFormula;
    private readonly double _area;
    private readonly double _torque;
    private readonly double _shear;

    public BoltSection(Section member, double ratedForce)
    {
        member.Refuse("on a bolt", "lever", "section_modulus", "area", "shear");
        var (section, core) = (member.ChildOrDefaults("bolt"), member.Number("diameter"));
        _share = section.Number("stiffness") / (section.Number("stiffness") + section.Number("flange_stiffness"));
        (_preload, _preloadFormula) =
            section.AtMostOneOf("preload", "residual_clamp") == "preload"
                ? (section.Number("preload"), "as given")
                : (
                    (section.Number("residual_clamp") + 1 - _share) * ratedForce,
                    "(residual clamp + 1 − Φ)·F at rated load"
                );
        _torque =
            _preload
            * Math.Tan(section.Number("lead_angle") + section.Number("friction_angle"))
            * section.Number("pitch_diameter")
            / 2;
        (_area, _shear) = (Math.PI * core * core / 4, _torque / (Math.PI * Math.Pow(core, 3) / 16));
    }

    public override string StaticFormula => "√(σ² + 4τ²), by Tresca";

    public override Lanes Nominal(Lanes load) => Lanes.Max(_preload + _share * load, load) * (1 / _area);

    // Static strength is that of the core; the thread's notch counts only in fatigue.
    public override Lanes Static(Lanes load, double kt, Worksheet? sheet)
    {
        sheet?.Add("Φ", "bolt stiffness/(bolt + flange stiffness)", _share);
        sheet?.Add("Fv", _preloadFormula, _preload, "N");
        sheet?.Add("σ", "max(Fv + Φ·F, F)/(π·d²/4)", Nominal(load), "MPa");
        sheet?.Add("T", "Fv·tan(lead angle + friction angle)·d2/2", _torque, "N·m");
        sheet?.Add("τ", "T/(π·d³/16)", _shear, "MPa");
        return Lanes.Hypot(Nominal(load), 2 * _shear);
    }
}
