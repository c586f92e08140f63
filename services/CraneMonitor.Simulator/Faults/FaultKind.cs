using CraneMonitor.Life;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Simulator.Sensing;

namespace CraneMonitor.Simulator.Faults;

/// <summary>A way to go wrong. To add one, list it with the faults of the load, the movement or the gateway.</summary>
/// <param name="Summary">What the user reads in the help.</param>
internal sealed record FaultKind(string Name, string Summary, Func<FaultSite, FaultEffect> Create)
{
    /// <summary>A motion measures its load with either of these.</summary>
    public const SignalSet AnyLoad = SignalSet.Load | SignalSet.Force;

    public static IReadOnlyList<FaultKind> All =>
        field ??= [.. LoadFaults.All, .. MovementFaults.All, .. GatewayFaults.All];

    /// <summary>The motion must send at least one signal of each set.</summary>
    public SignalSet[] Needs { get; init; } = [];

    /// <summary>Null for a kind that has no size.</summary>
    public FaultSize? Size { get; init; }

    /// <summary>The usual one. Null for a kind that lasts for good.</summary>
    public TimeSpan? Duration { get; init; }

    /// <summary>The usual one. Null for a kind that has its full size at once.</summary>
    public TimeSpan? Ramp { get; init; }

    public bool HitsAllMotions { get; init; }

    /// <summary>The machine really does something else, so the sound simulation is not the truth about it.</summary>
    public bool ChangesTheWork { get; init; }

    public static FaultKind Named(string name) =>
        All.FirstOrDefault(kind => kind.Name == name)
        ?? throw new InputException(
            $"There is no fault '{name}'. The faults are {string.Join(", ", All.Select(kind => kind.Name))}."
        );

    public bool Suits(Sensors sensors) => Needs.All(sensors.Has);
}
