using CraneMonitor.Access;

namespace CraneMonitor.Ingest.Mqtt;

/// <summary>The section <c>Mqtt</c>. <see cref="Bind"/>, <see cref="Port"/> and the certificate are for the broker in the process, the rest for an outside one.</summary>
public sealed class MqttSettings : TlsSettings
{
    /// <summary>An outside broker, as <c>mqtt://host:port</c> or <c>mqtts://user:password@host</c>. Without it the broker in the process runs.</summary>
    public string? Url { get; set; }

    /// <summary>The address to listen on; 0.0.0.0 for every IPv4 address.</summary>
    public string Bind { get; set; } = "127.0.0.1";

    /// <summary>0 picks a free one.</summary>
    public int Port { get; set; } = 1883;

    public string? Username { get; set; }

    public string? Password { get; set; }

    /// <summary>Where to keep a password file and an ACL file for Mosquitto, with the gateways' logins and our own.</summary>
    public string? LoginFolder { get; set; }

    /// <summary>Names our session. By default each installation has its own, so that a trial never takes the plant's messages.</summary>
    public string? ClientId { get; set; }

    /// <summary>Topic filters, separated by commas.</summary>
    public string Topics { get; set; } = "cranes/#";

    /// <summary>Publishes a topic for each machine's signal lamp, on either broker.</summary>
    public bool Lamps { get; set; } = true;

    /// <summary>The name under which Sparkplug nodes know us, on either broker.</summary>
    public string SparkplugHostId { get; set; } = "cranemonitor";

    /// <summary>5 or 3.1.1.</summary>
    public string Version { get; set; } = "5";

    /// <summary>A PEM file of the authorities to trust in place of the system's.</summary>
    public string? CaFile { get; set; }
}
