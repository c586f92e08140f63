using CraneMonitor.Life;
using CraneMonitor.Simulator.Faults;

namespace CraneMonitor.Simulator;

/// <summary>How closely the same work is sampled.</summary>
public enum Density
{
    /// <summary>Ten samples a second while a motion runs or its rope rings, and one every 30 s at rest.</summary>
    Live,

    /// <summary>Stroke ends, load peaks, load and brake events, and a sample every 4 minutes. For a long history.</summary>
    Sparse,
}

/// <summary>What a simulation needs beyond the machine file. A stream continues another only if these are the same.</summary>
public sealed record SimulationOptions
{
    private const double MaxIntensity = 100;
    private const double MaxPerWeek = 100_000;

    /// <summary>Machines with different ids work differently under one seed.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>Multiplies the duty's cycles an hour, as far as the machine can keep up. Zero leaves it parked.</summary>
    public double Intensity
    {
        get;
        init => field = Within(value, MaxIntensity, "The intensity");
    } = 1;

    /// <summary>Lifts at 115 to 130 % of rated, on average.</summary>
    public double OverloadsPerWeek
    {
        get;
        init => field = Within(value, MaxPerWeek, "Overloads a week");
    } = 2;

    public double EmergencyStopsPerWeek
    {
        get;
        init => field = Within(value, MaxPerWeek, "Emergency stops a week");
    } = 0.5;

    /// <summary>Those that change the work act first, and the others in this order.</summary>
    internal IReadOnlyList<Fault> Faults { get; init; } = [];

    internal Variations Variations { get; init; } = new();

    private static double Within(double value, double highest, string name) =>
        value >= 0 && value <= highest
            ? value
            : throw new InputException(
                FormattableString.Invariant($"{name} must be from 0 to {highest}, not {value}.")
            );
}
