using System.Runtime.CompilerServices;
using CraneMonitor.Life.MachineFiles;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Mechanics;
using CraneMonitor.Life.Quantities;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Components.Shafts;

/// <summary>A shaft as a beam on two bearings, loaded in two planes. Metres and newtons.</summary>
internal sealed class Beam
{
    public static readonly Key[] Keys =
    [
        Key.Section(
            "supports",
            new Form(
                "supports",
                "Where the two bearings stand along the shaft.",
                Key.Length("a", "The first bearing.").Required().Signed(),
                Key.Length("b", "The second bearing.").Required().Signed()
            )
        ),
        Key.Sections(
            "forces",
            new Form(
                "force",
                "The forces across the shaft. Within a plane, the sign gives the direction.",
                Key.Formula("force", Dimension.Force, "Its size.").Required(),
                Key.Length("at", "Where it acts along the shaft.").Required().Signed(),
                Key.Choice("plane", ["y", "z"], "Which of two planes at right angles it lies in.").Or("y"),
                Key.Length("moves_to", "Where it acts at the end of the travel, if it moves with the rope.").Signed(),
                Key.Text("moves_with", "On a shared shaft: the motion that moves it."),
                RotatingPart.WhenKey("The states that it acts in. All unless given."),
                Key.Text(
                    "case",
                    "Forces with different cases are alternatives, such as a crank's positions. The worst counts."
                )
            )
        ),
    ];

    private readonly Load[] _loads;
    private readonly double _a;
    private readonly double _span;
    private readonly bool _anyInZ;

    public Beam(Section section, Place place)
    {
        var supports = section.Child("supports") ?? throw section.Missing("supports");
        (_a, _span) = (supports.Number("a"), supports.Number("b") - supports.Number("a"));
        if (Math.Abs(_span) < 1e-3)
        {
            throw supports.Error("b", "The two bearings stand in one place. Give each its own.");
        }

        var forces = section.Children("forces");
        Cases =
        [
            .. forces
                .Select(force => force.OptionalText("case"))
                .Where(name => name is not null)
                .Distinct()
                .DefaultIfEmpty(),
        ];
        _loads = forces.Count > 0 ? [.. forces.Select(force => Read(force, place))] : throw section.Missing("forces");
        _anyInZ = _loads.Any(load => load.InZ);
        States = _loads.All(load => load.When == OperatingState.Any)
            ? []
            : [OperatingState.Hoisting, OperatingState.Lowering, OperatingState.Holding];
    }

    /// <summary>The names of the alternatives, or one null.</summary>
    public string?[] Cases { get; }

    public OperatingState[] States { get; }

    /// <summary>Makes another part depend on all that this beam does.</summary>
    public void LendTo(Place place)
    {
        foreach (var load in _loads)
        {
            place.Use(load.Force);
            if (load.Mover is not null)
            {
                place.Use(load.Mover, SignalSet.Position);
            }
        }
    }

    /// <summary>Reactions and moments are worst at the ends of the travel, or with a moving force over one of these places.</summary>
    public IEnumerable<double> CriticalPositions(Motion motion, IEnumerable<double> places) =>
        _loads
            .Where(load => load.Mover == motion)
            .SelectMany(load =>
                places
                    .Select(place => (place - load.At) / load.Drift)
                    .Where(position =>
                        position > motion.LowestPosition && position < motion.LowestPosition + motion.Travel
                    )
                    .Append(motion.LowestPosition)
                    .Append(motion.LowestPosition + motion.Travel!.Value)
            )
            .Distinct()
            .Order();

    /// <summary>The radial load on the first or the second bearing.</summary>
    public Lanes Reaction(bool second, Pose pose, int @case) =>
        Resultant(pose, @case, second ? 0 : 1, second ? 1 : -1, double.NegativeInfinity);

    public Lanes Moment(double at, Pose pose, int @case)
    {
        // A unit force at share u of the span gives the bearings 1 − u and u; those left of the section bend it.
        var (armA, armB) = (Math.Max(0, at - _a), Math.Max(0, at - _a - _span));
        return Resultant(pose, @case, armA, armB - armA, at);
    }

    /// <summary>Each force that acts, for an explanation.</summary>
    public IEnumerable<(string Text, string Plane, double Force, double At)> Forces(Pose pose, int @case) =>
        _loads
            .Where(load => load.Acts(pose, @case))
            .Select(load =>
                (load.Force.Text, load.InZ ? "z" : "y", load.Force.At(pose).First, load.PlaceIn(pose).First)
            );

    // Σ F·(constant + perShare·u − its own arm about the section), in each plane.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private Lanes Resultant(Pose pose, int @case, double constant, double perShare, double section)
    {
        Lanes y = 0,
            z = 0;
        var perMetre = perShare / _span;
        foreach (var load in _loads)
        {
            if (load.Acts(pose, @case))
            {
                var at = load.PlaceIn(pose);
                var effect = load.Force.At(pose) * (constant + perMetre * (at - _a) - Lanes.Max(section - at, 0));
                if (load.InZ)
                {
                    z += effect;
                }
                else
                {
                    y += effect;
                }
            }
        }

        return _anyInZ ? Lanes.Hypot(y, z) : Lanes.Abs(y);
    }

    private Load Read(Section force, Place place)
    {
        var (at, drift) = (force.Number("at"), 0.0);
        Motion? mover = null;
        if (force.OptionalNumber("moves_to") is { } end && end != at)
        {
            mover =
                force.OptionalText("moves_with") is { } id ? place.Group.Machine.MotionNamed(id, force, "moves_with")
                : place.Drivers is [var only] ? only
                : throw force.Missing("moves_with");
            drift =
                (end - at)
                / (
                    mover.Travel
                    ?? throw force.Error(
                        "moves_to",
                        $"It needs the length of the travel. Give '{mover.Id}' its 'travel'."
                    )
                );
            at -= drift * place.Use(mover, SignalSet.Position).LowestPosition;
        }

        var @case = force.OptionalText("case") is { } name ? Array.IndexOf(Cases, name) : -1;
        return new(
            place.Formula(force, "force", Dimension.Force),
            force.Text("plane") == "z",
            at,
            drift,
            mover,
            RotatingPart.ReadWhen(force),
            @case
        );
    }

    private sealed record Load(
        Formula Force,
        bool InZ,
        double At,
        double Drift,
        Motion? Mover,
        OperatingState When,
        int Case
    )
    {
        public bool Acts(Pose pose, int @case) => (When & pose.State) != 0 && (Case < 0 || Case == @case);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Lanes PlaceIn(Pose pose) => Mover is null ? At : At + Drift * pose.Position[Mover.Index];
    }
}
