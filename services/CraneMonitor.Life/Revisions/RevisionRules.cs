using CraneMonitor.Life.Machines;

namespace CraneMonitor.Life.Revisions;

/// <summary>What a new revision may not do to a machine's history.</summary>
/// <param name="files">Oldest first, and the new one last.</param>
internal sealed class RevisionRules(List<ParsedRevision> files)
{
    private Machine Latest => files[^1].Machine;

    /// <summary>
    /// Refuses to give the former id of one motion or component to another, since the history is stored under it.
    /// </summary>
    /// <exception cref="InputException">The last revision does that.</exception>
    public void RefuseReusedIds()
    {
        if (files is not [.., var before, _])
        {
            return;
        }

        var present = Latest.Ids.ToHashSet();
        var earlierRenames = files.SkipLast(1).Reverse().SelectMany(file => file.Machine.Renames).ToList();
        foreach (var (former, current) in new Identities(before.Machine.Ids, earlierRenames).CurrentByFormer)
        {
            var stays = present.Contains(current) || Latest.Renames.Any(rename => rename.Former == current);
            var wasUsed = files.SkipLast(1).Any(file => file.Machine.Ids.Contains(former));
            if (present.Contains(former) && stays && wasUsed && !IsRenamedBack(current, former))
            {
                throw new InputException(
                    $"'{former}' is a former id of '{current}', whose history is stored under it. "
                        + "Give the new one another id."
                );
            }
        }
    }

    /// <summary>
    /// Refuses to make one of two that were once in the file together, since one history would hide the other.
    /// </summary>
    /// <exception cref="InputException">The last revision does that.</exception>
    public void RefuseJoinedIds()
    {
        foreach (var file in files)
        {
            var joined = file.Machine.Ids.GroupBy(Latest.CurrentId).FirstOrDefault(same => same.Count() > 1);
            if (joined is not null)
            {
                throw new InputException(
                    $"'{joined.First()}' and '{joined.Last()}' were both in revision {file.Revision.Number}, "
                        + "so they are not the same. "
                        + "Remove the key 'formerly'."
                );
            }
        }
    }

    /// <summary>
    /// Refuses a text that was edited from an earlier revision, if it would take back a modification made since.
    /// </summary>
    /// <exception cref="InputException">The last revision does that.</exception>
    public void RefuseLostModifications(int editedFrom)
    {
        var earlier = files[..^1];
        var origin = earlier.FindLast(file => file.Revision.Number <= editedFrom);
        var modification = earlier.FindLast(file => file.Revision.Number > editedFrom && IsDated(file));
        if (origin is null || modification is null)
        {
            return;
        }

        var text = files[^1].Root;
        if (!FileMerge.AreSame(text, new FileMerge(Latest.Lineage.Ids).Apply(text, origin.Root, earlier[^1].Root)))
        {
            throw new InputException(
                $"The machine was modified in revision {modification.Revision.Number}, and this file lacks what has "
                    + "changed. Download the text in force from the editor, and make your edit in that."
            );
        }

        static bool IsDated(ParsedRevision file) =>
            file.Revision.EffectiveFrom is not null || file.Machine.EffectiveFrom is not null;
    }

    private bool IsRenamedBack(string current, string former) => Latest.Renames.Contains(new(current, former));
}
