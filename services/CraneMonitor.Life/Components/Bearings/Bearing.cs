using System.Runtime.CompilerServices;
using CraneMonitor.Life.Explaining;
using CraneMonitor.Life.MachineFiles;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Mechanics;
using CraneMonitor.Life.Quantities;

namespace CraneMonitor.Life.Components.Bearings;

/// <summary>A rolling bearing: rating life after ISO 281, static safety after ISO 76.</summary>
internal sealed class Bearing : RotatingPart
{
    private static readonly Dictionary<string, double> ReliabilityFactors = new()
    {
        ["90 %"] = 1,
        ["95 %"] = 0.64,
        ["96 %"] = 0.55,
        ["97 %"] = 0.47,
        ["98 %"] = 0.37,
        ["99 %"] = 0.25,
    };

    public static readonly Form Form = FormOf(
        "bearing",
        "A rolling bearing.",
        [
            Key.Choice("type", ["ball", "roller"], "Life falls with the load to the power 3 or 10/3.").Required(),
            Key.Quantity("dynamic_rating", Dimension.Force, "C, from the catalogue.")
                .Required()
                .Between("10 N", "1000 MN"),
            Key.Quantity(
                "static_rating",
                Dimension.Force,
                "C0, from the catalogue. A load past it makes the part overdue until it is inspected."
            ),
            .. BearingLoad.Keys,
            Key.Number("e", "The ratio Fa/Fr above which the second pair of factors applies.").Between("0.01", "10"),
            Key.Number("x1", "X up to e.").Or("1").Between("0", "10"),
            Key.Number("y1", "Y up to e.").Or("0").Between("0", "20"),
            Key.Number("x2", "X above e.").Between("0", "10"),
            Key.Number("y2", "Y above e.").Between("0.1", "20"),
            Rotation.Key,
            Key.Number("service_factor", "Multiplies the load.").Or("1").Between("1", "10"),
            Key.Choice("reliability", ReliabilityFactors.Keys, "Share of bearings that reach the life.").Or("90 %"),
            Key.Number("lubrication_factor", "Multiplies the life.").Or("1").Between("0.01", "50"),
            Key.Quantity(
                "required_life",
                Dimension.Time,
                "At rated load and speed. The group's full-load hours unless given."
            ),
            Key.Number("required_static_safety", "C0 over the load.").Or("1").Between("0.1", "100"),
        ]
    );

    private readonly BearingLoad _load;
    private readonly string?[] _cases;
    private readonly bool _roller;
    private readonly double _rating;
    private readonly double? _staticRating;
    private readonly double _serviceFactor;
    private readonly double _reliability;
    private readonly double _lubrication;
    private readonly double _e = 1;
    private readonly (double X, double Y) _upToE = (1, 1);
    private readonly (double X, double Y) _aboveE = (1, 1);
    private readonly double _requiredLife;
    private readonly double _requiredStaticSafety;

    public Bearing(Place place, Section section)
        : base(place, section)
    {
        (_roller, _rating, _staticRating) = (
            section.Text("type") == "roller",
            section.Number("dynamic_rating"),
            section.OptionalNumber("static_rating")
        );
        _load = new BearingLoad(section, place);
        _cases = _load.Shaft?.Beam!.Cases ?? [null];
        if (_load is { HasRadial: true, HasAxial: true })
        {
            (_e, _upToE, _aboveE) = (
                section.Number("e"),
                (section.Number("x1"), section.Number("y1")),
                (section.Number("x2"), section.Number("y2"))
            );
        }
        else
        {
            section.Refuse("unless the bearing has both a radial and an axial load", "e", "x1", "y1", "x2", "y2");
        }

        Rotation = _load.Shaft is null || section.Has("turns") ? new Rotation(section, place) : _load.Shaft.Rotation;
        (_serviceFactor, _reliability, _lubrication) = (
            section.Number("service_factor"),
            ReliabilityFactors[section.Text("reliability")],
            section.Number("lubrication_factor")
        );
        _requiredLife = section.OptionalNumber("required_life")
            ?? 3600 * place.Drivers.Max(motion => motion.Group?.FullLoadHours ?? 0);
        _requiredStaticSafety = _staticRating is null ? 0 : section.Number("required_static_safety");
        foreach (var driver in place.Drivers)
        {
            place.UseMovement(driver);
        }
    }

    public override Rotation Rotation { get; }

    internal override OperatingState[] States => _load.Shaft?.States ?? [];

    internal override IEnumerable<Input> Inputs =>
        base.Inputs.Concat(
            _load
                .Shaft?.Inputs.Where(input => input.Key.Split('.', '[')[0] is "supports" or "forces" or "turns")
                .Select(input => input with { Key = $"{_load.Shaft.Place.Name}.{input.Key}" })
                ?? []
        );

    internal override Method Method =>
        new("consumed = Σ revolutions/L, with L = 1e6·a1·a·(C/(service factor·P))^p", "After ISO 281 and ISO 76");

    public override Lanes DamagePerTurn(Pose pose, int spot)
    {
        Lanes highest = 0;
        for (var @case = 0; @case < _cases.Length; @case++)
        {
            highest = Lanes.Max(highest, Equivalent(_load.At(pose, @case)));
        }

        return DamageAt(highest);
    }

    internal override IEnumerable<double> CriticalPositions(Motion motion) =>
        base.CriticalPositions(motion).Union(_load.Shaft?.Beam!.CriticalPositions(motion, []) ?? []);

    internal override string? OutOfRange(Pose pose)
    {
        for (var @case = 0; @case < _cases.Length; @case++)
        {
            if (StaticLoad(_load.At(pose, @case)) > _staticRating)
            {
                return "The load passed the static rating C0.";
            }
        }

        return null;
    }

    internal override void Work(Pose pose, Worksheet sheet)
    {
        foreach (var (@case, name) in _cases.Index())
        {
            sheet.At = name;
            var loads = _load.At(pose, @case);
            var damage = DamageAt(Equivalent(loads));
            var (x, y) = FactorsFor(loads);
            sheet.Add("Fr", _load.RadialText, loads.Radial, "kN");
            sheet.Add("Fa", _load.AxialText, loads.Axial, "kN");
            sheet.Add("P", FormattableString.Invariant($"{x.First}·Fr + {y.First}·Fa"), Equivalent(loads), "kN");
            sheet.Add("a1", "by the reliability", _reliability);
            sheet.Add("L", $"1e6·a1·a·(C/(service factor·P))^{(_roller ? "(10/3)" : "3")}", 1 / damage, "revolutions");
            sheet.Add("n", "at rated speed", Rotation.RatedRate * Math.Tau, "rpm");
            sheet.AtLeast("life_h", "L/(60·n)", 1 / (damage * Rotation.RatedRate), _requiredLife, "h");
            sheet.WearRate = Math.Max(sheet.WearRate, damage.First);
            if (_staticRating is { } rating)
            {
                sheet.AtLeast("static_safety", "C0/max(P, Fr, Fa)", rating / StaticLoad(loads), _requiredStaticSafety);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (Lanes X, Lanes Y) FactorsFor((Lanes Radial, Lanes Axial) loads)
    {
        var above = loads.Axial > _e * loads.Radial;
        return (Lanes.Select(above, _aboveE.X, _upToE.X), Lanes.Select(above, _aboveE.Y, _upToE.Y));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Lanes Equivalent((Lanes Radial, Lanes Axial) loads)
    {
        var (x, y) = FactorsFor(loads);
        return x * loads.Radial + y * loads.Axial;
    }

    private double StaticLoad((Lanes Radial, Lanes Axial) loads) =>
        Lanes.Max(Equivalent(loads), Lanes.Max(loads.Radial, loads.Axial)).First;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Lanes DamageAt(Lanes load)
    {
        var ratio = load * (_serviceFactor / _rating);
        return (_roller ? Lanes.Pow(ratio, 10.0 / 3) : ratio * ratio * ratio)
            * (1 / (1e6 * _reliability * _lubrication));
    }
}
