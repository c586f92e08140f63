using CraneMonitor.Life.Mechanics;

namespace CraneMonitor.Life.Components.Ropes;

/// <summary>
/// Feyrer's regression for the mean number of simple bends to discard (K. Feyrer, Wire Ropes). The constants are taken at
/// second hand. It was fitted for D/d of about 10 to 63; at smaller ratios it stops falling with the force.
/// </summary>
/// <param name="SixStrands">Factor on N for a rope with six strands in place of eight.</param>
internal sealed record Feyrer(double A0, double A1, double A2, double A3, double SixStrands)
{
    public const double SmallestRatio = 10;

    public static readonly Dictionary<string, Feyrer> ByConstruction = new()
    {
        ["steel-core"] = new(0.584, 0.377, 6.232, -1.750, 0.81),
        ["fibre-core"] = new(-2.660, 1.887, 8.567, -2.894, 0.94),
        ["rotation-resistant"] = new(-1.432, 1.619, 7.559, -2.622, 1),
    };

    public static double DiameterFactor(double ropeMm) => 0.52 / (-0.48 + Math.Pow(ropeMm / 16, 0.3));

    /// <summary>Valid from a bending length of ten rope diameters, and held there below it.</summary>
    public static double LengthFactor(double lengthInDiameters) =>
        1.49 / (2.49 - Math.Pow((Math.Max(10, lengthInDiameters) - 2.5) / 57.5, -0.14));

    /// <summary>For one sheave, the law is a power of the force. Lengths in mm, grade in N/mm².</summary>
    public BendLaw LawFor(double ropeMm, double pitchMm, double grade, double bendingLengthMm)
    {
        var ratio = Math.Log10(pitchMm / ropeMm);
        var slope = A1 + A3 * ratio;
        var atUnitStress =
            A0
            - slope * 0.4 * Math.Log10(grade / 1770)
            + A2 * ratio
            + Math.Log10(DiameterFactor(ropeMm) * LengthFactor(bendingLengthMm / ropeMm));
        return new BendLaw(Math.Pow(10, atUnitStress), ropeMm * ropeMm, -slope);
    }
}

/// <summary>N = <paramref name="Bends"/>·(<paramref name="AtForce"/>/S)^<paramref name="Exponent"/>, with S in newtons.</summary>
internal readonly record struct BendLaw(double Bends, double AtForce, double Exponent)
{
    /// <summary>1/N.</summary>
    public Lanes DamageAt(Lanes force) => Lanes.Pow(force * (1 / AtForce), Exponent) * (1 / Bends);
}
