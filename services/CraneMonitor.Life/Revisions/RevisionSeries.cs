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
    private readonly List<ParsedRevision> _files = [];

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

    /// <summary>Holds the last revision against the earlier ones.</summary>
    public RevisionRules Rules => new(_files);

    /// <summary>The file's own reason, unless it is left over from the revision before.</summary>
    public string? NewReason =>
        _files is [.., var before, _] && before.Machine.ChangeReason == Latest.ChangeReason
            ? null
            : Latest.ChangeReason;

    private static long DateOf(ParsedRevision file, List<Edit> edits) =>
        edits.Find(edit => ReferenceEquals(edit.File, file))?.From ?? file.Revision.SavedAt;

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
        var standing = WithoutUndone(edits);
        var eras = BuildEras(standing, ids);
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

            var asItWas = eras.ConvertAll(era => era.Machine.FindComponent(component.Id));
            var sinceAdded = eras.Where(era => !(era.Until <= component.AddedAt));
            component.IsMissingFromAnEra = sinceAdded.Any(era => era.Machine.FindComponent(component.Id) is null);
            if (asItWas.Find(one => one?.EarlierShare > 0) is { } earliest)
            {
                EarlierUse.KeepThroughModification(earliest, component);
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

    private List<Era> BuildEras(List<Edit> edits, Identities ids)
    {
        var builder = new EraBuilder(_id, _files[0].Root, ids);
        List<ParsedRevision> earlier = [_files[0]];
        foreach (var (file, from) in edits)
        {
            var added = Latest.Components.Where(one => file.Has(one, ids) && !earlier[^1].Has(one, ids));
            var lastWith = added.Select(one => earlier.FindLast(older => older.Has(one, ids))).OfType<ParsedRevision>();
            foreach (var older in from is null ? [] : lastWith.Distinct())
            {
                builder.PutBack(file.Root, older.Root);
            }

            builder.Add(file.Root, from);
            earlier.Add(file);
        }

        return builder.Earlier();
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

    private List<Removed> FindRemoved(Identities ids, List<ParsedRevision> standing)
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

    /// <summary>A revision that changes the machine.</summary>
    /// <param name="From">Null for a correction.</param>
    private sealed record Edit(ParsedRevision File, long? From);
}
