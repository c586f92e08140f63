namespace CraneMonitor.Life.Assessment;

/// <summary>The share of a part's life that is used, by how sure it is.</summary>
/// <param name="Assumed">The part of <paramref name="Consumed"/> that was counted at a worst case.</param>
/// <param name="IsGuess">More time was missed than seen, so the estimate decides no status.</param>
internal readonly record struct PartUse(double Consumed, double Estimated, double Assumed, bool IsGuess)
{
    /// <summary>Its use before monitoring is unstated, so no figure is an upper bound.</summary>
    public bool LacksEarlierUse { get; init; }

    private const double NoticeableShare = 0.05;

    /// <summary>Measured, or entered by a person.</summary>
    public double Known => Consumed - Assumed;

    public double WorstCase => Consumed + Estimated;

    /// <summary>What the status goes by.</summary>
    public double Judged => IsGuess ? Consumed : WorstCase;

    public bool IsWorstCase =>
        WorstCase - Known > NoticeableShare * WorstCase || (Known < 1 && WorstCase >= 1) || (IsGuess && Estimated > 0);
}
