using CraneMonitor.Life.Machines;

namespace CraneMonitor.Life.Revisions;

/// <summary>The machine as it was before a modification.</summary>
/// <param name="Until">The time of that modification.</param>
internal sealed record Era(Machine Machine, long Until);

/// <summary>A motion or a component that a revision has removed, or renamed without <c>formerly</c>.</summary>
/// <param name="Kind">A component's kind, or null for a motion.</param>
/// <param name="Revision">The first one without it.</param>
internal sealed record Removed(string Id, string Name, string? Kind, int Revision, long SavedAt)
{
    /// <summary>All that it ever had.</summary>
    public IReadOnlyList<string> Ids { get; init; } = [Id];

    /// <summary>It came with an edit that has been undone.</summary>
    public bool WasUndone { get; init; }
}

/// <summary>What a machine's earlier revisions mean for its present one.</summary>
internal sealed record Lineage(Identities Ids)
{
    public static Lineage None { get; } = new(Identities.None);

    /// <summary>Oldest first. Empty for a machine that was never modified.</summary>
    public IReadOnlyList<Era> Eras { get; init; } = [];

    public IReadOnlyList<Removed> Removed { get; init; } = [];

    /// <summary>For each revision that stands as a modification, its time.</summary>
    public IReadOnlyDictionary<int, long> Modifications { get; init; } = new Dictionary<int, long>();
}
