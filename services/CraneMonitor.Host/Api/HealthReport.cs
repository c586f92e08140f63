namespace CraneMonitor.Host.Api;

/// <summary>The whole installation, for a monitoring system. It needs no sign-in, so it holds no name, address or error text.</summary>
/// <param name="Inbox">Null while no process takes messages.</param>
internal sealed record HealthReport(
    string Status,
    List<string> Outages,
    HealthReport.InboxPart? Inbox,
    HealthReport.LedgerPart? Ledger,
    HealthReport.QuarantinePart? Quarantine
)
{
    internal sealed record InboxPart(long Messages, long Bytes, long RefusedAsTooLarge);

    internal sealed record LedgerPart(double LagS, int FailingMachines);

    internal sealed record QuarantinePart(int Messages, long Dropped);
}
