using CraneMonitor.Life.MachineFiles;
using CraneMonitor.Life.MachineFiles.Editing;
using CraneMonitor.Life.Machines;

namespace CraneMonitor.Life.Revisions;

/// <summary>A motion or a component that a draft adds, and the removed ones that it may be under a new id.</summary>
/// <param name="Path">Of its section in the draft.</param>
internal sealed record IdentityQuestion(string Id, string[] Path, IReadOnlyList<Removed> Candidates)
{
    public bool IsMotion => !Id.Contains('/');

    /// <summary>Motions come first, since a yes for one settles all its parts. Null if none is left.</summary>
    /// <param name="draft">With its lineage.</param>
    /// <param name="declined">The ids that a person has said are new.</param>
    public static IdentityQuestion? Next(Machine present, Machine draft, IReadOnlySet<string> declined)
    {
        HashSet<string> known = [.. present.Ids, .. present.Lineage.Removed.SelectMany(one => one.Ids)];
        var motions = draft.Motions.Select(motion => Of(motion.Id, kind: null));
        var parts = draft.Components.Where(part => !declined.Contains(part.GroupId));
        return motions
            .Concat(parts.Select(part => Of(part.Id, part.Kind)))
            .FirstOrDefault(question => question.Candidates.Count > 0 && IsOpen(question.Id));

        bool IsOpen(string id) => !declined.Contains(id) && !known.Overlaps(draft.Lineage.Ids.All(id));

        IdentityQuestion Of(string id, string? kind)
        {
            var candidates = draft
                .Lineage.Removed.Where(gone => gone.Kind == kind)
                .OrderByDescending(gone => draft.CurrentId(GroupOf(gone.Id)) == GroupOf(id))
                .ThenByDescending(gone => gone.Revision);
            return new(id, draft.PathOf(id), [.. candidates]);
        }
    }

    /// <summary>The draft's text, with <c>formerly</c> naming that id too.</summary>
    public string Answer(string yaml, string formerId)
    {
        string[] key = [.. Path, Formerly.KeyName];
        var isInSameGroup = !IsMotion && GroupOf(formerId) == GroupOf(Id);
        var former = new Node(0, isInSameGroup ? formerId.Split('/')[1] : formerId);
        var value = FileEdit.Find(MachineFile.Root(yaml, Id), key) switch
        {
            null or { IsEmpty: true } => former,
            var stated => new Node(0, Items: [.. stated.Items ?? [stated], former]),
        };
        return FileEdit.Apply(yaml, [new KeyChange(key, value)]);
    }

    private static string GroupOf(string id) => id.Split('/')[0];
}
