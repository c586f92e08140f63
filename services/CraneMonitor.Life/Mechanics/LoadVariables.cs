using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Quantities;

namespace CraneMonitor.Life.Mechanics;

/// <summary>The load path: what each name in a formula stands for.</summary>
internal static class LoadVariables
{
    public static readonly string[] Names =
    [
        "rope_force",
        "hook_weight",
        "lifted_weight",
        "drum_torque",
        "load_share",
        "force_share",
        "torque_share",
    ];

    /// <summary>Over several motions, forces and torques add up and shares are their mean.</summary>
    public static Formula Of(string name, IReadOnlyList<Motion> motions)
    {
        var sum = motions.Select(motion => Of(name, motion)).Aggregate((a, b) => a.Plus(b));
        return sum.Dimension == Dimension.None ? sum.Times(1.0 / motions.Count) : sum;
    }

    private static Formula Of(string name, Motion motion)
    {
        if (!motion.HasLoad)
        {
            throw new InputException(
                $"'{motion.Id}' has no load, so it has no {name}. Name a hoist or a winch before the dot."
            );
        }

        var lifted = new Formula(Dimension.None, motion.DeadMass, new Term(motion, 1));
        var ratedLifted = motion.RatedLoad + motion.DeadMass;
        return name switch
        {
            "rope_force" => lifted.Times(motion.RopeForcePerKg, Dimension.Force),
            "hook_weight" => new Formula(Dimension.Force, 0, new Term(motion, Units.Gravity)),
            "lifted_weight" => lifted.Times(Units.Gravity, Dimension.Force),
            "load_share" => new Formula(Dimension.None, 0, new Term(motion, 1 / motion.RatedLoad)),
            "force_share" => lifted.Times(1 / ratedLifted),
            "torque_share" => motion.Drum is null
                ? lifted.Times(1 / ratedLifted)
                : LiftedTimesRadius(motion, lifted).Times(2 / (ratedLifted * motion.Drum.Diameter)),
            _ => LiftedTimesRadius(motion, lifted)
                .Times(motion.Reeving.Ropes * motion.RopeForcePerKg, Dimension.Torque),
        };
    }

    private static Formula LiftedTimesRadius(Motion motion, Formula lifted) =>
        motion.Drum switch
        {
            null => throw new InputException(
                $"drum_torque needs a drum. Give '{motion.Id}' a 'drum' with its 'diameter'."
            ),
            { IsLayered: true } => new Formula(Dimension.None, 0, new Term(motion, 1, TimesDrumRadius: true)),
            var drum => lifted.Times(drum.Diameter / 2),
        };
}
