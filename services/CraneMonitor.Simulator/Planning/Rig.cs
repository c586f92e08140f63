using CraneMonitor.Life.Machines;

namespace CraneMonitor.Simulator.Planning;

/// <summary>A machine's axes by their part in the work, and where they park.</summary>
internal sealed class Rig
{
    public Rig(Machine machine, Dice dice)
    {
        Axes = [.. Synchronised(machine).Select((motions, index) => new Axis(index, motions))];
        Lifting = [.. Axes.Where(axis => axis.Lead.HasLoad)];
        Travelling = [.. Axes.Where(axis => !axis.Lead.HasLoad)];

        // No hook block weighs half of what it lifts.
        HasCarriage = Lifting.Any(axis => axis.Lead.DeadMass >= axis.Lead.RatedLoad / 2);
        Home =
        [
            .. Axes.Select(axis =>
                axis.Span
                * axis.Lead.Kind switch
                {
                    MotionKind.Winch => dice.Between(0.95, 0.98),
                    _ when HasCarriage => dice.Between(0.05, 0.06),
                    MotionKind.Hoist => dice.Between(0.5, 0.7),
                    _ => dice.Between(0.15, 0.35),
                }
            ),
        ];
    }

    public Axis[] Axes { get; }

    public Axis[] Lifting { get; }

    public Axis[] Travelling { get; }

    /// <summary>The load rides on a guided carriage, so the machine hoists and travels at once, to and from a station.</summary>
    public bool HasCarriage { get; }

    /// <summary>Each spell of work begins and ends here, which is what lets any hour be planned without the one before.</summary>
    public IReadOnlyList<double> Home { get; }

    /// <summary>The share of its powered moves that end in taps of the button.</summary>
    public double Inching { get; init; }

    public Axis AxisOf(Motion motion) => Axes.First(axis => axis.Motions.Contains(motion));

    private static IEnumerable<Motion[]> Synchronised(Machine machine)
    {
        var groups = machine.Motions.Select(motion => motion.Index).ToArray();
        foreach (var motion in machine.Motions)
        {
            if (motion.LevelWith is { } id && machine.FindMotion(id) is { } leader && leader.Kind == motion.Kind)
            {
                groups.AsSpan().Replace(groups[motion.Index], groups[leader.Index]);
            }
        }

        return machine
            .Motions.GroupBy(motion => groups[motion.Index])
            .Select(group => group.OrderBy(motion => motion.LevelWith is not null).ToArray());
    }
}
