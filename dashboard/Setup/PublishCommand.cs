using System.Net;
using CraneMonitor.Ingest;
using CraneMonitor.Ingest.Mqtt;
using CraneMonitor.Life.Machines;

namespace CraneMonitor.Dashboard.Setup;

/// <summary>A first message, as a line for a shell. The status is null where another process takes the messages.</summary>
internal sealed class PublishCommand(MqttSettings mqtt, IngestStatus? ingest = null)
{
    public bool HasOutsideBroker => !string.IsNullOrWhiteSpace(mqtt.Url);

    public bool KeepsLogins => !HasOutsideBroker || !string.IsNullOrWhiteSpace(mqtt.LoginFolder);

    public bool IsLocalOnly =>
        !HasOutsideBroker && IPAddress.TryParse(mqtt.Bind, out var address) && IPAddress.IsLoopback(address);

    /// <param name="host">The name by which the browser reached this server.</param>
    public string For(Machine machine, string host, string user, string password)
    {
        var broker = Uri.TryCreate(mqtt.Url, UriKind.Absolute, out var url) ? url : null;
        var isTls = broker is null ? !string.IsNullOrEmpty(mqtt.Certificate) : broker.Scheme == "mqtts";
        var port =
            broker?.Port > 0 ? broker.Port
            : broker is null ? ingest?.MqttPort ?? mqtt.Port
            : isTls ? 8883
            : 1883;

        // A broker that shares a folder with us is on this server, and a bare name such as a container's means nothing elsewhere.
        var name = KeepsLogins && broker?.Host.Contains('.', StringComparison.Ordinal) != true ? null : broker?.Host;
        return $"mosquitto_pub -h {name ?? (IsLocalOnly ? mqtt.Bind : host)} -p {port}{(isTls ? " --cafile CA.pem" : "")} -q 1 -u {user} -P {password} "
            + $"-t cranes/{machine.Id}/{machine.Motions[0].Id} -m '{{\"speed_mps\": 0, \"brake_closed\": true}}'";
    }
}
