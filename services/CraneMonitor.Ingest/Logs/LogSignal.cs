using CraneMonitor.Life.Quantities;

namespace CraneMonitor.Ingest.Logs;

/// <summary>A signal that a column can give.</summary>
/// <param name="Index">Its place in a sample: the numbers, then the switches.</param>
/// <param name="Unit">Null for a switch.</param>
/// <param name="Words">What headings call it.</param>
internal sealed record LogSignal(int Index, string Name, Unit? Unit, string[] Words)
{
    public static readonly LogSignal[] All =
    [
        new(0, "load_kg", Units.Find("kg"), ["load", "weight", "mass", "payload"]),
        new(1, "force_kn", Units.Find("kN"), ["force", "pull", "tension"]),
        new(2, "position_m", Units.Find("m"), ["position", "pos", "height"]),
        new(3, "speed_mps", Units.Find("m/s"), ["speed", "velocity"]),
        new(4, "brake_closed", null, ["brake"]),
        new(5, "estop", null, ["estop", "emergency"]),
        new(6, "powered", null, ["powered"]),
    ];

    private static readonly Dictionary<string, LogSignal> ByKey = All.ToDictionary(signal =>
        Heading.KeyOf(signal.Name)
    );

    /// <summary>Whatever the case and punctuation: "Load (kg)" is load_kg.</summary>
    public static LogSignal? Find(string name) => ByKey.GetValueOrDefault(Heading.KeyOf(name));
}
