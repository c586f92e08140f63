using CraneMonitor.Life.Components.Shafts;
using CraneMonitor.Life.MachineFiles;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Mechanics;
using CraneMonitor.Life.Quantities;

namespace CraneMonitor.Life.Components.Bearings;

/// <summary>The radial and axial load on a bearing: a shaft's reaction, formulas, or the designer's load cases.</summary>
internal sealed class BearingLoad
{
    public static readonly Key[] Keys =
    [
        Key.Text(
            "shaft",
            "The id of the shaft that it carries. It then takes its radial load and its turning from there."
        ),
        Key.Choice("support", ["a", "b"], "Which of that shaft's two bearings it is."),
        Key.Formula("radial", Dimension.Force, "In place of 'shaft': the radial load."),
        Key.Formula("axial", Dimension.Force, "The axial load."),
        Key.Sections(
            "load_cases",
            new Form(
                "load_case",
                "For a bearing that two motions share: its loads with each of them at full torque alone, and with both. Loads between are blended from the three.",
                Key.Texts("loaded", "The motions that are at full torque.").Required(),
                Key.Quantity("radial", Dimension.Force, "The radial load then.").Required().OrZero(),
                Key.Quantity("axial", Dimension.Force, "The axial load then.").Or("0 N").OrZero()
            )
        ),
    ];

    private readonly bool _second;
    private readonly Formula? _radial;
    private readonly Formula? _axial;
    private readonly Formula[]? _shares;

    // The first motion alone, the second alone, and both.
    private readonly (double Radial, double Axial)[] _cases = [];

    public BearingLoad(Section section, Place place)
    {
        var source = section.AtMostOneOf("shaft", "radial", "load_cases")
            ?? (section.Has("axial") ? "axial" : section.OneOf("shaft", "radial", "axial", "load_cases"));
        _radial = place.OptionalFormula(section, "radial", Dimension.Force);
        _axial = place.OptionalFormula(section, "axial", Dimension.Force);
        (HasRadial, HasAxial) = (source != "axial", _axial is not null);
        if (source == "shaft")
        {
            var shafts = place.Group.Components.OfType<Shaft>().Where(shaft => shaft.Beam is not null).ToList();
            Shaft = shafts.Find(shaft => shaft.Place.Name == section.Text("shaft"))
                ?? throw section.Error(
                    "shaft",
                    $"'{section.Text("shaft")}' is not a shaft with supports under '{place.Group.Id}'. {Spelling.Suggest(section.Text("shaft"), shafts.Select(shaft => shaft.Place.Name))}"
                );
            Shaft.Beam!.LendTo(place);
            _second = section.Text("support") == "b";
            return;
        }

        section.Refuse("without 'shaft'", "support");
        if (source == "load_cases")
        {
            section.Refuse("beside 'load_cases'", "axial");
            _cases = ReadCases(section, place);
            _shares = [.. place.Group.Loaded.Select(motion => place.Use(LoadVariables.Of("torque_share", [motion])))];
            HasAxial = _cases.Any(one => one.Axial > 0);
        }
    }

    public Shaft? Shaft { get; }

    public bool HasRadial { get; }

    public bool HasAxial { get; }

    public string RadialText =>
        Shaft is not null ? $"reaction {(_second ? "b" : "a")} of {Shaft.Id}" : _radial?.Text ?? BlendText;

    public string AxialText => _axial?.Text ?? BlendText;

    private string BlendText =>
        _shares is null ? "0" : "with torque shares p ≥ q: q·(both) + (p − q)·(the first alone)";

    public (Lanes Radial, Lanes Axial) At(Pose pose, int @case)
    {
        if (_shares is null)
        {
            return (
                Shaft is null ? Lanes.Abs(_radial?.At(pose) ?? 0) : Shaft.Beam!.Reaction(_second, pose, @case),
                Lanes.Abs(_axial?.At(pose) ?? 0)
            );
        }

        var (first, second) = (_shares[0].At(pose), _shares[1].At(pose));
        var both = Lanes.Min(first, second);
        return (
            (first - both) * _cases[0].Radial + (second - both) * _cases[1].Radial + both * _cases[2].Radial,
            (first - both) * _cases[0].Axial + (second - both) * _cases[1].Axial + both * _cases[2].Axial
        );
    }

    private static (double, double)[] ReadCases(Section section, Place place)
    {
        var cases = section
            .Children("load_cases")
            .ConvertAll(one =>
                (
                    Loaded: one.Texts("loaded")
                        .Select(id => place.Group.Machine.MotionNamed(id, one, "loaded"))
                        .ToHashSet(),
                    Loads: (one.Number("radial"), one.Number("axial"))
                )
            );
        Motion[][] wanted = place.Group.Loaded is [var first, var second]
            ?
            [
                [first],
                [second],
                [first, second],
            ]
            : [];
        return
            cases.Count == 3 && wanted.Length == 3 && wanted.All(set => cases.Exists(one => one.Loaded.SetEquals(set)))
            ? [.. wanted.Select(set => cases.Find(one => one.Loaded.SetEquals(set)).Loads)]
            : throw section.Error(
                "load_cases",
                "They suit a bearing that two loaded motions share. Give three cases: each motion alone, and both."
            );
    }
}
