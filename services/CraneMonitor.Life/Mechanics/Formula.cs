using System.Runtime.CompilerServices;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Quantities;

namespace CraneMonitor.Life.Mechanics;

/// <summary>So much for each kilogram on a motion, times its drum's radius where that changes with the layer.</summary>
internal readonly record struct Term(Motion Motion, double PerKg, bool TimesDrumRadius = false);

/// <summary>A force, torque or stress: a constant plus multiples of the motions' loads. In SI base units.</summary>
internal sealed record Formula(Dimension Dimension, double Constant, params Term[] Terms)
{
    /// <summary>As the machine file has it.</summary>
    public string Text { get; init; } = "0";

    public static Formula Zero { get; } = new(Dimension.None, 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes At(Pose pose) =>
        Terms is [{ TimesDrumRadius: false } only] ? Constant + only.PerKg * pose.Load[only.Motion.Index]
        : Terms is [] ? Constant
        : Sum(pose);

    public Formula Times(double factor, Dimension dimension = default) =>
        new(
            Dimension * dimension,
            Constant * factor,
            [.. Terms.Select(term => term with { PerKg = term.PerKg * factor })]
        );

    public Formula Plus(Formula other) => new(Dimension, Constant + other.Constant, [.. Terms, .. other.Terms]);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private Lanes Sum(Pose pose)
    {
        Lanes sum = Constant;
        foreach (ref readonly var term in Terms.AsSpan())
        {
            var motion = term.Motion;
            sum += term.TimesDrumRadius
                ? term.PerKg
                    * (pose.Load[motion.Index] + motion.DeadMass)
                    * motion.DrumRadiusAt(pose.Position[motion.Index])
                : term.PerKg * pose.Load[motion.Index];
        }

        return sum;
    }
}
