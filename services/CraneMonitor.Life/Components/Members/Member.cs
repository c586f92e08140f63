using CraneMonitor.Life.Explaining;
using CraneMonitor.Life.Fatigue;
using CraneMonitor.Life.MachineFiles;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Mechanics;
using CraneMonitor.Life.Quantities;

namespace CraneMonitor.Life.Components.Members;

/// <summary>A stressed part that does not rotate. Its stress cycles are counted by rainflow.</summary>
internal sealed class Member : Component
{
    public static readonly Form Form = FormOf(
        "member",
        "A stressed part that does not rotate: an axle, a crosshead, a hook's shank, a bolt or a girder. Its fatigue goes by 'category' or else by 'strength'.",
        [
            .. CrossSection.Keys,
            Key.Section("influence", Influence.Form),
            Key.Strength("category", "Detail category: the nominal stress range that it bears 2 million times.")
                .Between("10 MPa", "400 MPa"),
            Key.Choice(
                    "curve",
                    ["single-slope", "en-1993-1-9"],
                    "For a category: slope 3 throughout, or slope 3 to 5 million cycles, 5 to 100 million and then no damage."
                )
                .Or("single-slope"),
            .. Steel.Keys,
            .. Steel.NotchKeys,
            Key.Strength(
                "allowed_stress",
                "The limit of the design check. Yield over the required static safety unless given."
            ),
            Key.Number("required_static_safety", "Against yield.").Or("1").Between("0.1", "100"),
            Key.Number(
                    "required_safety",
                    "Against fatigue, for the cycle from empty to rated load. Not checked unless given."
                )
                .Between("0.1", "100"),
        ]
    );

    private readonly Formula _load;
    private readonly CrossSection _section;
    private readonly SnCurve _category;
    private readonly Endurance? _endurance;
    private readonly (double Value, string Formula) _kf;
    private readonly double _kt;
    private readonly double _yield;
    private readonly double _allowed;
    private readonly double _requiredStaticSafety;
    private readonly double? _requiredSafety;

    public Member(Place place, Section section)
        : base(place, section)
    {
        var key = section.OneOf("stress", "force");
        _load = place.Formula(section, key, key == "stress" ? Dimension.Stress : Dimension.Force);
        Influence = section.Child("influence") is { } influence ? new Influence(influence, place) : null;
        var rated = LoadCases.Of(this, motion => motion.RatedLoad).MaxBy(pose => Math.Abs(LoadAt(pose).First))!;
        _section = CrossSection.Read(section, Math.Abs(LoadAt(rated).First));
        _kt = section.Number("kt");
        if (section.OptionalNumber("category") is { } category)
        {
            section.Refuse(
                "beside 'category', which includes the notch and the surface",
                "surface",
                "reliability",
                "notch_rule",
                "below_endurance",
                "notch_radius",
                "kf",
                "ka",
                "kb",
                "ke",
                "required_safety"
            );
            _category =
                section.Text("curve") == "single-slope"
                    ? SnCurve.Elementary(category, 2e6, 3)
                    : SnCurve.Eurocode(category);
            _yield = section.Has("strength") ? new Steel(section).Yield : section.Number("yield");
        }
        else
        {
            section.Refuse("without 'category'", "curve");
            var steel = section.Has("strength")
                ? new Steel(section)
                : throw section.Error(
                    "A member needs its fatigue strength. Give the steel's 'strength', or a weld's or a bolt's 'category'."
                );
            (_kf, _endurance, _yield) = (
                steel.NotchFactor(section, "kt", "kf"),
                steel.EnduranceAt(section, _section.SizeDiameter),
                steel.Yield
            );
            _requiredSafety = section.OptionalNumber("required_safety");
        }

        _requiredStaticSafety = section.Number("required_static_safety");
        _allowed = section.OptionalNumber("allowed_stress") ?? _yield / _requiredStaticSafety;
        Gate =
            Motions.Where(motion => motion.HasLoad).Select(motion => motion.Rules.Ripple).DefaultIfEmpty().Min()
            * Math.Abs((StressAt(rated) - StressAt(Unloaded(rated))).First);
    }

    public Influence? Influence { get; }

    /// <summary>Its stress never changes, so it has a design check but no cycles.</summary>
    public bool IsSteady => _load.Terms.Length == 0 && Influence is null;

    /// <summary>The stress range that load ripple gives, below which nothing is a cycle.</summary>
    public double Gate { get; }

    internal override bool WearsByTheLift => true;

    internal override Method Method =>
        _endurance is null
            ? new(
                "consumed = Σ n/N over the rainflow cycles of the nominal stress, with N = 2e6·(category/Δσ)³, or by the two slopes of EN 1993-1-9",
                "Rainflow after ASTM E1049; detail categories after EN 1993-1-9"
            )
            : new(
                "consumed = Σ n/N over the rainflow cycles of the nominal stress, with N = 1e6·(Se/σr)^k",
                "Rainflow after ASTM E1049; stress-life after Shigley's Mechanical Engineering Design, with Goodman's rule"
            );

    public Lanes StressAt(Pose pose) => _section.Nominal(LoadAt(pose));

    /// <summary>1/N for cycles between these nominal stresses. A mean in compression counts as tension, since bending has both.</summary>
    public Lanes Damage(Lanes from, Lanes to) =>
        _endurance?.Damage(0.5 * _kf.Value * Lanes.Abs(to - from), 0.5 * Lanes.Abs(from + to))
        ?? _category.DamageAt(Lanes.Abs(to - from));

    internal override IEnumerable<double> CriticalPositions(Motion motion) =>
        motion == Influence?.Motion ? Influence.Points : base.CriticalPositions(motion);

    internal override string? OutOfRange(Pose pose) =>
        _section.Static(LoadAt(pose), _kt, null).First > _yield ? "The stress passed yield." : null;

    internal override void Work(Pose pose, Worksheet sheet)
    {
        if (Influence is not null)
        {
            sheet.Add(
                "i",
                $"the influence line at the position of {Influence.Motion.Id}",
                Influence.FactorAt(pose.Position[Influence.Motion.Index])
            );
        }

        var isForce = _load.Dimension == Dimension.Force;
        sheet.Add(
            isForce ? "F" : "σ0",
            Influence is null ? _load.Text : $"i·({_load.Text})",
            LoadAt(pose),
            isForce ? "N" : "MPa"
        );
        var stress = _section.Static(LoadAt(pose), _kt, sheet);
        sheet.AtMost("stress", _section.StaticFormula, stress, _allowed, "MPa");
        sheet.AtLeast("static_safety", "yield/stress", _yield / stress, _requiredStaticSafety);

        var (loaded, empty) = (StressAt(pose), StressAt(Unloaded(pose)));
        sheet.Add(
            "Δσ",
            "the range of the nominal stress from an empty hook to this load",
            Lanes.Abs(loaded - empty),
            "MPa"
        );
        if (_endurance is null)
        {
            sheet.WearRate = Damage(empty, loaded).First;
            sheet.Add("N", "from Δσ, by the category's curve", 1 / Damage(empty, loaded));
            return;
        }

        sheet.Add("Kf", _kf.Formula, _kf.Value);
        sheet.Add("σa", "Kf·Δσ/2", 0.5 * _kf.Value * Lanes.Abs(loaded - empty), "MPa");
        sheet.Add("σm", "the mean of the two nominal stresses", 0.5 * Lanes.Abs(loaded + empty), "MPa");
        _endurance.Work(
            0.5 * _kf.Value * Lanes.Abs(loaded - empty),
            0.5 * Lanes.Abs(loaded + empty),
            _requiredSafety,
            sheet
        );
    }

    internal override Wear NewWear() => new MemberWear(this);

    private static Pose Unloaded(Pose pose)
    {
        var empty = new Pose(pose.Load.Length);
        pose.Position.CopyTo(empty.Position, 0);
        return empty;
    }

    private Lanes LoadAt(Pose pose) =>
        Influence is null ? _load.At(pose) : _load.At(pose) * Influence.FactorAt(pose.Position[Influence.Motion.Index]);
}
