using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Machines;

namespace CraneMonitor.Life.Revisions;

/// <param name="Consumed">With the estimate for gaps.</param>
/// <param name="IsMeasured">Its motions had sent samples.</param>
internal sealed record PartStanding(double Consumed, Status Status, string Reason, bool IsMeasured)
{
    public static PartStanding Of(ComponentLife part) =>
        new(part.Consumed + part.Estimated, part.Status, part.Reason, part.LastSample is not null);
}

/// <param name="Id">Its id after the revision, or its last one if the revision removes it.</param>
/// <param name="Before">Null for a part that is added.</param>
/// <param name="After">Null for a part that is left behind.</param>
internal sealed record PartEffect(string Id, string Name, PartStanding? Before, PartStanding? After)
{
    // Less than this share of a figure is rounding, or the time between two readings of it.
    private const double Noticeable = 1e-3;

    /// <summary>It loses its place, or some of its use.</summary>
    public bool LowersFigure => Before is not null && (After?.Consumed ?? 0) < (1 - Noticeable) * Before.Consumed;

    public bool RaisesFigure => Before is not null && After?.Consumed > (1 + Noticeable) * Before.Consumed;

    /// <summary>A part that has never been measured is merely unknown, and removing it hides nothing.</summary>
    public bool ImprovesStatus =>
        Before is not null && (After is null ? Before.Status > Status.Unknown : After.Status < Before.Status);

    public bool IsChange => Before?.Status != After?.Status || LowersFigure || RaisesFigure;
}

/// <summary>The figures and statuses that a revision changes. The ledger stores it as JSON.</summary>
internal sealed record RevisionEffect(IReadOnlyList<PartEffect> Parts)
{
    /// <summary>It lowers a figure or improves a status.</summary>
    public bool NeedsReason => Parts.Any(part => part.LowersFigure || part.ImprovesStatus);

    /// <param name="machine">After the revision.</param>
    public static RevisionEffect Between(LifeDocument before, LifeDocument after, Machine machine)
    {
        var earlier = before.Components.ToLookup(part => machine.CurrentId(part.Id));
        var kept = after.Components.Select(part =>
        {
            var was = earlier[part.Id].MaxBy(one => one.Consumed);
            return new PartEffect(part.Id, part.Name, was is null ? null : PartStanding.Of(was), PartStanding.Of(part));
        });
        var removed = before
            .Components.Where(part => machine.FindComponent(part.Id) is null)
            .Select(part => new PartEffect(part.Id, part.Name, PartStanding.Of(part), null));
        return new([.. kept.Concat(removed).Where(part => part.IsChange)]);
    }
}
