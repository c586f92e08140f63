namespace CraneMonitor.Storage.Machines;

/// <summary>What a person says about a revision, beside its text.</summary>
/// <param name="EffectiveFrom">When the machine was modified, in epoch milliseconds. Null for a correction.</param>
internal sealed record RevisionTerms(long? EffectiveFrom = null, string? Reason = null)
{
    public const int LongestReason = 2000;

    public static RevisionTerms None { get; } = new();
}
