using CraneMonitor.Dashboard.Widgets;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Machines;

namespace CraneMonitor.Dashboard.Machines;

/// <summary>The shapes that a schematic is made of.</summary>
public enum Shape
{
    Motor,
    Brake,
    Clutch,
    Gear,
    Shaft,
    NearBearing,
    FarBearing,
    Drum,
    Rope,
    Block,
    Wheel,
    Girder,
    Cabinet,
}

public readonly record struct Spot(double X, double Y);

/// <summary>A numbered label, and the point that its leader line runs to.</summary>
public sealed record Balloon(PartRow Part, Spot At, Spot Target);

/// <summary>Where the parts of one motion or shared group lie in its drawing, which is 320 by 260.</summary>
public sealed class SchematicLayout
{
    private static readonly Spot[] HoistSpots =
    [
        .. Row(40, 22, 69, 116, 163, 210, 257, 304),
        .. Row(130, 30, 76, 122, 168, 280),
        .. Row(160, 122, 168, 280),
        .. Row(190, 122, 168, 280),
        .. Row(220, 122, 168, 280),
    ];

    private static readonly Spot[] TravelSpots =
    [
        .. Row(50, 22, 69, 116, 163, 210, 257, 304),
        .. Row(20, 76, 122, 168, 214, 260),
        .. Row(110, 30, 290),
        .. Row(150, 30, 290),
        .. Row(212, 60, 106, 152),
    ];

    private readonly MotionKind? _kind;
    private readonly List<(PartRow Part, Shape Shape)> _placed = [];

    /// <param name="kind">Null for a shared group.</param>
    /// <param name="parts">The most urgent first, since those get a balloon where there is no room for all.</param>
    /// <param name="position">As a share of the travel, if known.</param>
    public SchematicLayout(MotionKind? kind, IReadOnlyList<PartRow> parts, double? position)
    {
        (_kind, Position) = (kind, position is { } share ? Math.Clamp(share, 0, 1) : null);
        foreach (var part in parts.OrderBy(part => part.Number))
        {
            _placed.Add((part, ShapeOf(part)));
        }

        List<Spot> free = [.. kind == MotionKind.Travel ? TravelSpots : HoistSpots];
        Balloons =
        [
            .. parts
                .Take(free.Count)
                .OrderBy(part => part.Number)
                .Select(part =>
                {
                    var shape = _placed.Find(placed => placed.Part == part).Shape;

                    // The hook moves, and its labels must not swap places as it does.
                    var resting = TargetOf(shape, 170);
                    var spot = free.MinBy(each => Math.Pow(each.X - resting.X, 2) + Math.Pow(each.Y - resting.Y, 2));
                    free.Remove(spot);
                    return new Balloon(part, spot, TargetOf(shape, BlockY));
                }),
        ];
    }

    public IReadOnlyList<Balloon> Balloons { get; }

    public double? Position { get; }

    /// <summary>The hook block's centre.</summary>
    public double BlockY => 196 - (62 * (Position ?? 0.5));

    /// <summary>The most urgent status of the parts that a shape stands for, or null if none is monitored.</summary>
    public Status? StatusOf(Shape shape) =>
        _placed.Where(placed => placed.Shape == shape).Max(placed => (Status?)placed.Part.Life.Status);

    private static IEnumerable<Spot> Row(double y, params double[] xs) => xs.Select(x => new Spot(x, y));

    // A machine file does not say where a part sits, so this goes by its kind and the usual words in its id.
    private Shape ShapeOf(PartRow part)
    {
        var (hoists, travels) = (_kind is MotionKind.Hoist or MotionKind.Winch, _kind == MotionKind.Travel);
        return part.Life.Kind switch
        {
            "working-period" => Shape.Motor,
            "brake" => Shape.Brake,
            "clutch" => Shape.Clutch,
            "gear" => Shape.Gear,
            "rope" when hoists => Shape.Rope,
            _ when hoists && Named("hook", "sheave", "block") => Shape.Block,
            _ when travels && Named("wheel") => Shape.Wheel,
            "shaft" => Shape.Shaft,
            "bearing" when travels => Shape.Wheel,
            "bearing" => _placed.Count(placed => placed.Shape is Shape.NearBearing or Shape.FarBearing) % 2 == 0
                ? Shape.NearBearing
                : Shape.FarBearing,
            _ when Named("shaft") => Shape.Shaft,
            _ when Named("chain") && hoists => Shape.Rope,
            _ when Named("gear", "chain", "ratchet") => Shape.Gear,
            _ when Named("drum") && hoists => Shape.Drum,
            "member" when _kind == MotionKind.Hoist => Shape.Block,
            "counter" when !Named("buffer") => Shape.Cabinet,
            _ => Shape.Girder,
        };

        bool Named(params string[] words) =>
            words.Any(word => part.Life.Id.Split('/')[^1].Contains(word, StringComparison.Ordinal));
    }

    private Spot TargetOf(Shape shape, double blockY)
    {
        var (x, y) = _kind == MotionKind.Travel ? (52, 26) : (0, 0);
        return shape switch
        {
            Shape.Motor => new(44 + x, 90 + y),
            Shape.Brake => new(92 + x, 70 + y),
            Shape.Clutch => new(106 + x, 92 + y),
            Shape.Gear => new(131 + x, 72 + y),
            Shape.Shaft => _kind == MotionKind.Travel ? new(208, 110) : new(297, 85),
            Shape.NearBearing => new(167, 74),
            Shape.FarBearing => new(277, 74),
            Shape.Drum => new(222, 72),
            Shape.Rope => new(210, 117),
            Shape.Block => new(222, blockY),
            Shape.Wheel => new(226, 166),
            Shape.Cabinet => _kind == MotionKind.Travel ? new(238, 110) : new(56, 216),
            _ => _kind == MotionKind.Travel ? new(48, 190) : new(190, 12),
        };
    }
}
