using CraneMonitor.Life.MachineFiles;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Mechanics;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Components.Members;

/// <summary>An influence line: how a member's load is scaled by where another motion stands.</summary>
internal sealed class Influence
{
    public static readonly Form Form = new(
        "influence",
        "Scales the load by another motion's position, as a trolley's does on a girder.",
        Key.Text("motion", "The motion whose position counts.").Required(),
        Key.Sections(
            "points",
            new Form(
                "point",
                "The line, straight between these points and level beyond them. Unless given, that of mid-span on a simple beam: 0 at the ends of the travel and 1 in the middle.",
                Key.Length("at", "A position.").Required().Signed(),
                Key.Number("factor", "The factor there.").Required().Signed()
            )
        )
    );

    private readonly double[] _factors;

    public Influence(Section section, Place place)
    {
        Motion = place.Use(
            place.UseMovement(place.Group.Machine.MotionNamed(section.Text("motion"), section, "motion")),
            SignalSet.Position
        );
        var points = section
            .Children("points")
            .ConvertAll(point => (At: point.Number("at"), Factor: point.Number("factor")));
        if (points.Count == 0)
        {
            var span = Motion.Travel
                ?? throw section.Error($"It needs the span. Give '{Motion.Id}' its 'travel', or give 'points' here.");
            points =
            [
                (Motion.LowestPosition, 0),
                (Motion.LowestPosition + span / 2, 1),
                (Motion.LowestPosition + span, 0),
            ];
        }

        if (
            points.Count < 2
            || points.Zip(points.Skip(1)).Any(pair => pair.Second.At <= pair.First.At)
            || points.TrueForAll(point => point.Factor == 0)
        )
        {
            throw section.Error(
                "points",
                "Give at least two, in rising order of 'at', and not all with a factor of 0."
            );
        }

        (Points, _factors) = ([.. points.Select(point => point.At)], [.. points.Select(point => point.Factor)]);
        Strongest = points.MaxBy(point => Math.Abs(point.Factor)).At;
        Opposite = points.MaxBy(point => Math.Abs(point.Factor - FactorAt(Strongest).First)).At;
    }

    public Motion Motion { get; }

    /// <summary>The positions of the line's corners, rising.</summary>
    public double[] Points { get; }

    /// <summary>Where the factor is largest. An unknown position counts as this one.</summary>
    public double Strongest { get; }

    /// <summary>Where it is furthest from that.</summary>
    public double Opposite { get; }

    public Lanes FactorAt(Lanes position)
    {
        position = Lanes.Select(position < double.PositiveInfinity, position, Strongest);
        Lanes factor = _factors[0];
        for (var index = 1; index < Points.Length; index++)
        {
            var along = Lanes.Min((position - Points[index - 1]) / (Points[index] - Points[index - 1]), 1);
            factor = Lanes.Select(
                along > 0,
                _factors[index - 1] + (_factors[index] - _factors[index - 1]) * along,
                factor
            );
        }

        return factor;
    }
}
