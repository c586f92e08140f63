using System.Globalization;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Mechanics;
using CraneMonitor.Life.Quantities;

namespace CraneMonitor.Life.Components;

/// <summary>The poses among which a part's worst lies: each state, each critical position, and its motions loaded together or alone.</summary>
internal static class LoadCases
{
    private const int MaxPositions = 4096;

    public static IEnumerable<Pose> Of(Component component, Func<Motion, double> loadOf)
    {
        List<Motion> loaded = [.. component.Motions.Where(motion => motion.HasLoad)];
        List<List<Motion>> together =
        [
            loaded,
            .. loaded.Count > 1 ? loaded.Select(motion => new List<Motion> { motion }) : [],
        ];
        foreach (var carrying in together)
        {
            foreach (var state in component.States.DefaultIfEmpty(OperatingState.Hoisting))
            {
                foreach (var positions in Positions(component))
                {
                    var pose = new Pose(positions.Length) { State = state };
                    Array.ConvertAll(positions, position => (Lanes)position).CopyTo(pose.Position, 0);
                    carrying.ForEach(motion => pose.Load[motion.Index] = loadOf(motion));
                    yield return pose;
                }
            }
        }
    }

    /// <summary>As in "lowering, hoist 600 kg at 4.5 m".</summary>
    public static string Describe(Component component, Pose pose)
    {
        var motions = component
            .Motions.Select(motion => (motion.Id, Text: LoadOf(motion) + PositionOf(motion)))
            .Where(motion => motion.Text.Length > 0);
        string[] state = component.States.Length > 0 ? [pose.State.ToString().ToLowerInvariant()] : [];
        return string.Join(
            ", ",
            state.Concat(motions.Select(motion => motion.Id + motion.Text)).DefaultIfEmpty("any load")
        );

        string LoadOf(Motion motion) =>
            !component.Place.Uses.GetValueOrDefault(motion).HasFlag(Telemetry.SignalSet.Load) ? ""
            : motion.Kind == MotionKind.Winch
                ? string.Create(
                    CultureInfo.InvariantCulture,
                    $" {pose.Load[motion.Index].First * Units.Gravity / 1000:0.#} kN"
                )
            : string.Create(CultureInfo.InvariantCulture, $" {pose.Load[motion.Index].First:0} kg");

        string PositionOf(Motion motion) =>
            component.CriticalPositions(motion).Any()
                ? string.Create(CultureInfo.InvariantCulture, $" at {pose.Position[motion.Index].First:0.##} m")
                : "";
    }

    private static IEnumerable<double[]> Positions(Component component)
    {
        IEnumerable<double[]> all =
        [
            [.. component.Place.Group.Machine.Motions.Select(motion => motion.LowestPosition)],
        ];
        foreach (var motion in component.Motions)
        {
            all = all.SelectMany(positions =>
                component
                    .CriticalPositions(motion)
                    .DefaultIfEmpty(motion.LowestPosition)
                    .Select(position =>
                        (double[])[.. positions[..motion.Index], position, .. positions[(motion.Index + 1)..]]
                    )
            );
        }

        return all.Take(MaxPositions);
    }
}
