using UnitsNet;

namespace CraneMonitor.Life.Quantities;

/// <summary>A unit's symbol, what it measures, and its size in SI base units.</summary>
public sealed record Unit(string Symbol, Dimension Dimension, double InSi);

/// <summary>
/// The units that users may write. The list is explicit because a general parser reads "t" and "ton" in several ways.
/// </summary>
public static class Units
{
    /// <summary>m/s², the value that crane design calculations use.</summary>
    public const double Gravity = 9.81;

    private static readonly double Pound = Mass.FromPounds(1).Kilograms;
    private static readonly double PoundForce = Force.FromPoundsForce(1).Newtons;
    private static readonly double Inch = Length.FromInches(1).Meters;
    private static readonly double Foot = Length.FromFeet(1).Meters;

    private static readonly (string Name, Unit[] Units)[] Families =
    [
        Family("number", Dimension.None, ("%", 0.01)),
        Family("mass", Dimension.Mass, ("kg", 1), ("t", 1e3), ("lb", Pound), ("lbs", Pound), ("US-ton", 2000 * Pound)),
        Family(
            "length",
            Dimension.Length,
            ("m", 1),
            ("mm", 1e-3),
            ("cm", 1e-2),
            ("km", 1e3),
            ("in", Inch),
            ("ft", Foot)
        ),
        Family(
            "time",
            Dimension.Time,
            ("h", 3600),
            ("s", 1),
            ("min", 60),
            ("day", 86_400),
            ("days", 86_400),
            ("week", 604_800),
            ("weeks", 604_800),
            ("month", 2_629_800),
            ("months", 2_629_800),
            ("year", 31_557_600),
            ("years", 31_557_600)
        ),
        Family("angle", Dimension.Angle, ("deg", Math.PI / 180), ("°", Math.PI / 180), ("rad", 1)),
        Family("area", Dimension.Area, ("mm2", 1e-6), ("cm2", 1e-4), ("m2", 1), ("in2", Inch * Inch)),
        Family(
            "section modulus",
            Dimension.SectionModulus,
            ("cm3", 1e-6),
            ("mm3", 1e-9),
            ("m3", 1),
            ("in3", Inch * Inch * Inch)
        ),
        Family(
            "speed",
            Dimension.Speed,
            ("m/s", 1),
            ("m/min", 1.0 / 60),
            ("mm/s", 1e-3),
            ("ft/min", Foot / 60),
            ("fpm", Foot / 60),
            ("ft/s", Foot)
        ),
        Family("acceleration", Dimension.Acceleration, ("m/s2", 1), ("ft/s2", Foot)),
        Family(
            "rotary speed",
            Dimension.RotarySpeed,
            ("rpm", Math.Tau / 60),
            ("rad/s", 1),
            ("rev/s", Math.Tau),
            ("Hz", Math.Tau)
        ),
        Family(
            "force",
            Dimension.Force,
            ("kN", 1e3),
            ("N", 1),
            ("daN", 10),
            ("MN", 1e6),
            ("lbf", PoundForce),
            ("kip", 1e3 * PoundForce)
        ),
        Family(
            "stress",
            Dimension.Stress,
            ("MPa", 1e6),
            ("N/mm2", 1e6),
            ("GPa", 1e9),
            ("psi", PoundForce / Inch / Inch),
            ("ksi", 1e3 * PoundForce / Inch / Inch)
        ),
        Family(
            "stiffness",
            Dimension.Stiffness,
            ("N/mm", 1e3),
            ("kN/mm", 1e6),
            ("N/m", 1),
            ("lbf/in", PoundForce / Inch)
        ),
        Family("moment of inertia", Dimension.Inertia, ("kgm2", 1), ("lbft2", Pound * Foot * Foot)),
        Family("mass per length", Dimension.MassPerLength, ("kg/m", 1), ("lb/ft", Pound / Foot)),
        Family("power", Dimension.Power, ("kW", 1e3), ("W", 1), ("hp", 550 * PoundForce * Foot)),
        Family(
            "torque or energy",
            Dimension.Torque,
            ("Nm", 1),
            ("kNm", 1e3),
            ("Nmm", 1e-3),
            ("lbfft", PoundForce * Foot),
            ("ftlbf", PoundForce * Foot),
            ("lbfin", PoundForce * Inch),
            ("J", 1),
            ("kJ", 1e3),
            ("MJ", 1e6)
        ),
    ];

    private static readonly Dictionary<string, Unit> BySymbol = Families
        .SelectMany(family => family.Units)
        .ToDictionary(unit => unit.Symbol);

    /// <summary>The unit with that symbol, or null. Case matters; "N·m", "N.m" and "Nm" are one, as are "mm²" and "mm^2".</summary>
    public static Unit? Find(string symbol) =>
        BySymbol.GetValueOrDefault(symbol)
        ?? BySymbol.GetValueOrDefault(
            string.Concat(symbol.Replace('²', '2').Replace('³', '3').Where(c => !"·⋅.*^- ".Contains(c)))
        );

    /// <summary>The units of a dimension, the most usual first.</summary>
    public static IReadOnlyList<Unit> Of(Dimension dimension) => FamilyOf(dimension).Units ?? [];

    public static string NameOf(Dimension dimension) => FamilyOf(dimension).Name ?? "quantity of another kind";

    internal static IEnumerable<Dimension> Dimensions => Families.Select(family => family.Units[0].Dimension);

    private static (string? Name, Unit[]? Units) FamilyOf(Dimension dimension) =>
        Array.Find(Families, family => family.Units[0].Dimension == dimension);

    private static (string, Unit[]) Family(
        string name,
        Dimension dimension,
        params (string Symbol, double InSi)[] units
    ) => (name, [.. units.Select(unit => new Unit(unit.Symbol, dimension, unit.InSi))]);
}
