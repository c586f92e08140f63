using CraneMonitor.Life.Explaining;
using CraneMonitor.Life.Fatigue;
using CraneMonitor.Life.MachineFiles;
using CraneMonitor.Life.Mechanics;
using CraneMonitor.Life.Quantities;

namespace CraneMonitor.Life.Components.Gears;

/// <summary>A pair of spur gears, after ISO 6336: pitting and root fatigue of pinion and wheel, one cycle a tooth a revolution.</summary>
internal sealed class GearPair : RotatingPart
{
    private static readonly Form ToothedForm = new(
        "toothed_gear",
        "The pinion or the wheel.",
        Key.Count("teeth", "Its count of teeth.").Required().Between("5", "2000"),
        Key.Strength("contact_limit", "σHlim.").Required(),
        Key.Number("contact_limit_factor", "The product of the factors on σHlim.").Or("1").Between("0.1", "3"),
        Key.Number("contact_factor", "Multiplies its contact stress: ZB or ZD, and Zε if used.")
            .Or("1")
            .Between("0.3", "3"),
        Key.Strength("root_limit", "σFE.").Required(),
        Key.Number("root_limit_factor", "The product of the factors on σFE.").Or("1").Between("0.1", "3"),
        Key.Number("form_factor", "YFa.").Required().Between("0.5", "10"),
        Key.Number("stress_correction", "YSa.").Required().Between("0.5", "10")
    );

    public static readonly Form Form = FormOf(
        "gear",
        "A pair of spur gears, with 'pinion' and 'wheel'. Or any drive that has only a 'rated_life', such as a worm gear or a chain.",
        Key.Section("pinion", ToothedForm),
        Key.Section("wheel", ToothedForm),
        Key.Length("module", "Of the teeth.").Between("0.1 mm", "100 mm"),
        Key.Length("face_width", "Of the teeth.").Between("1 mm", "2 m"),
        Key.Formula("torque", Dimension.Torque, "On the wheel, which also is what 'turns' is about.").Or("drum_torque"),
        Rotation.Key,
        WhenKey("The states in which the teeth carry the load. All unless given."),
        Key.Number("application_factor", "KA.").Or("1").Between("1", "5"),
        Key.Number("dynamic_factor", "KV.").Or("1").Between("1", "5"),
        Key.Number("elasticity_factor", "ZE, in √MPa.").Or("189.8").Between("10", "300"),
        Key.Number("zone_factor", "ZH.").Or("2.4946").Between("1", "4"),
        Key.Number("contact_ratio_factor", "Yε, for the root stress.").Or("1").Between("0.3", "1"),
        Key.Number("pitting_exponent", "On the torque. The default is for hardened teeth.")
            .Or("6.61")
            .Between("1", "30"),
        Key.Number("root_exponent", "Likewise.").Or("8.738").Between("1", "30"),
        Key.Number("pitting_knee", "Cycles at which σHlim holds (unverified).").Or("5e7").Between("1e3", "1e12"),
        Key.Number("root_knee", "Cycles at which σFE holds (unverified).").Or("3e6").Between("1e3", "1e12"),
        Key.Number("required_safety", "For both contact and root stress.").Or("1").Between("0.1", "100"),
        RatedDrive.RatedLife,
        RatedDrive.Share,
        RatedDrive.Exponent
    );

    private readonly Formula _torque;
    private readonly OperatingState _when;
    private readonly double _wheelRadius;
    private readonly double _required;
    private readonly Spot[] _spots;

    private GearPair(Place place, Section section)
        : base(place, section)
    {
        (_torque, _when, Rotation) = (
            place.Formula(section, "torque", Dimension.Torque),
            ReadWhen(section),
            new Rotation(section, place)
        );
        var (pinion, wheel) = (
            section.ChildOrDefaults("pinion"),
            section.Child("wheel") ?? throw section.Missing("wheel")
        );
        var (module, width, ratio) = (
            section.Number("module"),
            section.Number("face_width"),
            wheel.Number("teeth") / pinion.Number("teeth")
        );
        if (ratio < 1)
        {
            throw section.Error("pinion", "It has more teeth than the wheel. Swap the two.");
        }

        (_wheelRadius, _required) = (module * wheel.Number("teeth") / 2, section.Number("required_safety"));
        var service = section.Number("application_factor") * section.Number("dynamic_factor");
        var contact =
            section.Number("elasticity_factor")
            * 1e3
            * section.Number("zone_factor")
            * Math.Sqrt((ratio + 1) / ratio * service / (width * module * pinion.Number("teeth")));
        var root = section.Number("contact_ratio_factor") * service / (width * module);
        _spots = [.. SpotsOf("pinion", pinion, ratio), .. SpotsOf("wheel", wheel, 1)];

        // Contact stress goes with the root of the torque, so its exponent on the stress is twice that on the torque.
        Spot[] SpotsOf(string name, Section gear, double cycles) =>
            [
                new(
                    name,
                    true,
                    contact * gear.Number("contact_factor"),
                    cycles,
                    SnCurve.Elementary(
                        gear.Number("contact_limit") * gear.Number("contact_limit_factor"),
                        section.Number("pitting_knee"),
                        2 * section.Number("pitting_exponent")
                    )
                ),
                new(
                    name,
                    false,
                    root * gear.Number("form_factor") * gear.Number("stress_correction"),
                    cycles,
                    SnCurve.Elementary(
                        gear.Number("root_limit") * gear.Number("root_limit_factor"),
                        section.Number("root_knee"),
                        section.Number("root_exponent")
                    )
                ),
            ];
    }

    public override Rotation Rotation { get; }

    public override int Spots => _spots.Length;

    internal override OperatingState[] States =>
        _when == OperatingState.Any ? [] : [OperatingState.Hoisting, OperatingState.Lowering, OperatingState.Holding];

    internal override Method Method =>
        new(
            "consumed = the worst of Σ cycles/N for the pitting and the root of pinion and wheel, with N = knee·(limit/stress)^exponent",
            "After ISO 6336-6. The knees are unverified."
        );

    public static Component Read(Place place, Section section)
    {
        Key[] rated = [RatedDrive.RatedLife, RatedDrive.Share, RatedDrive.Exponent];
        var isPair = section.OneOf("pinion", "rated_life") == "pinion";
        section.Refuse(
            isPair ? "beside 'pinion'" : "beside 'rated_life'",
            [.. Form.Keys.Where(key => !IsCommon(key) && rated.Contains(key) == isPair).Select(key => key.Name)]
        );
        return isPair ? new GearPair(place, section) : new RatedDrive(place, section);
    }

    public override Lanes DamagePerTurn(Pose pose, int spot) =>
        _spots[spot].Cycles * _spots[spot].Curve.DamageAt(_spots[spot].StressAt(ToothForce(pose)));

    public override void Describe(double turns, ReadOnlySpan<double> damage, Dictionary<string, double> figures)
    {
        base.Describe(turns, damage, figures);
        figures["pitting_damage"] = Math.Max(damage[0], damage[2]);
        figures["root_damage"] = Math.Max(damage[1], damage[3]);
    }

    internal override void Work(Pose pose, Worksheet sheet)
    {
        var force = ToothForce(pose);
        sheet.WearRate = Enumerable.Range(0, Spots).Max(spot => DamagePerTurn(pose, spot).First);
        sheet.Add("Ft", $"({_torque.Text})/(m·z2/2)", force, "N");
        foreach (var spot in _spots)
        {
            var (symbol, name) = spot.IsContact ? ("σH", "contact_safety") : ("σF", "root_safety");
            sheet.At = spot.Gear;
            sheet.Add(
                symbol,
                spot.IsContact ? "contact factor·ZE·ZH·√(Ft/(b·d1)·(u + 1)/u·KA·KV)" : "Ft/(b·m)·YFa·YSa·Yε·KA·KV",
                spot.StressAt(force),
                "MPa"
            );
            sheet.AtLeast(name, $"limit·its factor/{symbol}", spot.Curve.Knee / spot.StressAt(force), _required);
            sheet.Add(
                spot.IsContact ? "N for pitting" : "N for the root",
                FormattableString.Invariant($"knee·{name}^{spot.Curve.Slope}"),
                1 / spot.Curve.DamageAt(spot.StressAt(force))
            );
        }
    }

    private Lanes ToothForce(Pose pose) =>
        (_when & pose.State) == 0 ? 0 : Lanes.Abs(_torque.At(pose)) * (1 / _wheelRadius);

    /// <param name="Cycles">For each turn of the wheel.</param>
    private sealed record Spot(string Gear, bool IsContact, double Factor, double Cycles, SnCurve Curve)
    {
        public Lanes StressAt(Lanes force) => Factor * (IsContact ? Lanes.Sqrt(force) : force);
    }
}
