using CraneMonitor.Life.Quantities;

namespace CraneMonitor.Simulator.Planning;

/// <summary>What chance deals a work cycle. Loads are shares of rated.</summary>
/// <param name="Ordinary">The load, had there been no overload.</param>
internal sealed record Lift(double Ordinary, double Load, bool HasEmergency)
{
    private const double Lightest = 0.12;

    public bool IsOverload => Load > Ordinary;

    /// <summary>Spreads the loads from light to nearly rated, with <paramref name="typical"/> as their mean.</summary>
    public static Lift Draw(Axis axis, double typical, double overloadChance, double emergencyChance, ref Dice dice)
    {
        var (low, high) = (Math.Min(Lightest, typical), Math.Max(Heaviest(axis), typical));
        var edge = dice.Next() * (high - low) < high - typical ? low : high;
        var ordinary = typical + (edge - typical) * Math.Abs(dice.Scatter());
        var overload = dice.Between(1.15, 1.3);
        return new(ordinary, dice.Chance(overloadChance) ? overload : ordinary, dice.Chance(emergencyChance));
    }

    /// <summary>Leaves room for the force of acceleration, so that only an overload stays above rated.</summary>
    public static double Heaviest(Axis axis)
    {
        var dead = axis.Lead.DeadMass / axis.Lead.RatedLoad;
        return Math.Max(0.5, (0.98 + dead) / (1 + axis.Acceleration / Units.Gravity) - dead);
    }
}
