using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace CraneMonitor.Life.MachineFiles.Editing;

/// <summary>Where a YAML value stands in its text. Aliases and merge keys are left as they were written.</summary>
/// <param name="End">The index after its last character.</param>
/// <param name="Entries">Null unless it is a section.</param>
internal sealed record WrittenNode(int Start, int End, List<WrittenEntry>? Entries = null, bool IsFlow = false)
{
    public string? Anchor { get; init; }

    /// <summary>The text must be valid YAML.</summary>
    public static WrittenNode Parse(string yaml)
    {
        var parser = new Parser(new StringReader(yaml));
        parser.Consume<StreamStart>();
        parser.Consume<DocumentStart>();
        return Read(parser);
    }

    private static WrittenNode Read(Parser parser)
    {
        var first = parser.Consume<ParsingEvent>();
        var node = first switch
        {
            MappingStart section => ReadSection(parser, section),
            SequenceStart list => ReadList(parser, list),
            _ => new((int)first.Start.Index, (int)first.End.Index),
        };
        return first is NodeEvent { Anchor.IsEmpty: false } marked ? node with { Anchor = marked.Anchor.Value } : node;
    }

    private static WrittenNode ReadSection(Parser parser, MappingStart start)
    {
        List<WrittenEntry> entries = [];
        while (parser.Current is not MappingEnd)
        {
            var name = (parser.Current as Scalar)?.Value.Trim() ?? "";
            var key = Read(parser);
            entries.Add(new(name, key.Start, key.End, Read(parser)));
        }

        var close = (int)parser.Consume<MappingEnd>().Start.Index;
        var isFlow = start.Style == MappingStyle.Flow;
        return new((int)start.Start.Index, isFlow ? close + 1 : entries[^1].Value.End, entries, isFlow);
    }

    private static WrittenNode ReadList(Parser parser, SequenceStart start)
    {
        var end = 0;
        while (parser.Current is not SequenceEnd)
        {
            end = Read(parser).End;
        }

        var close = (int)parser.Consume<SequenceEnd>().Start.Index;
        return new((int)start.Start.Index, start.Style == SequenceStyle.Flow ? close + 1 : end);
    }
}

internal sealed record WrittenEntry(string Key, int Start, int KeyEnd, WrittenNode Value);
