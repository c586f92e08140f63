using MQTTnet;
using MQTTnet.Protocol;

namespace CraneMonitor.Ingest.Mqtt;

public delegate Task LampPublisher(MqttApplicationMessage message, CancellationToken cancel);

/// <summary>The way out to signal lamps, through whichever broker is in use.</summary>
public sealed class LampOutlet(MqttSettings settings)
{
    internal const string Root = "cranemonitor";

    private volatile LampPublisher? _publisher;

    /// <summary>Null while there is no broker. Each connection has a new one, and its broker may have forgotten what was retained.</summary>
    public LampPublisher? Publisher
    {
        get => settings.Lamps ? _publisher : null;
        internal set => _publisher = value;
    }

    public static MqttApplicationMessage Message(string machine, string payload) =>
        new MqttApplicationMessageBuilder()
            .WithTopic($"{Root}/{machine}/lamp")
            .WithPayload(payload)
            .WithRetainFlag()
            .WithQualityOfServiceLevel(MqttQualityOfServiceLevel.AtLeastOnce)
            .Build();

    /// <summary>The machine's part of a lamp's topic or filter. Null for any other.</summary>
    internal static string? MachineOf(string topic) => topic.Split('/') is [Root, var machine, "lamp"] ? machine : null;
}
