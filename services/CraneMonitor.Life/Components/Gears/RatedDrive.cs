using CraneMonitor.Life.Explaining;
using CraneMonitor.Life.MachineFiles;
using CraneMonitor.Life.Mechanics;
using CraneMonitor.Life.Quantities;

namespace CraneMonitor.Life.Components.Gears;

/// <summary>A worm gear, chain or gearbox of which only its life at rated torque is known.</summary>
internal sealed class RatedDrive : RotatingPart
{
    public static readonly Key RatedLife = Key.Quantity(
        "rated_life",
        Dimension.Time,
        "In place of the teeth: its running time at rated torque."
    );
    public static readonly Key Share = Key.Formula(
            "load",
            Dimension.None,
            "With rated_life: its torque as a share of rated."
        )
        .Or("torque_share");
    public static readonly Key Exponent = Key.Number(
            "exponent",
            "With rated_life: the life falls with the torque to this power (the default is unverified)."
        )
        .Or("3")
        .Between("1", "30");

    private readonly double _life;
    private readonly Formula _share;
    private readonly double _exponent;

    public RatedDrive(Place place, Section section)
        : base(place, section) =>
        (_life, _share, _exponent, Rotation) = (
            section.Number(RatedLife.Name),
            place.Formula(section, Share.Name, Dimension.None),
            section.Number(Exponent.Name),
            Rotation.RunningSeconds(place)
        );

    public override Rotation Rotation { get; }

    internal override Method Method =>
        new(
            "consumed = Σ t·(torque/rated torque)^exponent/rated life, over the running time",
            "The maker's rated life, with Miner's sum"
        );

    public override Lanes DamagePerTurn(Pose pose, int spot) =>
        Lanes.Pow(Lanes.Abs(_share.At(pose)), _exponent) * (1 / _life);

    public override void Describe(double turns, ReadOnlySpan<double> damage, Dictionary<string, double> figures) =>
        (figures["running_h"], figures["full_load_h"]) = (turns / 3600, damage[0] * _life / 3600);

    internal override void Work(Pose pose, Worksheet sheet)
    {
        sheet.WearRate = DamagePerTurn(pose, 0).First;
        sheet.Add("torque share", _share.Text, _share.At(pose));
        sheet.Add("life", "rated life/torque share^exponent", 1 / sheet.WearRate, "h");
    }
}
