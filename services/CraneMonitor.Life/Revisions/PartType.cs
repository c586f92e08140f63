using CraneMonitor.Life.Components;
using CraneMonitor.Life.Components.Bearings;
using CraneMonitor.Life.Components.Ropes;
using CraneMonitor.Life.MachineFiles;
using CraneMonitor.Life.MachineFiles.Editing;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Quantities;

namespace CraneMonitor.Life.Revisions;

/// <summary>A value that a certificate or a catalogue states.</summary>
/// <param name="Name">Its key in the component, as in <c>discard.outer_wires</c>.</param>
/// <param name="Unit">In which a form takes it.</param>
/// <param name="Beside">It applies only where the component has this key.</param>
internal sealed record TypeField(string Name, string Label, string Unit = "", string? Beside = null);

/// <summary>The keys that belong to a rope or a bearing itself, and not to its place in the machine.</summary>
internal sealed class PartType(Machine machine, Component part, string yaml)
{
    public const string PartNumber = "part_number";

    private static readonly TypeField[] RopeFields =
    [
        new("diameter", "Diameter", "mm"),
        new("breaking_force", "Minimum breaking force", "kN"),
        new("grade", "Wire grade", "MPa"),
        new("construction", "Construction"),
        new("strands", "Outer strands"),
        new("discard.outer_wires", "Wires in the outer strands"),
        new("discard.broken_wires_6d", "Discard at broken wires in 6 d", Beside: "discard"),
        new("discard.broken_wires_30d", "Discard at broken wires in 30 d", Beside: "discard"),
        new("discard.diameter_loss", "Discard at a diameter loss of", "%", "discard"),
        new("rating.bends", "Maker's rating: bends", Beside: "rating"),
        new("rating.at_force", "Maker's rating: at a force of", "kN", "rating"),
        new("rating.exponent", "Maker's rating: exponent", Beside: "rating"),
    ];

    private static readonly TypeField[] BearingFields =
    [
        new("type", "Rolling elements"),
        new("dynamic_rating", "Dynamic load rating C", "kN"),
        new("static_rating", "Static load rating C0", "kN"),
        new("e", "Ratio e", Beside: "e"),
        new("x1", "Factor X up to e", Beside: "e"),
        new("y1", "Factor Y up to e", Beside: "e"),
        new("x2", "Factor X above e", Beside: "e"),
        new("y2", "Factor Y above e", Beside: "e"),
    ];

    private readonly Node _root = MachineFile.Root(yaml, machine.Id);

    public IEnumerable<TypeField> Fields =>
        FieldsOf(part).Where(one => one.Beside is null || Stated(one.Beside) is not null);

    /// <summary>Empty for a kind whose type cannot be changed from a form.</summary>
    public static IReadOnlyList<TypeField> FieldsOf(Component part) =>
        part switch
        {
            Rope => RopeFields,
            Bearing => BearingFields,
            _ => [],
        };

    /// <summary>Whether a modification after that time has given the part yet another type.</summary>
    public static bool HasChangedSince(Machine machine, Component part, long time)
    {
        var names = FieldsOf(part).Select(one => one.Name).ToHashSet();
        var later = machine.Lineage.Eras.Where(era => era.Until > time);
        return later.Any(era =>
            era.Machine.FindComponent(part.Id) is { } then && !ValuesOf(then).SetEquals(ValuesOf(part))
        );

        HashSet<(string, string)> ValuesOf(Component one) =>
            [.. one.Inputs.Where(input => names.Contains(input.Key)).Select(input => (input.Key, input.Value))];
    }

    public Key KeyOf(TypeField field)
    {
        var form = part is Rope ? Rope.Form : Bearing.Form;
        return field.Name.Split('.') is [var section, var name] ? form[section].Forms[0][name] : form[field.Name];
    }

    /// <summary>As the file has it, or its default.</summary>
    public string? TextOf(TypeField field)
    {
        var key = KeyOf(field);
        var stated = Stated(field.Name)?.Text?.Replace(ValueReader.AssumedMark, "", StringComparison.OrdinalIgnoreCase);
        var text = stated?.Trim() ?? key.Default;
        return text is not null && key.Type == KeyType.Choice ? (string)ValueReader.Read(key, text) : text;
    }

    /// <summary>In the field's unit.</summary>
    public double? NumberOf(TypeField field)
    {
        var dimension = KeyOf(field).Dimension!.Value;
        var unit = QuantityText.Parse($"1 {field.Unit}".Trim(), dimension);
        return TextOf(field) is { } text ? QuantityText.Parse(text, dimension) / unit : null;
    }

    /// <summary>The file's text with these values.</summary>
    /// <param name="values">By the name of a field, or <see cref="PartNumber"/>. Null removes the key.</param>
    public string With(IReadOnlyDictionary<string, string?> values)
    {
        if (values.Keys.Except(Names()).FirstOrDefault() is { } other)
        {
            throw new InputException($"'{other}' is no value of a {part.Kind}'s type.");
        }

        return FileEdit.Apply(yaml, values.Select(value => new KeyChange(PathOf(value.Key), value.Value)));
    }

    /// <summary>The values that it had in an earlier file, where they differ from these.</summary>
    public Dictionary<string, string?> ValuesThatWere(PartType earlier) =>
        Names()
            .Where(name => !FileEdit.AreSame(Stated(name), earlier.Stated(name)))
            .ToDictionary(name => name, name => earlier.Stated(name)?.Text);

    private IEnumerable<string> Names() => FieldsOf(part).Select(one => one.Name).Append(PartNumber);

    private Node? Stated(string name) => FileEdit.Find(_root, PathOf(name));

    private string[] PathOf(string name) => [.. machine.PathOf(part.Id), .. name.Split('.')];
}
