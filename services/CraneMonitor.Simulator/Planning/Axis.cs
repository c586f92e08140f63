using CraneMonitor.Life.Machines;

namespace CraneMonitor.Simulator.Planning;

/// <summary>
/// A motion and those synchronised with it, which move as one within the limits of them all. Its positions are metres
/// from the start of the travel, and its loads are shares of rated.
/// </summary>
internal sealed class Axis
{
    private const double ContactorRampSeconds = 0.2;

    public Axis(int index, IReadOnlyList<Motion> motions)
    {
        (Index, Motions) = (index, motions);
        Speed = motions.Min(motion => motion.Speed);
        FreeSpeed = Math.Clamp(0.8 * motions.Min(motion => motion.MaxSpeed), Speed, 2.2 * Speed);
        Span = motions.Min(motion => motion.Travel)
            ?? Lead.Kind switch
            {
                MotionKind.Hoist => Math.Clamp(50 * Speed, 3, 30),
                MotionKind.Winch => Math.Clamp(100 * Speed, 10, 100),
                _ => Math.Clamp(40 * Speed, 5, 100),
            };

        // A hoist motor switched straight onto the line is up to speed almost at once. A travel drive has a flywheel's worth of mass.
        Acceleration =
            Lead.Drive == Drive.Contactor && Lead.HasLoad
                ? Math.Max(Lead.Acceleration, Math.Min(Speed / ContactorRampSeconds, 1.5))
                : Lead.Acceleration;
        Inch = Math.Min(Math.Clamp(0.7 * Speed, 0.04, 0.12), Span / 25);
    }

    public int Index { get; }

    public IReadOnlyList<Motion> Motions { get; }

    public Motion Lead => Motions[0];

    public double Span { get; }

    public double Speed { get; }

    /// <summary>Of a load that is let down on the brake, with the crank out of gear.</summary>
    public double FreeSpeed { get; }

    public double Acceleration { get; }

    /// <summary>The shortest move that an operator makes.</summary>
    public double Inch { get; }

    /// <summary>The share of rated that it can pull there.</summary>
    public double CapacityAt(double position) => Lead.RatedLoadAt(Lead.LowestPosition + position) / Lead.RatedLoad;
}
