using CraneMonitor.Life.Explaining;
using CraneMonitor.Life.MachineFiles;
using CraneMonitor.Life.Mechanics;
using CraneMonitor.Life.Quantities;
using CraneMonitor.Life.Signals;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Components.Brakes;

/// <summary>A brake. Each stop counts from the speed at which it closes: near zero after an inverter's ramp, full in an emergency.</summary>
internal sealed class Brake : FrictionPart
{
    public static readonly Form Form = FormOf(
        "brake",
        "A brake: its operations and its friction work, whichever reaches its rating first.",
        [
            .. Keys,
            Key.Flag(
                "lowers_by_slipping",
                "The load is lowered on the slipping brake, which then takes load times distance."
            ),
            Key.Section(
                "band",
                new Form(
                    "band",
                    "It is a band brake. The design check then works out the band's tensions.",
                    Key.Length("diameter", "Of the brake drum.").Required().Between("10 mm", "10 m"),
                    Key.Quantity("wrap", Dimension.Angle, "The angle that the band wraps.")
                        .Required()
                        .Between("10 deg", "3600 deg"),
                    Key.Number("friction", "μ.").Required().Between("0.01", "1")
                )
            ),
        ]
    );

    private readonly (double Radius, double Grip)? _band;

    public Brake(Place place, Section section)
        : base(place, section)
    {
        place.Use(Motion, SignalSet.Brake | SignalSet.Speed | SignalSet.Estop);
        _band = section.Child("band") is { } band
            ? (band.Number("diameter") / 2, Math.Exp(band.Number("friction") * band.Number("wrap")))
            : null;
        SlipForce =
            section.Flag("lowers_by_slipping") != true ? null
            : Motion.HasLoad ? place.Use(LoadVariables.Of("lifted_weight", [Motion]))
            : throw section.Error("lowers_by_slipping", "A travel motion lowers nothing. Remove it.");
    }

    internal override Method Method =>
        new(
            "consumed = the greater of Σ W/rated work and stops/rated operations, with W = ½·J·ω²·T/(T ∓ Tl), minus when lowering"
                + (SlipForce is null ? "" : "; lowering adds lifted weight·distance"),
            "The friction work of a stop, as brake makers' catalogues give it"
        );

    protected override StepFlags Operation => StepFlags.Stops;

    protected override Formula? SlipForce { get; }

    internal override void Work(Pose pose, Worksheet sheet)
    {
        if (_band is var (radius, grip))
        {
            sheet.Add("friction force", "T/r", Torque / radius, "N");
            sheet.Add("slack side", "T/(r·(e^(μα) − 1))", Torque / (radius * (grip - 1)), "N");
            sheet.Add("tight side", "slack side·e^(μα)", Torque * grip / (radius * (grip - 1)), "N");
        }

        base.Work(pose, sheet);
    }
}
