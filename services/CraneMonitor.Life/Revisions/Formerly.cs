using CraneMonitor.Life.MachineFiles;

namespace CraneMonitor.Life.Revisions;

/// <summary>Two ids that a machine file says are one motion, or one component.</summary>
internal readonly record struct Rename(string Former, string Id);

/// <summary>Reads the key <c>formerly</c>.</summary>
internal static class Formerly
{
    public const string KeyName = "formerly";

    public static Key Key { get; } =
        Key.Texts(KeyName, "The id that it had before. Its history carries over, also once this key is removed.");

    /// <summary>The renames of the motions and of the components, the implied ones included.</summary>
    /// <param name="groups">The motions and the shared groups.</param>
    /// <param name="components">The ids of all the components.</param>
    public static List<Rename> Read(List<(string Id, Section Section)> groups, IReadOnlyList<string> components)
    {
        HashSet<string> present = [.. groups.Select(group => group.Id), .. components];
        List<Rename> renames = [];
        foreach (var (group, section) in groups)
        {
            var formerGroups = FormerIds(section, mayNameGroup: false);
            Add(section, group, formerGroups);
            var declared = section.Named("components").ToDictionary(part => $"{group}/{part.Id}", part => part.Section);
            foreach (var id in components.Where(id => id.StartsWith(group + "/", StringComparison.Ordinal)))
            {
                var own = declared.GetValueOrDefault(id);
                var names = own is null ? [] : FormerIds(own, mayNameGroup: true);
                var stated = names.ConvertAll(name => name.Contains('/') ? name : $"{group}/{name}");
                Add(own ?? section, id, stated);

                // Either of the two may have been renamed first.
                names.Add(id[(group.Length + 1)..]);
                foreach (var name in names.Where(name => !name.Contains('/')))
                {
                    renames.AddRange(formerGroups.Select(former => new Rename($"{former}/{name}", id)));
                }
            }
        }

        return renames;

        void Add(Section section, string id, List<string> formerIds)
        {
            foreach (var former in formerIds.Where(former => former != id))
            {
                if (present.Contains(former))
                {
                    throw section.Error(KeyName, $"'{former}' is still in this file. Remove it, or remove this key.");
                }

                if (renames.Exists(other => other.Former == former && other.Id != id))
                {
                    throw section.Error(KeyName, $"Another one was formerly '{former}' too. Only one of them can be.");
                }

                renames.Add(new(former, id));
            }
        }
    }

    private static List<string> FormerIds(Section section, bool mayNameGroup)
    {
        var ids = section.Texts(KeyName);
        foreach (var id in ids)
        {
            if (!id.Split('/', mayNameGroup ? 2 : 1).All(ValueReader.IsId))
            {
                throw section.Error(KeyName, $"'{id}' is not an id. Write it as it stood in the earlier file.");
            }
        }

        return ids;
    }
}
