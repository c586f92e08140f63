using CraneMonitor.Life.Explaining;
using CraneMonitor.Life.Fatigue;
using CraneMonitor.Life.MachineFiles;
using CraneMonitor.Life.Mechanics;
using CraneMonitor.Life.Quantities;

namespace CraneMonitor.Life.Components.Members;

/// <summary>How the load on a member becomes stress: in bending, in tension, in a preloaded bolt, or as given.</summary>
internal class CrossSection
{
    public static readonly Key[] Keys =
    [
        Key.Formula("stress", Dimension.Stress, "The nominal stress. Or give 'force' and the section that it acts on."),
        Key.Formula("force", Dimension.Force, "The force on the member; for a bolt, on its joint."),
        Key.Length("lever", "With it the force bends the section; without, it pulls."),
        Key.Length("diameter", "Of a round section; for a bolt, of its core.").Between("1 mm", "3 m"),
        Key.Quantity("section_modulus", Dimension.SectionModulus, "W of another section in bending."),
        Key.Quantity("area", Dimension.Area, "Of another section in tension or shear."),
        Key.Flag("shear", "The design check adds the force's shear stress, by von Mises."),
        Key.Section("bolt", BoltSection.Form),
    ];

    private readonly string _formula = "as given";
    private readonly double _perLoad = 1;
    private readonly double _shearArea;

    protected CrossSection() { }

    private CrossSection(Section section)
    {
        if (section.Has("stress"))
        {
            section.Refuse("beside 'stress'", "lever", "section_modulus", "area", "shear", "bolt");
            SizeDiameter = section.OptionalNumber("diameter") * Shigley.NonRotatingDiameter;
            return;
        }

        var diameter = section.OptionalNumber("diameter");
        if (section.OptionalNumber("lever") is { } lever)
        {
            var round = section.OneOf("diameter", "section_modulus") == "diameter";
            var modulus = round ? Math.PI * Math.Pow(diameter!.Value, 3) / 32 : section.Number("section_modulus");
            (_formula, _perLoad) = (round ? "F·lever/(π·d³/32)" : "F·lever/W", lever / modulus);

            // Another shape has the size factor of the round bar that is as strong.
            SizeDiameter = Math.Cbrt(32 * modulus / Math.PI) * Shigley.NonRotatingDiameter;
            _shearArea = section.Flag("shear") == true ? Area() : 0;
        }
        else
        {
            section.Refuse("without 'lever'", "section_modulus", "shear");
            (_formula, _perLoad) = (section.OneOf("diameter", "area") == "area" ? "F/A" : "F/(π·d²/4)", 1 / Area());
        }

        double Area() => Math.PI * diameter * diameter / 4 ?? section.Number("area");
    }

    /// <summary>For the size factor; null where the size does not matter.</summary>
    public double? SizeDiameter { get; }

    /// <param name="ratedLoad">The member's highest load at the machine's rated load.</param>
    public static CrossSection Read(Section section, double ratedLoad) =>
        section.Has("bolt") && section.Has("force") ? new BoltSection(section, ratedLoad) : new CrossSection(section);

    /// <summary>The nominal stress, whose cycles are counted.</summary>
    public virtual Lanes Nominal(Lanes load) => load * _perLoad;

    /// <summary>The stress that is held against yield and the allowed stress.</summary>
    public virtual Lanes Static(Lanes load, double kt, Worksheet? sheet)
    {
        sheet?.Add("σn", _formula, Nominal(load), "MPa");
        var normal = kt * Lanes.Abs(Nominal(load));
        sheet?.Add("σ", "Kt·|σn|", normal, "MPa");
        if (_shearArea == 0)
        {
            return normal;
        }

        sheet?.Add("τ", "F/A", load / _shearArea, "MPa");
        return Lanes.Hypot(normal, Math.Sqrt(3) * load / _shearArea);
    }

    public virtual string StaticFormula => _shearArea == 0 ? "σ" : "√(σ² + 3τ²)";
}
