using CraneMonitor.Life.Machines;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Machines;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Ledger.Revisions;

/// <summary>What a revision was, and what it changed. Its JSON names are a public contract.</summary>
/// <param name="EffectiveFrom">When the machine was modified. Null for a correction.</param>
/// <param name="Changes">Null until the ledger has taken it up, or if it did so together with a later one.</param>
/// <param name="NeedsReason">It lowered a figure or improved a status.</param>
public sealed record RevisionNote(
    int Revision,
    DateTimeOffset SavedAt,
    string SavedBy,
    RevisionSource Source,
    DateTimeOffset? EffectiveFrom,
    string? Reason,
    IReadOnlyList<PartChange>? Changes,
    bool NeedsReason
)
{
    /// <summary>It was saved as a modification, and a later revision has undone that or moved its date.</summary>
    public bool Withdrawn { get; init; }

    internal bool IsReported => EffectiveFrom is not null || NeedsReason || (Reason is not null && Revision > 1);

    internal string? ReasonText => Reason ?? (NeedsReason ? "No reason was given" : null);

    /// <summary>Oldest first.</summary>
    /// <param name="machine">Null if its file cannot be read.</param>
    internal static async Task<List<RevisionNote>> AllAsync(
        MonitorDb db,
        string id,
        Machine? machine,
        CancellationToken cancel
    )
    {
        var effects = await db.EffectsAsync(id, cancel);
        var rows = await db.Set<MachineRevision>()
            .Where(row => row.Machine == id)
            .OrderBy(row => row.Number)
            .Select(row => new
            {
                row.Number,
                row.SavedAt,
                row.SavedBy,
                row.Source,
                row.EffectiveFrom,
                row.Reason,
            })
            .ToListAsync(cancel);
        return rows.ConvertAll(row =>
        {
            var changes = effects.TryGetValue(row.Number, out var effect) ? RevisionChanges.Of(effect) : null;
            return new RevisionNote(
                row.Number,
                DateTimeOffset.FromUnixTimeMilliseconds(row.SavedAt),
                row.SavedBy,
                row.Source,
                ModifiedAt(row.Number, row.EffectiveFrom),
                row.Reason,
                changes?.Changes,
                changes?.NeedsReason ?? false
            )
            {
                Withdrawn = row.Number > 1 && IsWithdrawn(row.Number, row.EffectiveFrom),
            };
        });

        bool IsWithdrawn(int number, long? given) =>
            given is { } time
            && machine?.Lineage.Modifications is { } standing
            && !standing.ContainsKey(number)
            && !standing.Values.Contains(time);

        // The lineage also knows a date that stands in the text, or that a later save has given it.
        DateTimeOffset? ModifiedAt(int number, long? given)
        {
            var time = machine?.Lineage.Modifications.TryGetValue(number, out var from) == true ? from : given;
            return number > 1 && time is { } known ? DateTimeOffset.FromUnixTimeMilliseconds(known) : null;
        }
    }
}
