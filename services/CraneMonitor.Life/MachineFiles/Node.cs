using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace CraneMonitor.Life.MachineFiles;

/// <summary>A YAML value with the line that it stands on. Exactly one of text, items and entries is set.</summary>
internal sealed record Node(long Line, string? Text = null, List<Node>? Items = null, List<Entry>? Entries = null)
{
    private const int MaxDepth = 16;
    private const int MaxEntries = 256;

    public bool IsEmpty => Text is "" or "~" or "null";

    /// <summary>Reads one YAML document, with its anchors and merge keys resolved.</summary>
    public static Node Parse(string yaml, string file)
    {
        var parser = new Parser(new StringReader(yaml));
        try
        {
            parser.Consume<StreamStart>();
            if (!parser.TryConsume<DocumentStart>(out _))
            {
                throw InputException.At(file, 1, "The file is empty. Begin from one of the examples.");
            }

            var root = Read(parser, [], 0, file);
            parser.Consume<DocumentEnd>();
            return parser.TryConsume<DocumentStart>(out var second) && !Read(parser, [], 0, file).IsEmpty
                ? throw InputException.At(
                    file,
                    second.Start.Line,
                    "A second document begins here. Give each machine a file of its own."
                )
                : root;
        }
        catch (Exception error)
            when (error is YamlException or InvalidOperationException or ArgumentException or FormatException)
        {
            // YamlDotNet's scanner also throws the plain types, on unclosed brackets and wrong escapes.
            var line = (error as YamlException)?.End.Line ?? parser.Current?.End.Line ?? 1;
            var tabbed =
                Array.FindIndex(yaml.Split('\n'), text =>
                    text.TrimStart(' ').StartsWith('\t') && text.Trim().Length > 0
                ) + 1;
            line = tabbed > 0 ? tabbed : line;
            var cause = error is YamlException ? error.Message.TrimEnd('.') : "a bracket or a quote is not closed";
            throw InputException.At(
                file,
                line,
                $"This is not valid YAML: {cause}. Indent with spaces, and put quotes round text that has ': ' or ' #' in it."
            );
        }
    }

    private static Node Read(Parser parser, Dictionary<string, Node> anchors, int depth, string file)
    {
        if (parser.TryConsume<AnchorAlias>(out var alias))
        {
            return anchors.GetValueOrDefault(alias.Value.Value)
                ?? throw InputException.At(
                    file,
                    alias.Start.Line,
                    $"'*{alias.Value}' names no anchor above it. Mark the original with '&{alias.Value}'."
                );
        }

        var start = parser.Consume<NodeEvent>();
        if (depth > MaxDepth)
        {
            throw InputException.At(
                file,
                start.Start.Line,
                $"This is nested more than {MaxDepth} deep. Check the indentation and the brackets."
            );
        }

        var node = start switch
        {
            Scalar scalar => new Node(start.Start.Line, scalar.Value.Trim()),
            SequenceStart => new Node(start.Start.Line, Items: []),
            _ => new Node(start.Start.Line, Entries: []),
        };
        while (node.Items is not null && !parser.TryConsume<SequenceEnd>(out _))
        {
            node.Items.Add(Read(parser, anchors, depth + 1, file));
        }

        while (node.Entries is not null && !parser.TryConsume<MappingEnd>(out _))
        {
            Put(node.Entries, Read(parser, anchors, depth + 1, file), Read(parser, anchors, depth + 1, file), file);
        }

        if (!start.Anchor.IsEmpty)
        {
            anchors[start.Anchor.Value] = node;
        }

        return node;
    }

    private static void Put(List<Entry> entries, Node key, Node value, string file)
    {
        var name = key.Text
            ?? throw InputException.At(
                file,
                key.Line,
                "A key must be a plain word. Check the brackets and the indentation."
            );
        if (name == "<<")
        {
            foreach (var source in value.Items ?? [value])
            {
                var merged = source.Entries
                    ?? throw InputException.At(
                        file,
                        key.Line,
                        "'<<' merges a section. Follow it with that section's alias, as in '<<: *hoist'."
                    );

                // A former id belongs to one motion or component alone.
                entries.AddRange([
                    .. merged
                        .Where(entry => entry.Key != Revisions.Formerly.KeyName)
                        .Where(entry => !entries.Exists(own => own.Key == entry.Key))
                        .Select(entry => entry with { Merged = true }),
                ]);
            }
        }
        else if (entries.Find(entry => entry.Key == name && !entry.Merged) is { } first)
        {
            throw InputException.At(
                file,
                key.Line,
                $"'{name}' is given twice, first on line {first.Line}. Remove one."
            );
        }
        else
        {
            entries.RemoveAll(entry => entry.Key == name);
            entries.Add(new Entry(name, key.Line, value));
        }

        if (entries.Count > MaxEntries)
        {
            throw InputException.At(
                file,
                key.Line,
                $"A section holds at most {MaxEntries} keys. Split the machine into several files."
            );
        }
    }
}

internal sealed record Entry(string Key, long Line, Node Value, bool Merged = false);
