using CraneMonitor.Life.Components;
using CraneMonitor.Life.MachineFiles;
using CraneMonitor.Life.Machines;

namespace CraneMonitor.Life.Revisions;

/// <summary>Reads a machine from all its revisions, so that it knows its former ids and its modifications.</summary>
internal sealed class RevisionSeries
{
    private readonly string _id;
    private readonly TimeZoneInfo _zone;

    // Oldest first.
    private readonly List<Parsed> _files = [];

    // Newest first, so that a later word stands.
    private readonly List<Rename> _renames;

    /// <param name="revisions">Oldest first.</param>
    /// <exception cref="InputException">The last revision is wrong.</exception>
    public RevisionSeries(string id, IReadOnlyList<Revision> revisions, TimeZoneInfo zone)
    {
        _id = id;
        _zone = zone;
        foreach (var revision in revisions)
        {
            try
            {
                var root = MachineFile.Root(revision.Yaml, id + ".yaml");
                _files.Add(new(revision, root, MachineFile.Read(id, root, id + ".yaml")));
            }
            catch (InputException) when (!ReferenceEquals(revision, revisions[^1]))
            {
                // Another version wrote it. That must not stop the machine as it is now from being monitored.
            }
        }

        _renames = [.. Enumerable.Reverse(_files).SelectMany(file => file.Machine.Renames).Distinct()];
        if (_files.Count > 1)
        {
            _renames.AddRange(MovesWithTheirGroups());
            Latest.Lineage = ReadLineage();
        }
    }

    public Machine Latest => _files[^1].Machine;

    /// <summary>The file's own reason, unless it is left over from the revision before.</summary>
    public string? NewReason =>
        _files is [.., var before, _] && before.Machine.ChangeReason == Latest.ChangeReason
            ? null
            : Latest.ChangeReason;

    /// <summary>
    /// Refuses to give the former id of one motion or component to another, since the history is stored under it.
    /// </summary>
    /// <exception cref="InputException">The last revision does that.</exception>
    public void RefuseReusedIds()
    {
        if (_files is not [.., var before, _])
        {
            return;
        }

        var present = Latest.Ids.ToHashSet();
        var earlierRenames = _files.SkipLast(1).Reverse().SelectMany(file => file.Machine.Renames).ToList();
        foreach (var (former, current) in new Identities(before.Machine.Ids, earlierRenames).CurrentByFormer)
        {
            var stays = present.Contains(current) || Latest.Renames.Any(rename => rename.Former == current);
            var wasUsed = _files.SkipLast(1).Any(file => file.Machine.Ids.Contains(former));
            var wereTwo = _files.SkipLast(1).Any(file => file.Machine.Ids.Intersect([former, current]).Count() == 2);
            if (present.Contains(former) && stays && wasUsed && !wereTwo && !IsRenamedBack(current, former))
            {
                throw new InputException(
                    $"'{former}' is a former id of '{current}', whose history is stored under it. "
                        + "Give the new one another id."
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
        var earlier = _files[..^1];
        var origin = earlier.FindLast(file => file.Revision.Number <= editedFrom);
        var modification = earlier.FindLast(file => file.Revision.Number > editedFrom && IsDated(file));
        if (origin is null || modification is null)
        {
            return;
        }

        var text = _files[^1].Root;
        if (!FileMerge.AreSame(text, new FileMerge(Latest.Lineage.Ids).Apply(text, origin.Root, earlier[^1].Root)))
        {
            throw new InputException(
                $"The machine was modified in revision {modification.Revision.Number}, and this file lacks what has "
                    + "changed. Download the text in force from the editor, and make your edit in that."
            );
        }

        static bool IsDated(Parsed file) =>
            file.Revision.EffectiveFrom is not null || file.Machine.EffectiveFrom is not null;
    }

    private static long DateOf(Parsed file, List<Edit> edits) =>
        edits.Find(edit => ReferenceEquals(edit.File, file))?.From ?? file.Revision.SavedAt;

    private bool IsRenamedBack(string current, string former) => Latest.Renames.Contains(new(current, former));

    // A component that was out of the file while its motion was renamed has gone along all the same.
    private List<Rename> MovesWithTheirGroups()
    {
        var ids = new Identities(Latest.Ids, _renames);
        var moves = _files
            .SelectMany(file => file.Machine.Components)
            .Select(one => new Rename(one.Id, $"{ids.Current(one.GroupId)}/{one.Place.Name}"));
        return [.. moves.Where(move => move.Former != move.Id).Distinct()];
    }

    private Lineage ReadLineage()
    {
        var ids = new Identities(Latest.Ids, _renames);
        var edits = Edits();
        var builder = new EraBuilder(_id, _files[0].Root, ids);
        var standing = WithoutUndone(edits);
        standing.ForEach(edit => builder.Add(edit.File.Root, edit.From));
        var eras = builder.Earlier();
        foreach (var era in eras)
        {
            era.Machine.Lineage = new(new Identities(era.Machine.Ids, _renames));
        }

        foreach (var component in Latest.Components)
        {
            var first = _files.FindIndex(file => file.Has(component, ids));
            var lastWithout = _files.FindLastIndex(file => !file.Has(component, ids));
            component.AddedAt = first == 0 ? null : DateOf(_files[first], edits);
            component.PutBackAt = lastWithout > first ? _files[lastWithout + 1].Revision.SavedAt : null;

            // Hours that were run before monitoring are a share of the limit that held then.
            var shares = eras.Select(era => era.Machine.FindComponent(component.Id)?.EarlierShare);
            if (!component.IsNewByDefault && component.EarlierShare > 0)
            {
                component.EarlierShare = shares.FirstOrDefault(share => share > 0) ?? component.EarlierShare;
            }
        }

        return new(ids)
        {
            Eras = eras,
            Removed = FindRemoved(ids, [_files[0], .. standing.Select(edit => edit.File)]),
            Modifications = standing
                .Where(edit => edit.From is not null)
                .ToDictionary(edit => edit.File.Revision.Number, edit => edit.From!.Value),
        };
    }

    // The same machine saved again with a date gives that date to the last real edit.
    private List<Edit> Edits()
    {
        List<Edit> edits = [];
        foreach (var (before, file) in _files.Zip(_files.Skip(1)))
        {
            var from = file.Revision.EffectiveFrom ?? file.Machine.EffectiveFrom?.In(_zone);
            var isDateNew =
                file.Revision.EffectiveFrom is not null || file.Machine.EffectiveFrom != before.Machine.EffectiveFrom;
            if (!FileMerge.AreSame(before.Root, file.Root))
            {
                edits.Add(new(file, from));
            }
            else if (from is not null && isDateNew && edits.Count > 0)
            {
                edits[^1] = edits[^1] with { From = from };
            }
        }

        return edits;
    }

    // A correction that goes back to an earlier file undoes all the edits since, the modifications too.
    private List<Edit> WithoutUndone(List<Edit> edits)
    {
        List<Edit> standing = [new(_files[0], null)];
        foreach (var edit in edits)
        {
            var same = standing.FindLastIndex(earlier => FileMerge.AreSame(earlier.File.Root, edit.File.Root));
            standing = edit.From is null && same >= 0 ? standing[..(same + 1)] : [.. standing, edit];
        }

        return standing[1..];
    }

    private List<Removed> FindRemoved(Identities ids, List<Parsed> standing)
    {
        var present = Latest.Ids.ToHashSet();
        Dictionary<string, Removed> removed = [];
        foreach (var (before, after) in _files.Zip(_files.Skip(1)))
        {
            var had = new Identities(before.Machine.Ids, _renames);
            var kept = new Identities(after.Machine.Ids, _renames);
            var (number, savedAt) = (after.Revision.Number, after.Revision.SavedAt);
            var motions = before.Machine.Motions.Select(one => new Removed(one.Id, one.Name, null, number, savedAt));
            var parts = before.Machine.Components.Select(one => new Removed(
                one.Id,
                one.Name,
                one.Kind,
                number,
                savedAt
            ));
            foreach (var one in motions.Concat(parts))
            {
                if (!after.Machine.Ids.Contains(kept.Current(one.Id)) && !present.Contains(ids.Current(one.Id)))
                {
                    var all = had.All(one.Id);
                    var wasUndone = !standing.Exists(file => file.Machine.Ids.Intersect(all).Any());
                    removed[one.Id] = one with { Ids = all, WasUndone = wasUndone };
                }
            }
        }

        return [.. removed.Values];
    }

    private sealed record Parsed(Revision Revision, Node Root, Machine Machine)
    {
        public bool Has(Component component, Identities ids) =>
            Machine.Components.Any(one => ids.Current(one.Id) == component.Id);
    }

    /// <summary>A revision that changes the machine.</summary>
    /// <param name="From">Null for a correction.</param>
    private sealed record Edit(Parsed File, long? From);
}
