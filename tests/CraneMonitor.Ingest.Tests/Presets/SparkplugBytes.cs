using Google.Protobuf;

namespace CraneMonitor.Ingest.Tests.Presets;

/// <summary>Writes a Sparkplug B payload by the field numbers of its specification.</summary>
internal static class SparkplugBytes
{
    public static byte[] Of(long time, params Metric[] metrics) =>
        Bytes(output =>
        {
            output.WriteTag(1, WireFormat.WireType.Varint);
            output.WriteInt64(time);
            foreach (var metric in metrics)
            {
                output.WriteTag(2, WireFormat.WireType.LengthDelimited);
                output.WriteBytes(ByteString.CopyFrom(Bytes(metric.Write)));
            }
        });

    private static byte[] Bytes(Action<CodedOutputStream> write)
    {
        using var bytes = new MemoryStream();
        using (var output = new CodedOutputStream(bytes, leaveOpen: true))
        {
            write(output);
        }

        return bytes.ToArray();
    }

    /// <param name="Value">A ulong or a double.</param>
    public sealed record Metric(string Name, ulong Alias, uint Type, object Value)
    {
        public void Write(CodedOutputStream output)
        {
            if (Name is not null)
            {
                output.WriteTag(1, WireFormat.WireType.LengthDelimited);
                output.WriteString(Name);
                output.WriteTag(4, WireFormat.WireType.Varint);
                output.WriteUInt32(Type);
            }

            output.WriteTag(2, WireFormat.WireType.Varint);
            output.WriteUInt64(Alias);
            if (Value is double number)
            {
                output.WriteTag(13, WireFormat.WireType.Fixed64);
                output.WriteDouble(number);
            }
            else
            {
                output.WriteTag((ulong)Value > uint.MaxValue ? 11 : 10, WireFormat.WireType.Varint);
                output.WriteUInt64((ulong)Value);
            }
        }
    }
}
