namespace CraneMonitor.Life.Fatigue;

/// <summary>Endurance limit and notch factors for steel, after Shigley's Mechanical Engineering Design. Strengths in MPa, lengths in mm.</summary>
internal static class Shigley
{
    public static readonly Dictionary<string, (double A, double B)> Surfaces = new()
    {
        ["ground"] = (1.58, -0.085),
        ["machined"] = (4.51, -0.265),
        ["hot-rolled"] = (57.7, -0.718),
        ["forged"] = (272, -0.995),
    };

    public static readonly Dictionary<string, double> ReliabilityFactors = new()
    {
        ["50 %"] = 1,
        ["90 %"] = 0.897,
        ["95 %"] = 0.868,
        ["99 %"] = 0.814,
        ["99.9 %"] = 0.753,
    };

    /// <summary>A round bar that does not rotate has the size factor of a rotating one this much smaller.</summary>
    public const double NonRotatingDiameter = 0.37;

    public static double SurfaceFactor(string surface, double strength) =>
        Math.Min(1, Surfaces[surface].A * Math.Pow(strength, Surfaces[surface].B));

    /// <summary>Fitted from 2.8 to 254 mm. It is held at 1 for thin bars, and keeps falling for thicker ones.</summary>
    public static double SizeFactor(double diameter) =>
        Math.Min(1, diameter <= 51 ? 1.24 * Math.Pow(diameter, -0.107) : 1.51 * Math.Pow(diameter, -0.157));

    /// <summary>The fit for √a reaches zero near 1,750 MPa, from where the notch acts in full.</summary>
    public static double Neuber(double kt, double radius, double strength)
    {
        var rootA = Math.Max(0, 1.238788 + strength * (-2.24979e-3 + strength * (1.59942e-6 - 4.10477e-10 * strength)));
        return 1 + (kt - 1) / (1 + rootA / Math.Sqrt(radius));
    }

    /// <summary>For a shoulder.</summary>
    public static double Heywood(double kt, double radius, double strength) =>
        Math.Max(1, kt / (1 + 2 * (kt - 1) / kt * (139 / strength) / Math.Sqrt(radius)));
}
