using CraneMonitor.Life.Explaining;
using CraneMonitor.Life.Fatigue;
using CraneMonitor.Life.MachineFiles;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Mechanics;

namespace CraneMonitor.Life.Components.Shafts;

/// <summary>A rotating shaft: one reversed bending cycle a revolution, at each of its sections.</summary>
internal sealed class Shaft : RotatingPart
{
    public static readonly Form Form = FormOf(
        "shaft",
        "A rotating shaft: a beam on two bearings, with one reversed bending cycle a revolution.",
        [
            .. Beam.Keys,
            Key.Sections("sections", ShaftSection.Form).Required(),
            Rotation.Key,
            .. Steel.Keys,
            Key.Choice("torsion_rule", ["von-mises", "tresca"], "How torsion becomes a mean stress.").Or("von-mises"),
            Key.Number("required_safety", "Against fatigue.").Or("1").Between("0.1", "100"),
            Key.Number("required_static_safety", "Against yield.").Or("1").Between("0.1", "100"),
        ]
    );

    private readonly ShaftSection[] _sections;
    private readonly double _yield;
    private readonly double _requiredSafety;
    private readonly double _requiredStaticSafety;
    private readonly string?[] _cases;

    public Shaft(Place place, Section section)
        : base(place, section)
    {
        var steel = new Steel(section);
        var tresca = section.Text("torsion_rule") == "tresca";
        _sections =
        [
            .. section
                .Children("sections")
                .Select((child, index) => new ShaftSection(child, index + 1, place, steel, tresca)),
        ];
        Beam =
            _sections.Any(one => one.At is not null) || section.Has("supports") || section.Has("forces")
                ? new Beam(section, place)
                : null;
        (_yield, _cases) = (steel.Yield, Beam?.Cases ?? [null]);
        (_requiredSafety, _requiredStaticSafety) = (
            section.Number("required_safety"),
            section.Number("required_static_safety")
        );
        Rotation = new Rotation(section, place);
    }

    public Beam? Beam { get; }

    public override Rotation Rotation { get; }

    public override int Spots => _sections.Length;

    internal override OperatingState[] States => Beam?.States ?? [];

    internal override Method Method =>
        new(
            "consumed = Σ revolutions/N at the worst section, with N = 1e6·(Se/σr)^k",
            "Stress-life after Shigley's Mechanical Engineering Design, with Goodman's mean stress rule and Miner's sum after Haibach"
        );

    public override Lanes DamagePerTurn(Pose pose, int spot)
    {
        Lanes worst = 0;
        for (var @case = 0; @case < _cases.Length; @case++)
        {
            var (amplitude, mean) = _sections[spot].Stresses(Beam, pose, @case);
            worst = Lanes.Max(worst, _sections[spot].Endurance.Damage(amplitude, mean));
        }

        return worst;
    }

    public override void Describe(double turns, ReadOnlySpan<double> damage, Dictionary<string, double> figures)
    {
        base.Describe(turns, damage, figures);
        if (_sections[damage.IndexOf(damage.ToArray().Max())].At is { } at)
        {
            figures["worst_section_mm"] = Math.Round(at * 1e3, 3);
        }
    }

    internal override IEnumerable<double> CriticalPositions(Motion motion) =>
        base.CriticalPositions(motion)
            .Union(Beam?.CriticalPositions(motion, _sections.Select(one => one.At).OfType<double>()) ?? []);

    internal override string? OutOfRange(Pose pose)
    {
        foreach (var section in _sections)
        {
            for (var @case = 0; @case < _cases.Length; @case++)
            {
                var (amplitude, mean) = section.Stresses(Beam, pose, @case);
                if (Lanes.Hypot(amplitude, mean).First > _yield)
                {
                    return $"The stress passed yield in the {section.Name}.";
                }
            }
        }

        return null;
    }

    internal override void Work(Pose pose, Worksheet sheet)
    {
        foreach (var (@case, name) in _cases.Index())
        {
            sheet.At = name;
            if (Beam is not null)
            {
                foreach (var (text, plane, force, at) in Beam.Forces(pose, @case))
                {
                    sheet.Add(FormattableString.Invariant($"F{plane} at {at * 1e3:0.#} mm"), text, force, "N");
                }

                sheet.Add("Ra", "from the moments about b", Beam.Reaction(second: false, pose, @case), "N");
                sheet.Add("Rb", "from the moments about a", Beam.Reaction(second: true, pose, @case), "N");
            }

            foreach (var section in _sections)
            {
                sheet.At = name is null ? section.Name : $"{name}, {section.Name}";
                var (amplitude, mean) = section.Work(Beam, pose, @case, sheet);
                section.Endurance.Work(amplitude, mean, _requiredSafety, sheet);
                sheet.AtLeast(
                    "static_safety",
                    "yield/√(σa² + σm²)",
                    _yield / Lanes.Hypot(amplitude, mean),
                    _requiredStaticSafety
                );
            }
        }
    }
}
