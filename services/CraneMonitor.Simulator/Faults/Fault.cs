namespace CraneMonitor.Simulator.Faults;

/// <summary>One thing that goes wrong in a simulation.</summary>
/// <param name="Onset">A kind that needs a run or a rest begins with the first one from then on.</param>
internal sealed record Fault(FaultKind Kind, DateTimeOffset Onset)
{
    /// <summary>In the unit of the kind's <see cref="FaultKind.Size"/>, and its usual size unless given.</summary>
    public double? Size { get; init; }

    /// <summary>From when it really begins. The kind's <see cref="FaultKind.Duration"/> unless given.</summary>
    public TimeSpan? Duration { get; init; }

    /// <summary>How long a creeping fault takes to reach its size.</summary>
    public TimeSpan? Ramp { get; init; }

    /// <summary>A motion's id. Unless given, all for a fault of the gateway, or else the first that it suits.</summary>
    public string? Motion { get; init; }
}
