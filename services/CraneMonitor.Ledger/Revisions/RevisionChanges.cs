using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Revisions;

namespace CraneMonitor.Ledger.Revisions;

/// <summary>What a revision changes. Its JSON names, and those below, are a public contract.</summary>
/// <param name="NeedsReason">It lowers a figure or improves a status.</param>
public sealed record RevisionChanges(IReadOnlyList<PartChange> Changes, bool NeedsReason)
{
    /// <summary>Those that need a reason come first.</summary>
    internal static RevisionChanges Of(RevisionEffect effect) =>
        new([.. effect.Parts.Select(PartChange.Of).OrderByDescending(part => part.NeedsReason)], effect.NeedsReason);
}

/// <param name="Before">Null for a part that is added.</param>
/// <param name="After">Null for a part that is left behind.</param>
public sealed record PartChange(string Id, string Name, PartFigure? Before, PartFigure? After, bool NeedsReason)
{
    internal static PartChange Of(PartEffect part) =>
        new(
            part.Id,
            part.Name,
            PartFigure.Of(part.Before),
            PartFigure.Of(part.After),
            part.LowersFigure || part.ImprovesStatus
        );
}

/// <param name="Consumed">With the estimate for gaps.</param>
public sealed record PartFigure(double Consumed, Status Status)
{
    internal static PartFigure? Of(PartStanding? part) => part is null ? null : new(part.Consumed, part.Status);
}
