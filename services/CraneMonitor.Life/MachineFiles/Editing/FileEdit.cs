namespace CraneMonitor.Life.MachineFiles.Editing;

/// <summary>A key of a machine file, with the sections above it, and the value that it is to have.</summary>
/// <param name="Value">Null removes the key.</param>
internal sealed record KeyChange(string[] Path, Node? Value)
{
    public KeyChange(string[] path, string? text)
        : this(path, text is null ? null : new Node(0, text.Trim())) { }
}

/// <summary>
/// Changes keys in the text of a machine file, and leaves its comments and its layout alone. A section that shares the
/// changed one through an anchor keeps its values, which are then written out in it.
/// </summary>
internal sealed class FileEdit
{
    private const string FileName = "text";
    private const int MostSteps = 1000;

    private readonly string _lineEnd;
    private string _text;

    private FileEdit(string text)
    {
        _text = text;
        _lineEnd = text.Contains('\r', StringComparison.Ordinal) ? "\r\n" : "\n";
    }

    /// <exception cref="InputException">The text is written in a way that this cannot change safely.</exception>
    public static string Apply(string yaml, IEnumerable<KeyChange> changes)
    {
        var wanted = MachineFile.Root(yaml, FileName);
        foreach (var change in changes)
        {
            wanted = With(wanted, change.Path, change.Value)!;
        }

        // Each step mends the first difference, and the text is read again to see what that has done.
        var edit = new FileEdit(MachineFile.Clean(yaml));
        for (var step = 0; step < MostSteps && edit.TryRead() is { } found; step++)
        {
            if (AreSame(found, wanted))
            {
                return edit._text;
            }

            edit.Mend(WrittenNode.Parse(edit._text), found, wanted);
        }

        throw new InputException("The machine file cannot be changed safely from here. Make the change in its text.");
    }

    /// <summary>Null if the file does not state it.</summary>
    public static Node? Find(Node? node, IEnumerable<string> path) =>
        path.Aggregate(node, (section, key) => EntryOf(section, key)?.Value);

    public static bool AreSame(Node? one, Node? other) =>
        (one, other) switch
        {
            (null, _) or (_, null) => one == other,
            ({ Entries: not null }, { Entries: not null }) => DifferingKey(one, other) is null,
            ({ Items: { } first }, { Items: { } second }) => first.Count == second.Count
                && first.Zip(second, AreSame).All(same => same),
            _ => (IsBlank(one) && IsBlank(other)) || (one.Text is not null && one.Text == other.Text),
        };

    private static bool IsBlank(Node node) => node.IsEmpty || node.Entries is [];

    // Keys are read in either case.
    private static Entry? EntryOf(Node? section, string key) =>
        section?.Entries?.Find(entry => entry.Key == key)
        ?? section?.Entries?.Find(entry => entry.Key.Equals(key, StringComparison.OrdinalIgnoreCase));

    private static string? DifferingKey(Node one, Node other)
    {
        var keys = one.Entries!.Concat(other.Entries!).Select(entry => entry.Key).Distinct();
        return keys.FirstOrDefault(key => !AreSame(EntryOf(one, key)?.Value, EntryOf(other, key)?.Value));
    }

    // A section that loses its last key goes too.
    private static Node? With(Node? section, string[] path, Node? value)
    {
        if (path.Length == 0)
        {
            return value;
        }

        var present = EntryOf(section, path[0]);
        var changed = With(present?.Value, path[1..], value);
        if (changed is null && present is null)
        {
            return section;
        }

        var entries = section?.Entries?.FindAll(entry => !ReferenceEquals(entry, present)) ?? [];
        if (changed is not null)
        {
            var place = present is null ? entries.Count : section!.Entries!.IndexOf(present);
            entries.Insert(place, new(present?.Key ?? path[0], 0, changed));
        }

        return entries.Count == 0 ? null : new Node(0, Entries: entries);
    }

    private Node? TryRead()
    {
        try
        {
            return Node.Parse(_text, FileName);
        }
        catch (InputException)
        {
            return null;
        }
    }

    private void Mend(WrittenNode section, Node found, Node wanted)
    {
        var key = DifferingKey(found, wanted)!;
        var has = EntryOf(found, key)?.Value;
        var wants = EntryOf(wanted, key);
        var written = section.Entries!.Find(entry => entry.Key == key);
        if (written is not null && wants is not null)
        {
            if (written.Value.Entries is not null && wants.Value.Entries is not null)
            {
                Mend(written.Value, has!, wants.Value);
            }
            else
            {
                Replace(written, wants.Value);
            }
        }
        else if (wants is not null)
        {
            Insert(section, [wants]);
        }
        else if (written is not null)
        {
            Remove(section, written);
        }
        else
        {
            Unmerge(section, wanted);
        }
    }

    private void Replace(WrittenEntry entry, Node value)
    {
        var anchor = entry.Value.Anchor is { } name ? $"&{name} " : "";
        var afterColon = _text.IndexOf(':', entry.KeyEnd) + 1;
        Splice(afterColon, Math.Max(afterColon, entry.Value.End), $" {anchor}{YamlWriter.Flow(value)}");
    }

    private void Insert(WrittenNode section, List<Entry> entries)
    {
        if (section.IsFlow)
        {
            var text = string.Join(", ", entries.Select(YamlWriter.Flow));
            var start = section.Entries is [var first, ..] ? first.Start : section.End - 1;
            Splice(start, start, section.Entries is [] ? text : $"{text}, ");
            return;
        }

        var top = section.Entries![0].Start;
        var indent = new string(' ', top - LineStart(top));
        var lines = entries.SelectMany(YamlWriter.Block).Select(line => indent + line).ToList();
        if (lines.Count == 1)
        {
            var place = AboveComments(LineStart(top));
            Splice(place, place, lines[0] + _lineEnd);
        }
        else
        {
            var place = LineEnd(section.End);
            Splice(place, place, string.Concat(lines.Select(line => _lineEnd + line)));
        }
    }

    private void Remove(WrittenNode section, WrittenEntry entry)
    {
        if (section.IsFlow)
        {
            var next = section.Entries!.Find(other => other.Start > entry.Start);
            Splice(entry.Start, next?.Start ?? section.End - 1, "");
            return;
        }

        var end = LineEnd(entry.Value.End);
        var hasComment = _text.AsSpan(entry.Value.End, end - entry.Value.End).Contains('#');
        if (hasComment)
        {
            Splice(entry.Start, _text.IndexOf('#', entry.Value.End), "");
        }
        else
        {
            Splice(LineStart(entry.Start), Math.Min(_text.Length, end + _lineEnd.Length), "");
        }
    }

    // A key that '<<' brings in cannot be taken away, so the section first gets the others as its own.
    private void Unmerge(WrittenNode section, Node wanted)
    {
        var shared = wanted.Entries!.FindAll(entry => !section.Entries!.Exists(own => own.Key == entry.Key));
        if (shared.Count > 0)
        {
            Insert(section, shared);
        }
        else
        {
            Remove(section, section.Entries!.First(entry => entry.Key == "<<"));
        }
    }

    private int AboveComments(int line)
    {
        while (line > 0 && _text.AsSpan(LineStart(line - 1)).TrimStart(' ') is ['#', ..])
        {
            line = LineStart(line - 1);
        }

        return line;
    }

    private int LineStart(int index) => _text.AsSpan(0, index).LastIndexOf('\n') + 1;

    private int LineEnd(int index) => _text.IndexOfAny(['\r', '\n'], index) is >= 0 and var end ? end : _text.Length;

    private void Splice(int start, int end, string text) => _text = _text[..start] + text + _text[end..];
}
