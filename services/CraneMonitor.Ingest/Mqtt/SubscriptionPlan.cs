using CraneMonitor.Ingest.Mappings;
using CraneMonitor.Ingest.Presets;
using CraneMonitor.Ingest.Sparkplug;

namespace CraneMonitor.Ingest.Mqtt;

/// <summary>What to ask of an outside broker. It may send a message once for each filter that matches, so filters that overlap become one wider filter.</summary>
internal sealed class SubscriptionPlan
{
    private readonly List<string[]> _wanted;
    private readonly List<string[]> _merged = [];

    public SubscriptionPlan(IEnumerable<string> configured, IReadOnlyList<MappingEntry> mappings)
    {
        Mappings = mappings;
        Nodes = [.. mappings.SelectMany(entry => NodeFilter.Of(entry.Mapping)).Distinct()];
        _wanted =
        [
            .. configured
                .Concat(mappings.SelectMany(entry => entry.Mapping.Topics))
                .Select(filter => filter.Split('/')),
        ];
        foreach (var filter in _wanted.Concat(Nodes.Select(nodes => nodes.Topics.Split('/'))))
        {
            var wide = filter;
            while (_merged.FindIndex(other => Overlap(wide, other)) is >= 0 and var index)
            {
                wide = Cover(wide, _merged[index]);
                _merged.RemoveAt(index);
            }

            _merged.Add(wide);
        }

        Filters = _merged.ConvertAll(levels => string.Join('/', levels));
    }

    public IReadOnlyList<MappingEntry> Mappings { get; }

    public IReadOnlyList<NodeFilter> Nodes { get; }

    /// <summary>No topic matches two of them.</summary>
    public IReadOnlyList<string> Filters { get; }

    public static bool Overlap(string[] a, string[] b)
    {
        for (var i = 0; i < Math.Max(a.Length, b.Length); i++)
        {
            var (x, y) = (a.ElementAtOrDefault(i), b.ElementAtOrDefault(i));

            // No wildcard matches a first level that begins with $.
            var isWild = i > 0 || !(a[0].StartsWith('$') || b[0].StartsWith('$'));
            if (isWild && (x == "#" || y == "#"))
            {
                return true;
            }

            if (x is null || y is null || (x != y && !(isWild && (x == "+" || y == "+"))))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>It came only because a filter was widened. A birth is wanted wherever its data is.</summary>
    public bool IsSurplus(string topic)
    {
        var levels = topic.Split('/');
        var data = SparkplugTopic.Parse(topic) is { IsBirth: true } birth ? birth.DataTopic.Split('/') : null;
        return !_wanted.Exists(filter => Overlap(filter, levels) || (data is not null && Overlap(filter, data)))
            && _merged.Exists(filter => Overlap(filter, levels));
    }

    private static string[] Cover(string[] a, string[] b)
    {
        var shared = a.Zip(b)
            .TakeWhile(pair => pair.First != "#" && pair.Second != "#")
            .Select(pair => pair.First == pair.Second ? pair.First : "+");
        return a[^1] == "#" || b[^1] == "#" ? [.. shared, "#"] : [.. shared];
    }
}
