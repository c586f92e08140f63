using CraneMonitor.Life.Explaining;
using CraneMonitor.Life.MachineFiles;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Mechanics;
using CraneMonitor.Life.Quantities;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Components.Ropes;

/// <summary>A running wire rope, worn by bending over its sheaves and drum.</summary>
public sealed class Rope : Component
{
    private const double DryFactor = 0.2;

    internal static readonly Form Form = FormOf(
        "rope",
        "A running wire rope. Its bending damage is kept along its length.",
        [
            Key.Length("diameter", "Nominal diameter.").Required().Between("2 mm", "200 mm"),
            Key.Quantity("breaking_force", Dimension.Force, "Minimum breaking force, from the certificate.")
                .Required()
                .Between("100 N", "100 MN"),
            Key.Quantity("grade", Dimension.Stress, "Wire grade.").Or("1770 MPa").Between("1000 MPa", "2600 MPa"),
            Key.Choice(
                    "construction",
                    Feyrer.ByConstruction.Keys,
                    "Chooses Feyrer's constants: those of 8x36 Warrington-Seale, 8x19 Seale or 34x7."
                )
                .Or("steel-core"),
            Key.Count("strands", "Outer strands. Six or fewer shorten the life.").Or("8").Between("3", "40"),
            Key.Flag("dry", "It runs without lubricant, which leaves a fifth of the life."),
            Key.Length("bending_length", "Length of the most bent stretch. The travel unless given."),
            Key.Number(
                    "life_factor",
                    "Share of the mean bends that may be used. Half of all ropes fail before the mean. The default is this project's own margin."
                )
                .Or("0.4")
                .Between("0.001", "5"),
            Key.Section(
                "rating",
                new Form(
                    "rating",
                    "The maker's rating, in place of Feyrer's formula. The life factor still applies.",
                    Key.Number("bends", "Simple bends to discard.").Required(),
                    Key.Quantity("at_force", Dimension.Force, "The rope force that they are stated for.").Required(),
                    Key.Number("exponent", "Bends fall with the force to this power.").Required().Between("1", "10")
                )
            ),
            Key.Section("discard", DiscardCriteria.Form),
            Key.Formula("force", Dimension.Force, "The force in the rope. A counterweight rope has a constant here.")
                .Or("rope_force"),
            .. RopeRoute.Keys,
            Key.Number("required_safety", "Breaking force over rope force. The group's unless given, and otherwise 5.")
                .Between("1", "100"),
            Key.Number("required_sheave_ratio", "Pitch diameter over rope diameter. The group's unless given.")
                .Between("1", "200"),
            Key.Number("required_drum_ratio", "Likewise for the drum.").Between("1", "200"),
        ]
    );

    private readonly double _diameter;
    private readonly double _breakingForce;
    private readonly double _lifeFactor;
    private readonly double _requiredSafety;
    private readonly double? _requiredSheaveRatio;
    private readonly double? _requiredDrumRatio;
    private readonly Feyrer? _feyrer;
    private readonly double _bendingLength;
    private readonly double _furtherFactors;
    private readonly BendLaw[] _laws;

    internal Rope(Place place, Section section)
        : base(place, section)
    {
        Motion = place.Use(place.Driver(section), SignalSet.Position);
        (_diameter, _breakingForce, _lifeFactor) = (
            section.Number("diameter"),
            section.Number("breaking_force"),
            section.Number("life_factor")
        );
        Force = place.Formula(section, "force", Dimension.Force);
        Route = new RopeRoute(section, Motion);
        Discard = DiscardCriteria.Read(
            section.ChildOrDefaults("discard"),
            section.Text("construction"),
            _diameter * 1e3
        );
        _requiredSafety = section.OptionalNumber("required_safety") ?? Motion.Group?.RopeFactor ?? 5;
        _requiredSheaveRatio = section.OptionalNumber("required_sheave_ratio") ?? Motion.Group?.SheaveRatio;
        _requiredDrumRatio = section.OptionalNumber("required_drum_ratio") ?? Motion.Group?.DrumRatio;
        _furtherFactors = section.Flag("dry") == true ? DryFactor : 1;
        if (LoadCases.Of(this, motion => motion.RatedLoad).All(pose => Force.At(pose).First <= 0))
        {
            throw section.Error("force", "It is not above zero at rated load. Check its sign.");
        }

        if (section.Child("rating") is { } rating)
        {
            var law = new BendLaw(rating.Number("bends"), rating.Number("at_force"), rating.Number("exponent"));
            _laws = [.. Route.Bends.Select(_ => law)];
            return;
        }

        if (Route.Bends.Any(bend => bend.Weight > 0 && bend.DiameterM / _diameter < Feyrer.SmallestRatio * (1 - 1e-9)))
        {
            throw section.Error(
                "diameter",
                $"A sheave or the drum is under {Feyrer.SmallestRatio} rope diameters, where Feyrer's formula does not hold. Check the diameters, or give the maker's 'rating'."
            );
        }

        var feyrer = _feyrer = Feyrer.ByConstruction[section.Text("construction")];
        _furtherFactors *= section.Count("strands") <= 6 ? feyrer.SixStrands : 1;
        _bendingLength = section.OptionalNumber("bending_length") ?? Motion.Travel!.Value;
        _laws =
        [
            .. Route.Bends.Select(bend =>
                feyrer.LawFor(
                    _diameter * 1e3,
                    bend.DiameterM * 1e3,
                    section.Number("grade") / 1e6,
                    _bendingLength * 1e3
                )
            ),
        ];
    }

    /// <summary>The motion that moves it.</summary>
    public Motion Motion { get; }

    public RopeRoute Route { get; }

    public DiscardCriteria Discard { get; }

    public double LifeFactor => _lifeFactor;

    internal Formula Force { get; }

    internal override Method Method =>
        new(
            "consumed = Σ w/(life factor·N) in the worst segment, over every pass of a sheave or the drum; w is that bend's weight",
            _feyrer is null
                ? "The maker's rating"
                : "After K. Feyrer, Wire Ropes, with constants taken at second hand. The weights and the life factor are unverified."
        );

    /// <summary>Bends with the same key have the same N, which then need be worked out only once.</summary>
    internal (double, bool) LawKey(int bend) => (Route.Bends[bend].DiameterM, IsSpooled(bend));

    /// <summary>1/(life factor·N) for one simple bend.</summary>
    internal Lanes DamagePerBend(int bend, Lanes force) =>
        _laws[bend].DamageAt(force) / (_lifeFactor * _furtherFactors * SpoolingFactor(bend, force));

    internal override string? OutOfRange(Pose pose) =>
        Force.At(pose).First >= _breakingForce ? "The rope force reached the breaking force." : null;

    internal override void Work(Pose pose, Worksheet sheet)
    {
        var force = Force.At(pose).First;
        sheet.Add("S", Force.Text, force, "kN");
        sheet.AtLeast("safety_factor", "breaking force/S", _breakingForce / Math.Max(force, 0), _requiredSafety);
        if (_feyrer is not null)
        {
            sheet.Add("S/d²", "", force / (_diameter * _diameter), "MPa");
            (string, double)[] constants =
            [
                ("a0", _feyrer.A0),
                ("a1", _feyrer.A1),
                ("a2", _feyrer.A2),
                ("a3", _feyrer.A3),
            ];
            Array.ForEach(constants, constant => sheet.Add(constant.Item1, "Feyrer's constant", constant.Item2));
            sheet.Add("fd", "0.52/(−0.48 + (d/16 mm)^0.3)", Feyrer.DiameterFactor(_diameter * 1e3));
            sheet.Add("fL", "1.49/(2.49 − ((l/d − 2.5)/57.5)^−0.14)", Feyrer.LengthFactor(_bendingLength / _diameter));
        }

        foreach (var (index, bend) in Route.Bends.Index().Where(pair => pair.Item.Weight > 0))
        {
            sheet.At = bend.Name;
            sheet.WearRate += bend.Weight * DamagePerBend(index, force).First;
            sheet.AtLeast(
                bend.IsDrum ? "drum_ratio" : "sheave_ratio",
                "D/d",
                bend.DiameterM / _diameter,
                bend.IsDrum ? _requiredDrumRatio : _requiredSheaveRatio
            );
            sheet.Add(
                "f",
                "six strands 0.81 or 0.94; dry 0.2; several layers 0.005 + 0.00085·S/d²",
                _furtherFactors * SpoolingFactor(index, force)
            );
            var formula = _feyrer is null
                ? "f·bends·(rated force/S)^exponent"
                : "f·fd·fL·10^(a0 + (a1 + a3·lg(D/d))·(lg(S/d²) − 0.4·lg(R/1770)) + a2·lg(D/d))";
            sheet.Add("N", formula, 1 / (_lifeFactor * DamagePerBend(index, force)));
            sheet.Add(
                "damage for one pass",
                FormattableString.Invariant($"{bend.Weight}/(life factor·N)"),
                bend.Weight * DamagePerBend(index, force)
            );
        }
    }

    internal override double ScaleFor(Work work) => _lifeFactor / ((work as Replacement)?.LifeFactor ?? _lifeFactor);

    internal override Wear NewWear() => new RopeWear(this);

    private bool IsSpooled(int bend) => Route.Bends[bend].IsDrum && Motion.Drum is { IsLayered: true };

    private Lanes SpoolingFactor(int bend, Lanes force) =>
        IsSpooled(bend) ? Lanes.Min(0.005 + 0.00085 * Lanes.Max(force, 0) / (_diameter * _diameter * 1e6), 1) : 1;
}
