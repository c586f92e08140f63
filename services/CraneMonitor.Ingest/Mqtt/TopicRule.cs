using CraneMonitor.Access;

namespace CraneMonitor.Ingest.Mqtt;

/// <summary>Where a gateway may publish on the broker in the process, and what it may read there.</summary>
internal static class TopicRule
{
    /// <summary>A topic that names no machine is open only to a login for all machines. It ends in quarantine, where the mistake shows. Only CraneMonitor sets a lamp.</summary>
    public static bool MayPublish(Gateway gateway, string topic) =>
        (gateway.Machines.MatchesAll && LampOutlet.MachineOf(topic) is null) || (topic.Split('/', 3) is ["cranes", var machine, ..] && gateway.Machines.Matches(machine));

    /// <summary>The lamps of its own machines, and nothing else.</summary>
    public static bool MaySubscribe(Gateway gateway, string filter) =>
        LampOutlet.MachineOf(filter) is { } machine and not "#" && (machine == "+" ? gateway.Machines.MatchesAll : gateway.Machines.Matches(machine));
}
