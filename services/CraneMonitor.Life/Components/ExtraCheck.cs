using CraneMonitor.Life.Explaining;
using CraneMonitor.Life.MachineFiles;
using CraneMonitor.Life.Mechanics;
using CraneMonitor.Life.Quantities;

namespace CraneMonitor.Life.Components;

/// <summary>A static check that the machine file spells out, for what no kind covers.</summary>
internal sealed class ExtraCheck
{
    public static readonly Form Form = new(
        "check",
        "Further static checks from the design calculation, such as a thread's flank pressure.",
        Key.Text("name", "Its name in the design check.").Required(),
        Key.Formula("load", null, "What acts: a force, a stress, a torque or a mass.").Required(),
        Key.Text("capacity", "What the part can take, with its unit.").Required(),
        Key.Number(
                "required_safety",
                "With it, capacity over load is held against this. Without, the load is held against the capacity."
            )
            .Between("0.1", "100")
    );

    private readonly string _name;
    private readonly Formula _load;
    private readonly double _capacity;
    private readonly string _unit;
    private readonly double? _required;

    public ExtraCheck(Section section, Place place)
    {
        (_name, _load, _required) = (
            section.Text("name"),
            place.Formula(section, "load", null),
            section.OptionalNumber("required_safety")
        );
        try
        {
            _capacity = QuantityText.Parse(section.Text("capacity"), _load.Dimension);
            _unit = QuantityText.Parse(section.Text("capacity"), []).Unit?.Symbol ?? "";
        }
        catch (InputException error)
        {
            throw section.Error("capacity", error.Message);
        }

        if (_capacity <= 0)
        {
            throw section.Error("capacity", "It is not above zero. Give what the part can take.");
        }
    }

    public void Work(Pose pose, Worksheet sheet)
    {
        var load = Lanes.Abs(_load.At(pose));
        if (_required is { } required)
        {
            sheet.Add($"{_name} load", _load.Text, load, _unit);
            sheet.AtLeast(_name, "capacity/load", _capacity / load, required);
        }
        else
        {
            sheet.AtMost(_name, _load.Text, load, _capacity, _unit);
        }
    }
}
