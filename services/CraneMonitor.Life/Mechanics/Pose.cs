namespace CraneMonitor.Life.Mechanics;

[Flags]
internal enum OperatingState
{
    Hoisting = 1,
    Lowering = 2,
    Holding = 4,
    Any = Hoisting | Lowering | Holding,
}

/// <summary>The machine at one instant: all that a part's stress depends on. Reused from step to step, to spare allocations.</summary>
internal sealed class Pose(int motions)
{
    /// <summary>Kilograms, by motion index.</summary>
    public double[] Load { get; } = new double[motions];

    /// <summary>Metres, by motion index. NaN where it is not known.</summary>
    public double[] Position { get; } = new double[motions];

    public OperatingState State { get; set; } = OperatingState.Holding;
}
