using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Simulator.Faults;

/// <summary>Changes one value of a sample. What was not sent stays unsent, so that faults can be combined.</summary>
internal static class Reading
{
    // Enough for any reading, and few enough to drop what binary fractions add to a product.
    private const int Decimals = 9;

    public static double Scaled(double value, double factor) => Math.Round(value * factor, Decimals) + 0.0;

    public static double Replaced(double value, double by) => double.IsNaN(value) ? value : by;

    public static Switch Replaced(Switch value, Switch by) => value == Switch.NotSent ? value : by;
}
