using CraneMonitor.Life;

namespace CraneMonitor.Ingest;

/// <summary>The section <c>Limits</c>.</summary>
public sealed class IngestLimits
{
    public int InboxMiB
    {
        get;
        set => field = Positive(value, nameof(InboxMiB));
    } = 4096;

    public int QuarantineMessages
    {
        get;
        set => field = Positive(value, nameof(QuarantineMessages));
    } = 100_000;

    public int QuarantineMiB
    {
        get;
        set => field = Positive(value, nameof(QuarantineMiB));
    } = 512;

    /// <summary>For each connection to the broker in the process.</summary>
    public int MessagesPerSecond
    {
        get;
        set => field = Positive(value, nameof(MessagesPerSecond));
    } = 50_000;

    private static int Positive(int value, string name) =>
        value > 0 ? value : throw new InputException($"The setting Limits:{name} must be 1 or more.");
}
