using CraneMonitor.Life.Quantities;

namespace CraneMonitor.Life.MachineFiles;

internal enum KeyType
{
    Quantity,
    Count,
    Flag,
    Text,
    Date,
    Choice,
    Formula,
    Texts,
    Section,
    Sections,
    Named,
}

/// <summary>The keys that one kind of section may have. The reader, the JSON Schema and the reference all come from these.</summary>
internal sealed record Form(string Name, string Help, params Key[] Keys)
{
    public Key this[string name] =>
        Array.Find(Keys, key => key.Name == name)
        ?? throw new ArgumentException($"{Name} declares no key {name}.", nameof(name));
}

/// <summary>One key of a machine file: what it holds, and which values are possible.</summary>
internal sealed record Key(string Name, KeyType Type, string Help)
{
    /// <summary>Null for a formula of any dimension.</summary>
    public Dimension? Dimension { get; init; }

    public bool IsRequired { get; init; }

    /// <summary>As it would be written in the file.</summary>
    public string? Default { get; init; }

    /// <summary>In SI base units. Unless set, a quantity lies above zero.</summary>
    public double Min { get; init; } = 1e-12;

    public double Max { get; init; } = 1e15;

    public string RangeText { get; init; } = "above zero";

    public int MostItems { get; init; } = 64;

    public IReadOnlyList<string> Options { get; init; } = [];

    /// <summary>Of a section or a list of them; several where a named section's <c>kind</c> chooses.</summary>
    public IReadOnlyList<Form> Forms { get; init; } = [];

    public static Key Quantity(string name, Dimension dimension, string help) =>
        new(name, KeyType.Quantity, help) { Dimension = dimension };

    public static Key Number(string name, string help) => Quantity(name, Quantities.Dimension.None, help);

    public static Key Length(string name, string help) => Quantity(name, Quantities.Dimension.Length, help);

    public static Key Strength(string name, string help) =>
        Quantity(name, Quantities.Dimension.Stress, help).Between("1 MPa", "3000 MPa");

    public static Key Count(string name, string help) =>
        new(name, KeyType.Count, help) { Dimension = Quantities.Dimension.None };

    public static Key Flag(string name, string help) => new(name, KeyType.Flag, help);

    public static Key Text(string name, string help) => new(name, KeyType.Text, help);

    public static Key Date(string name, string help) => new(name, KeyType.Date, help);

    public static Key Choice(string name, IEnumerable<string> options, string help) =>
        new(name, KeyType.Choice, help) { Options = [.. options] };

    public static Key Formula(string name, Dimension? dimension, string help) =>
        new(name, KeyType.Formula, help) { Dimension = dimension };

    public static Key Texts(string name, string help, params string[] options) =>
        new(name, KeyType.Texts, help) { Options = options };

    public static Key Section(string name, Form form) => new(name, KeyType.Section, form.Help) { Forms = [form] };

    public static Key Sections(string name, Form form) => new(name, KeyType.Sections, form.Help) { Forms = [form] };

    public static Key Named(string name, string help, params Form[] forms) =>
        new(name, KeyType.Named, help) { Forms = forms };

    public Key Required() => this with { IsRequired = true };

    public Key Or(string defaultText) => this with { Default = defaultText };

    public Key Signed() => this with { Min = -Max, RangeText = "of a size that a machine can have" };

    public Key OrZero() => this with { Min = 0, RangeText = "zero or more" };

    public Key Between(string min, string max) =>
        this with
        {
            Min = QuantityText.Parse(min, Dimension!.Value) * (1 - 1e-12),
            Max = QuantityText.Parse(max, Dimension.Value) * (1 + 1e-12),
            RangeText = $"from {min} to {max}",
        };
}
