using System.Runtime.CompilerServices;
using CraneMonitor.Life.MachineFiles;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Mechanics;

namespace CraneMonitor.Life.Components.Ropes;

/// <summary>A sheave or drum that the rope passes. It touches the rope at s = falls·L + offset from the fixed end.</summary>
/// <param name="Weight">Simple bends for each pass.</param>
/// <param name="DiameterM">Pitch diameter.</param>
public sealed record RopeBend(string Name, int Falls, double OffsetM, double Weight, double DiameterM, bool IsDrum);

/// <summary>Where a rope meets its sheaves and drum as the hook moves. Lengths are metres.</summary>
public sealed class RopeRoute
{
    private const double SpareFall = 2;

    private static readonly Dictionary<string, double> Weights = new()
    {
        ["sheave"] = 1,
        ["reverse-bend"] = 2,
        ["drum"] = 0.5,
        ["compensating"] = 0,
    };

    internal static readonly Key[] Keys =
    [
        Key.Length("sheave_diameter", "Pitch diameter of the sheaves: at the groove, plus one rope diameter.")
            .Between("10 mm", "20 m"),
        Key.Length("fall_at_start", "Length of one fall at the start of the travel. The travel plus 2 m unless given.")
            .Between("0 m", "21 km"),
        Key.Flag("falls_lengthen", "The falls grow as the position rises, as on a counterweight's side."),
        Key.Sections(
            "bends",
            new Form(
                "bend",
                "Each sheave and drum that the rope passes. Unless given: a sheave between each two falls, and then the drum.",
                Key.Choice(
                        "over",
                        Weights.Keys,
                        "What it is. These count 1, 2, 0.5 and 0 bends a pass, by custom (unverified)."
                    )
                    .Or("sheave"),
                Key.Count("falls", "Falls between it and the fixed end.").Required().Between("0", "32"),
                Key.Length("offset", "Rope between it and the fixed end that belongs to no fall.")
                    .Or("0 m")
                    .Between("0 m", "20 km"),
                Key.Length("diameter", "Its pitch diameter, if not that of the other sheaves or of the drum.")
                    .Between("10 mm", "20 m"),
                Key.Number("weight", "Bends a pass, in place of the customary figure.").Between("0", "10"),
                Key.Text("name", "Shown to the inspector.")
            )
        ),
    ];

    private readonly double _fallAtZero;
    private readonly double _slope;

    internal RopeRoute(Section section, Motion motion)
    {
        var travel = motion.Travel
            ?? throw section.Error($"A rope needs the lift height. Give '{motion.Id}' its 'travel'.");
        _slope = section.Flag("falls_lengthen") == true ? 1 : -1;
        var atStart = section.OptionalNumber("fall_at_start") ?? (_slope < 0 ? travel : 0) + SpareFall;
        if (atStart + _slope * travel < -1e-9)
        {
            throw section.Error(
                "fall_at_start",
                "It is shorter than the travel. Give the fall's length with the hook at its lowest."
            );
        }

        _fallAtZero = atStart - _slope * motion.LowestPosition;
        var declared = section.Children("bends");
        var ratio = motion.Reeving.Ratio;
        Bends =
            declared.Count > 0
                ? [.. declared.Select((bend, index) => Read(bend, index))]
                :
                [
                    .. Enumerable
                        .Range(1, ratio - 1)
                        .Select(falls => new RopeBend($"sheave {falls}", falls, 0, 1, DiameterOf(false), false)),
                    new("drum", ratio, 0, 0.5, DiameterOf(true), true),
                ];
        LengthM = Bends.Max(bend => bend.Falls * Math.Max(atStart, atStart + _slope * travel) + bend.OffsetM);
        if (!Bends.Any(bend => bend.Weight * bend.Falls > 0))
        {
            throw section.Error(
                "bends",
                "None of them would wear the rope. Give the sheaves that it runs over, each with at least one fall."
            );
        }

        RopeBend Read(Section bend, int index)
        {
            var over = bend.Text("over");
            return new(
                bend.OptionalText("name") ?? (over == "drum" ? over : $"sheave {index + 1}"),
                bend.Count("falls"),
                bend.Number("offset"),
                bend.OptionalNumber("weight") ?? Weights[over],
                bend.OptionalNumber("diameter") ?? DiameterOf(over == "drum"),
                over == "drum"
            );
        }

        double DiameterOf(bool drum) =>
            !drum
                ? section.Number("sheave_diameter")
                : motion.Drum?.Diameter
                    ?? throw section.Error(
                        $"The rope winds onto a drum. Give '{motion.Id}' a 'drum' with its 'diameter'."
                    );
    }

    public IReadOnlyList<RopeBend> Bends { get; }

    /// <summary>From the fixed end to the furthest point that is bent within the travel.</summary>
    public double LengthM { get; }

    /// <summary>Where the bend touches the rope at this hook position.</summary>
    public double PointAt(RopeBend bend, double position) => bend.Falls * FallAt(position) + bend.OffsetM;

    /// <summary>The hook position at which this point of the rope is on the bend. It may lie outside the travel.</summary>
    public double PositionOf(RopeBend bend, double point) =>
        ((point - bend.OffsetM) / bend.Falls - _fallAtZero) / _slope;

    internal double FallAt(double position) => _fallAtZero + _slope * position;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Lanes FallAt(Lanes position) => _fallAtZero + _slope * position;
}
