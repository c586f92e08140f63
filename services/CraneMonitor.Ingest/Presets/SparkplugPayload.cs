using Google.Protobuf;

namespace CraneMonitor.Ingest.Presets;

/// <summary><c>spBv1.0/{group}/{kind}/{node}[/{device}]</c>.</summary>
internal sealed record SparkplugTopic(string Group, string Kind, string Node, string? Device)
{
    public const string Prefix = "spBv1.0/";

    public bool IsBirth => Kind is "NBIRTH" or "DBIRTH";

    public bool IsData => Kind is "NDATA" or "DDATA";

    /// <summary>Where the same node or device sends its data.</summary>
    public string DataTopic => (this with { Kind = Device is null ? "NDATA" : "DDATA" }).ToString();

    public static SparkplugTopic? Parse(string topic) =>
        topic.StartsWith(Prefix, StringComparison.Ordinal)
        && topic.Split('/') is [_, var group, var kind, var node, .. { Length: <= 1 } device]
            ? new(group, kind, node, device.FirstOrDefault())
            : null;

    public override string ToString() => $"{Prefix}{Group}/{Kind}/{Node}{(Device is null ? "" : "/" + Device)}";
}

/// <param name="Value">A ulong for any integer, as it is on the wire; else a double, a bool, a string, or null.</param>
/// <param name="IsBad">It is null, or its Quality property is not good.</param>
internal sealed record SparkplugMetric(
    string? Name,
    ulong? Alias,
    long? Time,
    uint Type,
    object? Value,
    bool IsHistorical,
    bool IsBad
);

/// <summary>The fields of a Sparkplug B payload that carry measurements. Data sets, templates and files are passed over.</summary>
internal sealed record SparkplugPayload(long? Time, ulong? Sequence, List<SparkplugMetric> Metrics)
{
    private const uint GoodQuality = 192;

    /// <exception cref="InvalidProtocolBufferException">It is not protobuf.</exception>
    public static SparkplugPayload Parse(byte[] bytes)
    {
        var payload = new SparkplugPayload(null, null, []);
        using var input = new CodedInputStream(bytes);
        while (input.ReadTag() is not 0 and var tag)
        {
            switch (Field(tag))
            {
                case (1, WireFormat.WireType.Varint):
                    payload = payload with { Time = input.ReadInt64() };
                    break;
                case (2, WireFormat.WireType.LengthDelimited):
                    payload.Metrics.Add(ReadMetric(input.ReadBytes()));
                    break;
                case (3, WireFormat.WireType.Varint):
                    payload = payload with { Sequence = input.ReadUInt64() };
                    break;
                default:
                    input.SkipLastField();
                    break;
            }
        }

        return payload;
    }

    /// <summary>A signed value arrives unsigned, at 32 bits or at its own width: it is masked to the declared width, and then takes its sign.</summary>
    public static object? Typed(object? value, uint type) =>
        value is not ulong bits
            ? value
            : type switch
            {
                1 => (double)(sbyte)bits,
                2 => (double)(short)bits,
                3 => (double)(int)bits,
                4 => (double)(long)bits,
                11 => bits != 0,
                _ => (double)bits,
            };

    private static (int, WireFormat.WireType) Field(uint tag) =>
        (WireFormat.GetTagFieldNumber(tag), WireFormat.GetTagWireType(tag));

    private static SparkplugMetric ReadMetric(ByteString bytes)
    {
        var metric = new SparkplugMetric(null, null, null, 0, null, false, false);
        using var input = bytes.CreateCodedInput();
        while (input.ReadTag() is not 0 and var tag)
        {
            metric = Field(tag) switch
            {
                (1, WireFormat.WireType.LengthDelimited) => metric with
                {
                    Name = input.ReadString() is { Length: > 0 } name ? name : null,
                },
                (2, WireFormat.WireType.Varint) => metric with { Alias = input.ReadUInt64() },
                (3, WireFormat.WireType.Varint) => metric with
                {
                    Time = input.ReadInt64() is not 0 and var time ? time : null,
                },
                (4, WireFormat.WireType.Varint) => metric with { Type = input.ReadUInt32() },
                (5, WireFormat.WireType.Varint) => metric with { IsHistorical = input.ReadBool() },
                (7, WireFormat.WireType.Varint) => metric with { IsBad = input.ReadBool() | metric.IsBad },
                (9, WireFormat.WireType.LengthDelimited) => metric with
                {
                    IsBad = HasBadQuality(input.ReadBytes()) | metric.IsBad,
                },
                (10 or 11, WireFormat.WireType.Varint) => metric with { Value = input.ReadUInt64() },

                // Through its shortest decimal, so that a float of 0.1 is 0.1.
                (12, WireFormat.WireType.Fixed32) => metric with
                {
                    Value = JsonParts.Value(
                        input.ReadFloat().ToString(System.Globalization.CultureInfo.InvariantCulture)
                    ),
                },
                (13, WireFormat.WireType.Fixed64) => metric with { Value = input.ReadDouble() },
                (14, WireFormat.WireType.Varint) => metric with { Value = input.ReadBool() },
                (15, WireFormat.WireType.LengthDelimited) => metric with
                {
                    Value = JsonParts.Value(input.ReadString()),
                },
                _ => Skip(input, metric),
            };
        }

        return metric;
    }

    // A property set holds its keys (1) and its values (2) in the same order. An Int32 is a value's field 3.
    private static bool HasBadQuality(ByteString bytes)
    {
        var (keys, values) = (new List<string>(), new List<ByteString>());
        using var input = bytes.CreateCodedInput();
        while (input.ReadTag() is not 0 and var tag)
        {
            keys.AddRange(Field(tag) == (1, WireFormat.WireType.LengthDelimited) ? [input.ReadString()] : []);
            values.AddRange(Field(tag) == (2, WireFormat.WireType.LengthDelimited) ? [input.ReadBytes()] : []);
            _ = Field(tag) is (1 or 2, WireFormat.WireType.LengthDelimited) || Skip(input, true);
        }

        using var quality = (values.ElementAtOrDefault(keys.IndexOf("Quality")) ?? ByteString.Empty).CreateCodedInput();
        while (quality.ReadTag() is not 0 and var tag)
        {
            if (Field(tag) == (3, WireFormat.WireType.Varint))
            {
                return quality.ReadUInt32() != GoodQuality;
            }

            quality.SkipLastField();
        }

        return false;
    }

    private static T Skip<T>(CodedInputStream input, T result)
    {
        input.SkipLastField();
        return result;
    }
}
