namespace CraneMonitor.Life.Mechanics;

[Flags]
internal enum OperatingState
{
    Hoisting = 1,
    Lowering = 2,
    Holding = 4,
    Any = Hoisting | Lowering | Holding,
}

/// <summary>The machine at one instant in each lane: all that a part's stress depends on. It is reused, to spare allocations.</summary>
internal sealed class Pose(int motions)
{
    /// <summary>Kilograms, by motion index.</summary>
    public Lanes[] Load { get; } = new Lanes[motions];

    /// <summary>Metres, by motion index. NaN where it is not known.</summary>
    public Lanes[] Position { get; } = new Lanes[motions];

    public OperatingState State { get; set; } = OperatingState.Holding;
}
