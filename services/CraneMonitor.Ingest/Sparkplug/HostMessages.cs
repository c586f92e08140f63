using CraneMonitor.Ingest.Presets;
using CraneMonitor.Life;
using Google.Protobuf;
using MQTTnet;
using MQTTnet.Protocol;

namespace CraneMonitor.Ingest.Sparkplug;

/// <summary>What a host application writes. The field numbers are those of Sparkplug B's Payload and Metric.</summary>
internal static class HostMessages
{
    private const uint BooleanType = 11;

    public static string StateTopic(string hostId) =>
        !string.IsNullOrWhiteSpace(hostId) && hostId.AsSpan().IndexOfAny("/+#") < 0
            ? $"{SparkplugTopic.Prefix}STATE/{hostId}"
            : throw new InputException(
                $"The setting Mqtt:SparkplugHostId is '{hostId}'. Give a name without /, + or #."
            );

    public static MqttApplicationMessage State(string topic, bool isOnline, long time) =>
        new MqttApplicationMessageBuilder()
            .WithTopic(topic)
            .WithPayload(
                FormattableString.Invariant($$"""{"online":{{(isOnline ? "true" : "false")}},"timestamp":{{time}}}""")
            )
            .WithRetainFlag()
            .WithQualityOfServiceLevel(MqttQualityOfServiceLevel.AtLeastOnce)
            .Build();

    public static MqttApplicationMessage Rebirth(NodeId node, long time)
    {
        var metric = Encode(output =>
        {
            output.WriteTag(1, WireFormat.WireType.LengthDelimited);
            output.WriteString("Node Control/Rebirth");
            WriteNumber(output, 3, time);
            WriteNumber(output, 4, BooleanType);
            WriteNumber(output, 14, 1);
        });
        return new MqttApplicationMessageBuilder()
            .WithTopic(new SparkplugTopic(node.Group, "NCMD", node.Name, null).ToString())
            .WithPayload(
                Encode(output =>
                {
                    WriteNumber(output, 1, time);
                    output.WriteTag(2, WireFormat.WireType.LengthDelimited);
                    output.WriteBytes(ByteString.CopyFrom(metric));
                })
            )
            .Build();
    }

    /// <summary>A payload with a time and no metrics.</summary>
    public static byte[] Heartbeat(long time) => Encode(output => WriteNumber(output, 1, time));

    private static void WriteNumber(CodedOutputStream output, int field, long value)
    {
        output.WriteTag(field, WireFormat.WireType.Varint);
        output.WriteInt64(value);
    }

    private static byte[] Encode(Action<CodedOutputStream> write)
    {
        using var bytes = new MemoryStream();
        using var output = new CodedOutputStream(bytes, leaveOpen: true);
        write(output);
        output.Flush();
        return bytes.ToArray();
    }
}
