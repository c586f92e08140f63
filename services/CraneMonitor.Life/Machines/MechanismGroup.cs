namespace CraneMonitor.Life.Machines;

/// <summary>A duty class after ISO 4301 and FEM 9.511, with what it asks of a hoist (FEM 9.755, ISO 4308).</summary>
public sealed record MechanismGroup(
    string Name,
    string FemName,
    double FullLoadHours,
    double RopeFactor,
    double DrumRatio,
    double SheaveRatio
)
{
    public static IReadOnlyList<MechanismGroup> All { get; } =
    [
        new("M1", "1Dm", 100, 3.15, 11.2, 12.5),
        new("M2", "1Cm", 200, 3.35, 12.5, 14),
        new("M3", "1Bm", 400, 3.55, 14, 16),
        new("M4", "1Am", 800, 4, 16, 18),
        new("M5", "2m", 1600, 4.5, 18, 20),
        new("M6", "3m", 3200, 5.6, 20, 22.4),
        new("M7", "4m", 6300, 7.1, 22.4, 25),
        new("M8", "5m", 12500, 9, 25, 28),
    ];

    /// <summary>The lightest group whose working period lasts the customary ten years at this rate, or null above M8.</summary>
    public static MechanismGroup? For(double fullLoadHoursAYear) =>
        All.FirstOrDefault(group => group.FullLoadHours >= 10 * fullLoadHoursAYear);
}
