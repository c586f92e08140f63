namespace CraneMonitor.Life.Telemetry;

[Flags]
public enum SignalSet
{
    None = 0,
    Load = 1,
    Force = 2,
    Position = 4,
    Speed = 8,
    Brake = 16,
    Estop = 32,
    Powered = 64,

    /// <summary>Any one of these tells that a motion runs.</summary>
    Movement = Position | Speed | Brake,
}

/// <summary>The signals' names in payloads, logs and machine files.</summary>
public static class SignalNames
{
    /// <summary>In the order of the flags of <see cref="SignalSet"/>.</summary>
    public static IReadOnlyList<string> All { get; } =
    ["load_kg", "force_kn", "position_m", "speed_mps", "brake_closed", "estop", "powered"];

    public static IReadOnlyList<string> Of(SignalSet signals) =>
        [.. All.Where((_, bit) => ((int)signals >> bit & 1) != 0)];

    internal static SignalSet Parse(IReadOnlyCollection<string> names) =>
        (SignalSet)All.Select((name, bit) => names.Contains(name) ? 1 << bit : 0).Sum();
}
