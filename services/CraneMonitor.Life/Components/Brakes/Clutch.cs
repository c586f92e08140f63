using CraneMonitor.Life.Explaining;
using CraneMonitor.Life.MachineFiles;
using CraneMonitor.Life.Mechanics;
using CraneMonitor.Life.Signals;

namespace CraneMonitor.Life.Components.Brakes;

/// <summary>A friction clutch that engages at every start, and brings the drum up to speed against the load.</summary>
internal sealed class Clutch : FrictionPart
{
    public static readonly Form Form = FormOf(
        "clutch",
        "A friction clutch that engages at every start: its operations and its friction work, whichever reaches its rating first.",
        [
            .. Keys,
            Key.Section(
                "plates",
                new Form(
                    "plates",
                    "It is a plate clutch. The design check then works out its clamping force and pressure.",
                    Key.Count("faces", "Friction faces.").Required().Between("1", "100"),
                    Key.Length("inner_radius", "Of the lining.").Required().OrZero(),
                    Key.Length("outer_radius", "Of the lining.").Required(),
                    Key.Number("friction", "μ.").Required().Between("0.01", "1"),
                    Key.Strength("allowed_pressure", "On the lining.").Required().Between("0.01 MPa", "100 MPa")
                )
            ),
        ]
    );

    private readonly (double TorquePerClamp, double Area, double Allowed)? _plates;

    public Clutch(Place place, Section section)
        : base(place, section)
    {
        if (section.Child("plates") is { } plates)
        {
            var (inner, outer) = (plates.Number("inner_radius"), plates.Number("outer_radius"));
            _plates =
                inner < outer
                    ? (
                        plates.Number("faces") * plates.Number("friction") * (inner + outer) / 2,
                        Math.PI * (outer * outer - inner * inner),
                        plates.Number("allowed_pressure")
                    )
                    : throw plates.Error("inner_radius", "It is not less than the outer radius. Swap the two.");
        }
    }

    internal override Method Method =>
        new(
            "consumed = the greater of Σ W/rated work and starts/rated operations, with W = ½·J·ω²·T/(T − Tl)",
            "The friction work of an engagement, as clutch makers' catalogues give it"
        );

    protected override StepFlags Operation => StepFlags.Starts;

    internal override void Work(Pose pose, Worksheet sheet)
    {
        base.Work(pose, sheet);
        if (_plates is var (torquePerClamp, area, allowed))
        {
            sheet.Add("clamp", "Tl/(faces·μ·mean radius)", LoadTorqueAt(pose) / torquePerClamp, "kN");
            sheet.AtMost(
                "pressure",
                "clamp/(π·(outer radius² − inner radius²))",
                LoadTorqueAt(pose) / torquePerClamp / area,
                allowed,
                "MPa"
            );
        }
    }
}
