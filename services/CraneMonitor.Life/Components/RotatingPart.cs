using CraneMonitor.Life.MachineFiles;
using CraneMonitor.Life.Mechanics;

namespace CraneMonitor.Life.Components;

/// <summary>A part that takes some damage with every turn, at one or more spots. The worst spot counts.</summary>
internal abstract class RotatingPart(Place place, Section section) : Component(place, section)
{
    private static readonly Dictionary<string, OperatingState> StateNames = new()
    {
        ["hoisting"] = OperatingState.Hoisting,
        ["lowering"] = OperatingState.Lowering,
        ["holding"] = OperatingState.Holding,
    };

    public abstract Rotation Rotation { get; }

    public virtual int Spots => 1;

    public static Key WhenKey(string help) => Key.Texts("when", help, [.. StateNames.Keys]);

    public static OperatingState ReadWhen(Section section) =>
        section
            .Texts("when")
            .Select(name => StateNames[name])
            .DefaultIfEmpty(OperatingState.Any)
            .Aggregate((a, b) => a | b);

    public abstract Lanes DamagePerTurn(Pose pose, int spot);

    /// <summary>Adds the figures of its kind.</summary>
    public virtual void Describe(double turns, ReadOnlySpan<double> damage, Dictionary<string, double> figures) =>
        figures["revolutions"] = turns;

    internal override Wear NewWear() => new RotatingWear(this);
}
