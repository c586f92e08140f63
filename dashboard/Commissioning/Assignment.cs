using System.Globalization;
using CraneMonitor.Ingest.Mappings;
using CraneMonitor.Life;
using CraneMonitor.Life.Quantities;
using YamlDotNet.RepresentationModel;

namespace CraneMonitor.Dashboard.Commissioning;

/// <summary>One tag's rule, as it is typed into the form. An empty text is not given.</summary>
public sealed class Assignment
{
    private static readonly string[] Separators = [";", ", "];

    public required string Tag { get; init; }

    public IReadOnlyList<string> Where { get; init; } = [];

    public string Machine { get; set; } = "";

    public string Motion { get; set; } = "";

    public string Signal { get; set; } = "load_kg";

    public string Unit { get; set; } = "";

    /// <summary>The reading is 4–20 mA, and <see cref="At4"/> and <see cref="At20"/> stand in place of scale and offset.</summary>
    public bool IsCurrent { get; set; }

    public string Scale { get; set; } = "";

    public string Offset { get; set; } = "";

    public string At4 { get; set; } = "";

    public string At20 { get; set; } = "";

    public string Bit { get; set; } = "";

    public bool Invert { get; set; }

    public string TrueWhen { get; set; } = "";

    public string NullValues { get; set; } = "";

    /// <summary>Null for a switch.</summary>
    public Unit? OwnUnit => UnitOf(Signal);

    public static Unit? UnitOf(string signal) =>
        signal switch
        {
            "load_kg" => Units.Find("kg"),
            "force_kn" => Units.Find("kN"),
            "position_m" => Units.Find("m"),
            "speed_mps" => Units.Find("m/s"),
            _ => null,
        };

    /// <summary>A current stays one, so that a broken loop is still seen as a fault.</summary>
    public void Take(Calibration line)
    {
        if (IsCurrent)
        {
            (At4, At20) = (Text(line.ValueAt(4)), Text(line.ValueAt(20)));
        }
        else
        {
            (Scale, Offset) = (Text(line.Scale), Text(line.Offset));
        }

        static string Text(double number) => number.ToString("G10", CultureInfo.InvariantCulture);
    }

    internal static Assignment Of(TagRule rule, YamlMappingNode node)
    {
        return new()
        {
            Tag = rule.Tag,
            Where = rule.Where,
            Machine = rule.Machine,
            Motion = rule.Motion,
            Signal = rule.Signal,
            Unit = Text("unit"),
            IsCurrent = Text("at_4ma") != "",
            Scale = Text("scale"),
            Offset = Text("offset"),
            At4 = Text("at_4ma"),
            At20 = Text("at_20ma"),
            Bit = Text("bit"),
            Invert = Text("invert").ToUpperInvariant() is "TRUE" or "YES" or "ON",
            TrueWhen = Text("true_when"),
            NullValues = Text("null_values"),
        };

        string Text(string key) =>
            Find(node, key) switch
            {
                YamlScalarNode scalar => scalar.Value ?? "",
                YamlSequenceNode list => string.Join(
                    "; ",
                    list.Children.OfType<YamlScalarNode>().Select(item => item.Value)
                ),
                _ => "",
            };
    }

    internal YamlMappingNode ToYaml()
    {
        if (Machine == "" || Motion == "")
        {
            throw new InputException("Choose the machine and the motion.");
        }

        var node = new YamlMappingNode { Style = YamlDotNet.Core.Events.MappingStyle.Block };
        node.Add("tag", MappingDraft.Quoted(Tag));
        AddList("where", Where);
        node.Add("machine", MappingDraft.Quoted(Machine));
        Add("to", $"{Motion}.{Signal}");
        if (OwnUnit is null)
        {
            Add("bit", Bit);
            Add("invert", Invert ? "true" : "");
            AddList("true_when", Split(TrueWhen));
        }
        else if (IsCurrent && (string.IsNullOrWhiteSpace(At4) || string.IsNullOrWhiteSpace(At20)))
        {
            throw new InputException("Give the values at 4 mA and at 20 mA.");
        }
        else
        {
            Add("unit", Unit);
            Add(IsCurrent ? "at_4ma" : "scale", IsCurrent ? At4 : Scale);
            Add(IsCurrent ? "at_20ma" : "offset", IsCurrent ? At20 : Offset);
        }

        AddList("null_values", Split(NullValues));
        return node;

        void Add(string key, string text)
        {
            if (!string.IsNullOrWhiteSpace(text))
            {
                node.Add(key, text.Replace('\u00A0', ' ').Trim());
            }
        }

        void AddList(string key, IReadOnlyList<string> texts)
        {
            if (texts.Count > 0)
            {
                node.Add(
                    key,
                    new YamlSequenceNode(texts.Select(text => (YamlNode)MappingDraft.Quoted(text)))
                    {
                        Style = YamlDotNet.Core.Events.SequenceStyle.Flow,
                    }
                );
            }
        }
    }

    // A rule can take its keys from others with YAML's merge key.
    private static YamlNode? Find(YamlNode node, string key) =>
        node switch
        {
            YamlMappingNode own => own.Children.TryGetValue(key, out var value) ? value
            : own.Children.TryGetValue("<<", out var merged) ? Find(merged, key)
            : null,
            YamlSequenceNode several => several
                .Children.Select(each => Find(each, key))
                .FirstOrDefault(found => found is not null),
            _ => null,
        };

    private static string[] Split(string list)
    {
        var items = list.Split(Separators, StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        return Array.Find(items, item => item.Contains(',', StringComparison.Ordinal)) is { } unclear
            ? throw new InputException(
                $"'{unclear}' could be one reading or two. Use a decimal point, and ';' between readings."
            )
            : items;
    }
}
