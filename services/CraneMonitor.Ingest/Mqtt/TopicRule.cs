using CraneMonitor.Access;

namespace CraneMonitor.Ingest.Mqtt;

/// <summary>Where a gateway may publish on the broker in the process, and what it may read there.</summary>
internal static class TopicRule
{
    /// <summary>
    /// Under <c>cranes/</c>, only for its own machines. Any other topic may be a mapping's, now or later, so it is taken, and the login
    /// is held against the machines that its tags turn out to be for. Only CraneMonitor sets a lamp.
    /// </summary>
    public static bool MayPublish(Gateway gateway, string topic) => topic.Split('/', 3) switch
    {
        ["cranes", var machine, ..] => gateway.Machines.Matches(machine),
        _ => LampOutlet.MachineOf(topic) is null,
    };

    /// <summary>The lamps of its own machines, and nothing else.</summary>
    public static bool MaySubscribe(Gateway gateway, string filter) =>
        LampOutlet.MachineOf(filter) is { } machine and not "#" && (machine == "+" ? gateway.Machines.MatchesAll : gateway.Machines.Matches(machine));
}
