using CraneMonitor.Life.MachineFiles;

namespace CraneMonitor.Life.Revisions;

/// <summary>
/// Carries one edit of a machine file over to an earlier state of the machine, key by key. A value that a modification
/// has made different there stays as it was.
/// </summary>
/// <param name="ids">Tells which motions and components are the same under other ids.</param>
internal sealed class FileMerge(Identities ids)
{
    // These speak of the revision, and not of the machine.
    private static readonly string[] AboutTheRevision = [Formerly.KeyName, "effective_from", "change_reason"];

    public static bool AreSame(Node? one, Node? other)
    {
        if (one is null || other is null)
        {
            return one is null && other is null;
        }

        if (one.Entries is not null && other.Entries is not null)
        {
            var entries = EntriesOf(one);
            return entries.Count == EntriesOf(other).Count
                && entries.All(entry => AreSame(entry.Value, Child(other, entry.Key)));
        }

        if (one.Items is not null && other.Items is not null)
        {
            return one.Items.Count == other.Items.Count && one.Items.Zip(other.Items, AreSame).All(same => same);
        }

        return one.Text is not null && one.Text == other.Text;
    }

    /// <summary>The earlier file, with what the edit changed from <paramref name="before"/>.</summary>
    public Node Apply(Node earlier, Node before, Node after) => Merge(earlier, before, after, [])!;

    /// <summary>
    /// The earlier file with the motions that the edit added. Samples are counted whatever their date, so a motion must
    /// be there at all times.
    /// </summary>
    public Node AddMotions(Node earlier, Node after)
    {
        var motions = Child(earlier, "motions")!;
        var present = motions.Entries!.Select(motion => ids.Current(motion.Key)).ToHashSet();
        var added = Child(after, "motions")!.Entries!.Where(motion => !present.Contains(ids.Current(motion.Key)));
        var all = motions with { Entries = [.. motions.Entries!, .. added] };
        var entries = earlier.Entries!.ConvertAll(entry => entry.Key == "motions" ? entry with { Value = all } : entry);
        return earlier with { Entries = entries };
    }

    /// <summary>The file from before an edit, with those keys of an older one that the edit puts back.</summary>
    public Node PutBack(Node before, Node after, Node older) => PutBack(before, after, older, []);

    private static List<Entry> EntriesOf(Node? node) =>
        node?.Entries?.FindAll(entry => !AboutTheRevision.Contains(entry.Key)) ?? [];

    private static Node? Child(Node node, string key) => node.Entries?.Find(entry => entry.Key == key)?.Value;

    private static bool IsSection(Node? node) => node is null || node.IsEmpty || node.Entries is not null;

    private static bool IsPart(string[] path) => path is ["motions" or "shared", _] or [_, _, "components", _];

    private Node? Merge(Node? earlier, Node? before, Node? after, string[] path)
    {
        if (AreSame(before, after))
        {
            return earlier;
        }

        if (after is null && IsPart(path))
        {
            return null;
        }

        if (earlier?.Entries is null || !IsSection(before) || !IsSection(after))
        {
            return AreSame(earlier, before) ? after : earlier;
        }

        var inEarlier = ByIdentity(earlier, path);
        var inBefore = ByIdentity(before, path);
        var inAfter = ByIdentity(after, path);
        List<Entry> entries = [];
        foreach (var identity in inAfter.Keys.Union(inEarlier.Keys))
        {
            var own = inEarlier.GetValueOrDefault(identity);
            var was = inBefore.GetValueOrDefault(identity);
            var now = inAfter.GetValueOrDefault(identity);
            var key = own is not null && (now is null || now.Key == was?.Key) ? own.Key : now!.Key;
            if (Merge(own?.Value, was?.Value, now?.Value, [.. path, key]) is { } value)
            {
                entries.Add(new Entry(key, value.Line, value));
            }
        }

        return entries.Count == 0 && after is null ? null : earlier with { Entries = entries };
    }

    private Node PutBack(Node before, Node after, Node older, string[] path)
    {
        if (!IsSection(before) || after.Entries is null || older.Entries is null)
        {
            return before;
        }

        var entries = ByIdentity(before, path);
        var inAfter = ByIdentity(after, path);
        foreach (var (identity, old) in ByIdentity(older, path).Where(entry => inAfter.ContainsKey(entry.Key)))
        {
            entries[identity] = entries.TryGetValue(identity, out var own)
                ? own with
                {
                    Value = PutBack(own.Value, inAfter[identity].Value, old.Value, [.. path, own.Key]),
                }
                : old;
        }

        return new Node(before.Line, Entries: [.. entries.Values]);
    }

    private Dictionary<string, Entry> ByIdentity(Node? node, string[] path)
    {
        Dictionary<string, Entry> entries = [];
        foreach (var entry in EntriesOf(node))
        {
            var identity = path switch
            {
                ["motions" or "shared" or "earlier_use"] => ids.Current(entry.Key),
                [_, var group, "components"] => ids.Current($"{group}/{entry.Key}"),
                _ => entry.Key,
            };

            // Two that a later revision has made one keep their own ids here.
            if (!entries.TryAdd(identity, entry))
            {
                entries[$"{identity} {entry.Key}"] = entry;
            }
        }

        return entries;
    }
}
