using CraneMonitor.Access;
using CraneMonitor.Ingest.Presets;

namespace CraneMonitor.Ingest.Mqtt;

/// <summary>Where a gateway may publish on the broker in the process, and what it may read there.</summary>
internal static class TopicRule
{
    /// <summary>
    /// Under <c>cranes/</c>, only for its own machines. Any other topic may be a mapping's, now or later, so it is taken, and the login
    /// is held against the machines that its tags turn out to be for. Only CraneMonitor sets a lamp or speaks as a Sparkplug host.
    /// </summary>
    public static bool MayPublish(Gateway gateway, string topic) =>
        topic.Split('/', 3) switch
        {
            ["cranes", var machine, ..] => gateway.Machines.Matches(machine),
            _ => !IsOutbound(topic),
        };

    /// <summary>The lamps of its own machines, what a Sparkplug host tells its nodes, and nothing else.</summary>
    public static bool MaySubscribe(Gateway gateway, string filter) =>
        IsFromSparkplugHost(filter)
        || (
            LampOutlet.MachineOf(filter) is { } machine and not "#"
            && (machine == "+" ? gateway.Machines.MatchesAll : gateway.Machines.Matches(machine))
        );

    /// <summary>It runs towards the gateways, and carries no telemetry.</summary>
    public static bool IsOutbound(string topic) =>
        LampOutlet.MachineOf(topic) is not null || IsFromSparkplugHost(topic);

    private static bool IsFromSparkplugHost(string topic) =>
        topic.StartsWith(SparkplugTopic.Prefix, StringComparison.Ordinal)
        && topic.Split('/') is [_, "STATE", ..] or [_, not "#", "NCMD" or "DCMD", ..];
}
