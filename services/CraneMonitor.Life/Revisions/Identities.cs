namespace CraneMonitor.Life.Revisions;

/// <summary>Which motion or component of a machine file each of its other ids stands for.</summary>
internal sealed class Identities
{
    private readonly Dictionary<string, string> _currentByFormer = [];

    /// <summary>
    /// A rename holds both ways, so going back to an old id loses nothing. It never joins two ids that are both in the
    /// file.
    /// </summary>
    /// <param name="present">The ids in the file.</param>
    /// <param name="renames">Of all the revisions. Where two compete, the earlier in this list wins.</param>
    public Identities(IEnumerable<string> present, IReadOnlyList<Rename> renames)
    {
        var known = present.ToDictionary(id => id);
        var hasGrown = true;
        while (hasGrown)
        {
            hasGrown = false;
            foreach (var (former, id) in renames)
            {
                hasGrown |= Join(former, id) || Join(id, former);
            }
        }

        bool Join(string id, string other)
        {
            if (!known.TryGetValue(other, out var current) || !known.TryAdd(id, current))
            {
                return false;
            }

            _currentByFormer[id] = current;
            return true;
        }
    }

    public static Identities None { get; } = new([], []);

    public bool HasFormerIds => _currentByFormer.Count > 0;

    public IReadOnlyDictionary<string, string> CurrentByFormer => _currentByFormer;

    /// <summary>An id that is current or unknown comes back as it is.</summary>
    public string Current(string id) => _currentByFormer.GetValueOrDefault(id, id);

    /// <summary>Its former ids, and last the current one.</summary>
    public string[] All(string id)
    {
        var current = Current(id);
        var former = _currentByFormer.Where(pair => pair.Value == current).Select(pair => pair.Key);
        return [.. former.Order(StringComparer.Ordinal), current];
    }
}
