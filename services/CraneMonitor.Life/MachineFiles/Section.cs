using CraneMonitor.Life.Explaining;

namespace CraneMonitor.Life.MachineFiles;

/// <summary>
/// One mapping of a machine file, checked against its form. Every value that is read is noted, so that a figure can
/// list what it rests on.
/// </summary>
internal sealed class Section
{
    private const int MaxItems = 64;

    private readonly Form _form;
    private readonly string _file;
    private readonly string _prefix;
    private readonly List<Input> _inputs;
    private readonly Dictionary<string, Entry> _entries = [];

    public Section(Node node, long line, Form form, string file, string prefix = "", List<Input>? inputs = null)
    {
        (_form, _file, _prefix, _inputs, Line) = (form, file, prefix, inputs ?? [], line);
        var entries = node.IsEmpty
            ? []
            : node.Entries
                ?? throw Error(
                    $"A {form.Name} section belongs here. Give it keys such as '{form.Keys[0].Name}: ...', indented below it."
                );
        foreach (var entry in entries)
        {
            var key = Array.Find(form.Keys, key => key.Name == entry.Key)
                ?? throw InputException.At(
                    file,
                    entry.Line,
                    $"'{entry.Key}' is not a key of a {form.Name}. {Spelling.Suggest(entry.Key, form.Keys.Select(known => known.Name))}"
                );
            _entries[key.Name] = entry;
            if (key.Type < KeyType.Texts)
            {
                Parse(key, entry.Value);
            }
        }

        if (Array.Find(form.Keys, key => key.IsRequired && !Has(key.Name)) is { } missing)
        {
            throw Missing(missing.Name);
        }
    }

    public long Line { get; }

    public string FormName => _form.Name;

    public IReadOnlyList<Input> Inputs => _inputs;

    public bool Has(string name) => _entries.ContainsKey(_form[name].Name);

    /// <summary>In SI base units.</summary>
    public double Number(string name) => OptionalNumber(name) ?? throw Missing(name);

    public double? OptionalNumber(string name) => (double?)Value(name);

    public int Count(string name) => (int)Number(name);

    public bool? Flag(string name) => (bool?)Value(name);

    public DateOnly? Date(string name) => (DateOnly?)Value(name);

    public string Text(string name) => OptionalText(name) ?? throw Missing(name);

    public string? OptionalText(string name) => (string?)Value(name);

    /// <summary>A list of texts; one text alone is a list of one.</summary>
    public List<string> Texts(string name)
    {
        List<string> texts = [.. Items(name).Select(item => (string)Parse(_form[name], item).Value)];
        if (texts.Count > 0)
        {
            Note(name, string.Join(", ", texts), Origin.Stated);
        }

        return texts;
    }

    public Section? Child(string name) => Has(name) ? ChildOrDefaults(name) : null;

    public Section ChildOrDefaults(string name) =>
        _entries.TryGetValue(name, out var entry)
            ? new(entry.Value, entry.Line, _form[name].Forms[0], _file, $"{_prefix}{name}.", _inputs)
            : new(new Node(Line, ""), Line, _form[name].Forms[0], _file, $"{_prefix}{name}.", _inputs);

    public List<Section> Children(string name) =>
        [
            .. Items(name)
                .Select(
                    (item, index) =>
                        new Section(
                            item,
                            item.Line,
                            _form[name].Forms[0],
                            _file,
                            $"{_prefix}{name}[{index + 1}].",
                            _inputs
                        )
                ),
        ];

    /// <summary>Sections that the user names, each with inputs of its own.</summary>
    /// <param name="namesIds">The names are new ids, not references to known ones.</param>
    public List<(string Id, Section Section)> Named(string name, bool namesIds = true)
    {
        if (!_entries.TryGetValue(name, out var parent) || parent.Value.IsEmpty)
        {
            return [];
        }

        var entries = parent.Value.Entries
            ?? throw Error(
                name,
                "Named sections belong here. Write each name with a colon and no dash, and its keys indented below."
            );
        return entries.Count > MaxItems && namesIds
            ? throw Error(name, $"There are more than {MaxItems}. Split the machine into several files.")
            :
            [
                .. entries.Select(entry =>
                    !namesIds || ValueReader.IsId(entry.Key)
                        ? (entry.Key, new Section(entry.Value, entry.Line, FormOf(entry, _form[name].Forms), _file))
                        : throw InputException.At(
                            _file,
                            entry.Line,
                            $"'{entry.Key}' cannot be an id. Use up to 64 letters, digits, '-', '_' and '.'."
                        )
                ),
            ];
    }

    /// <summary>A section that the file leaves out, and that stands with its defaults.</summary>
    public Section Implied(Form form) => new(new Node(Line, ""), Line, form, _file);

    /// <summary>The one key of several that is given.</summary>
    public string OneOf(params string[] names) =>
        AtMostOneOf(names)
        ?? throw Error(
            $"This {_form.Name} needs one of {string.Join(", ", names.Select(name => $"'{name}'"))}. Add it."
        );

    public string? AtMostOneOf(params string[] names) =>
        names.Where(Has).ToList() switch
        {
            [var first, var second, ..] => throw Error(
                second,
                $"It cannot stand beside '{first}'. Remove one of the two."
            ),
            var given => given.FirstOrDefault(),
        };

    /// <summary>Refuses keys that would have no effect, so that nobody relies on them.</summary>
    public void Refuse(string reason, params string[] names)
    {
        if (names.FirstOrDefault(Has) is { } name)
        {
            throw Error(name, $"It has no effect {reason}. Remove it.");
        }
    }

    public InputException Missing(string name) =>
        Error($"This {_form.Name} needs '{name}'. Add it: {_form[name].Help}");

    public InputException Error(string problem) => InputException.At(_file, Line, problem);

    public InputException Error(string name, string problem) =>
        InputException.At(_file, _entries.GetValueOrDefault(name)?.Line ?? Line, $"{name}: {problem}");

    private Form FormOf(Entry entry, IReadOnlyList<Form> forms)
    {
        if (forms.Count == 1)
        {
            return forms[0];
        }

        var stated = entry.Value.Entries?.Find(child => child.Key.Equals("kind", StringComparison.OrdinalIgnoreCase));
        var kind = stated?.Value.Text ?? entry.Key;
        return forms.FirstOrDefault(form => form.Name.Equals(kind, StringComparison.OrdinalIgnoreCase))
            ?? throw (
                stated is null
                    ? InputException.At(
                        _file,
                        entry.Line,
                        $"'{entry.Key}' needs a 'kind'. {Spelling.Suggest("", forms.Select(form => form.Name))}"
                    )
                    : InputException.At(
                        _file,
                        stated.Line,
                        $"kind: '{kind}' is not known. {Spelling.Suggest(kind, forms.Select(form => form.Name))}"
                    )
            );
    }

    private List<Node> Items(string name)
    {
        var items =
            !Has(name) || _entries[name].Value.IsEmpty ? [] : _entries[name].Value.Items ?? [_entries[name].Value];
        return items.Count > _form[name].MostItems
                ? throw Error(name, $"The list has more than {_form[name].MostItems} items. Shorten it.")
            : items.Count == 0 && _form[name].IsRequired
                ? throw Error(name, "The list is empty. Give at least one item.")
            : items;
    }

    private object? Value(string name)
    {
        var key = _form[name];
        var node = _entries.GetValueOrDefault(name)?.Value
            ?? (key.Default is null ? null : new Node(Line, key.Default));
        if (node is null)
        {
            return null;
        }

        var (value, text, assumed) = Parse(key, node);
        Note(
            name,
            text,
            assumed ? Origin.Assumed
                : Has(name) ? Origin.Stated
                : Origin.Default
        );
        return value;
    }

    private (object Value, string Text, bool Assumed) Parse(Key key, Node node)
    {
        if (node.Text is null || node.IsEmpty)
        {
            throw Error(key.Name, $"One value belongs here, on the same line. {key.Help}");
        }

        var assumed = node.Text.EndsWith(ValueReader.AssumedMark, StringComparison.OrdinalIgnoreCase);
        var text = assumed ? node.Text[..^ValueReader.AssumedMark.Length].TrimEnd() : node.Text;
        try
        {
            return (ValueReader.Read(key, text), text, assumed);
        }
        catch (InputException error)
        {
            throw InputException.At(_file, node.Line, $"{key.Name}: {error.Message}");
        }
    }

    private void Note(string name, string text, Origin origin)
    {
        if (!_inputs.Exists(input => input.Key == _prefix + name))
        {
            _inputs.Add(new Input(_prefix + name, text, origin, _form[name].Help));
        }
    }
}
