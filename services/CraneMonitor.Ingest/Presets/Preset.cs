using System.Globalization;
using System.Text;
using System.Text.Json;
using CraneMonitor.Ingest.Payloads;
using Google.Protobuf;

namespace CraneMonitor.Ingest.Presets;

/// <summary>Reads the tags out of a gateway's message. No input makes it throw.</summary>
public static class Preset
{
    public const string Sparkplug = "sparkplug";
    public const string Custom = "custom";

    internal const string SiemensEdge = "siemens-edge";
    private const string Flat = "flat";
    private const int LongestBareText = 64;
    private static readonly JsonDocumentOptions Options = new()
    {
        MaxDepth = PayloadLimits.Nesting,
        AllowTrailingCommas = true,
    };

    private static readonly Dictionary<string, Action<JsonElement, TagMessage, TagDirectories>> Json = new()
    {
        ["kepware"] = (root, message, _) => JsonPresets.Kepware(root, message),
        [SiemensEdge] = JsonPresets.SiemensEdge,
        ["opcua"] = (root, message, _) => JsonPresets.OpcUa(root, message),
        ["telegraf"] = (root, message, _) => JsonPresets.Telegraf(root, message),
        ["thingsboard"] = (root, message, _) => JsonPresets.ThingsBoard(root, message),
        ["wago"] = (root, message, _) => JsonPresets.Wago(root, message),
        ["advantech-wise"] = (root, message, _) => JsonPresets.AdvantechWise(root, message),
        [Flat] = (root, message, _) => JsonPresets.Flat(root, message),
    };

    public static IReadOnlyList<string> Names { get; } = [.. Json.Keys, Sparkplug, Custom];

    /// <param name="directories">Where births and metadata are kept for the messages that follow.</param>
    /// <param name="paths">For the custom preset.</param>
    public static TagMessage Read(
        string preset,
        string topic,
        string sender,
        long arrivedAt,
        byte[] payload,
        TagDirectories directories,
        JsonPaths? paths = null
    )
    {
        var message = new TagMessage(topic, sender, arrivedAt);
        try
        {
            if (preset == Sparkplug)
            {
                ReadSparkplug(payload, message, directories);
                return message;
            }

            using var document = JsonDocument.Parse(Trimmed(payload), Options);
            foreach (var root in preset == Custom ? [document.RootElement] : document.RootElement.Each())
            {
                (preset == Custom ? (element, into, _) => paths!.Read(element, into) : Json[preset])(
                    root,
                    message,
                    directories
                );
            }

            // Values that came together without times cannot be put in their order, or in their place.
            message.Problem ??=
                preset == Flat
                && document.RootElement is { ValueKind: JsonValueKind.Array } batch
                && batch.GetArrayLength() > 1
                && message.Values.Exists(value => value.Time == arrivedAt)
                    ? "In an array, each item needs a ts."
                    : null;
        }
        catch (JsonException)
            when (preset == Flat
                && payload.Length is > 0 and <= LongestBareText
                && payload.All(letter =>
                    letter is >= 32 and < 127 and not ((byte)'{' or (byte)'[') or (byte)'\n' or (byte)'\r'
                )
            )
        {
            message.Add(JsonPresets.TagOfTopic(topic), null, JsonParts.Value(Encoding.ASCII.GetString(payload)));
        }
        catch (JsonException error)
        {
            message.Problem = FormattableString.Invariant(
                $"It is not valid JSON, or is nested deeper than {PayloadLimits.Nesting} levels, at line {error.LineNumber + 1}, byte {error.BytePositionInLine + 1}."
            );
        }
        catch (Exception error)
            when (error is FormatException or InvalidOperationException or InvalidProtocolBufferException)
        {
            message.Problem = $"It does not have the form of the preset {preset}. {error.Message}";
        }

        return message;
    }

    /// <summary>The first preset that reads values from it without a problem. The most particular are tried first.</summary>
    public static string? Guess(string topic, byte[] payload)
    {
        var text = Encoding.UTF8.GetString(payload, 0, Math.Min(payload.Length, 4096));
        (string Preset, string[] Marks)[] marks =
        [
            ("kepware", ["\"values\"", "\"id\""]),
            (SiemensEdge, ["\"vals\""]),
            (SiemensEdge, ["\"dataPoints\""]),
            ("wago", ["\"TagData\""]),
            ("opcua", ["\"Payload\""]),
            ("opcua", ["\"SourceTimestamp\""]),
            ("telegraf", ["\"fields\"", "\"name\""]),
            ("thingsboard", ["\"values\""]),
            ("advantech-wise", ["\"s\"", "\"t\"", "\"q\""]),
            (Flat, []),
        ];
        return SparkplugTopic.Parse(topic) is not null
            ? Sparkplug
            : marks
                .Where(one => one.Marks.All(mark => text.Contains(mark, StringComparison.Ordinal)))
                .Select(one => one.Preset)
                .FirstOrDefault(preset => Read(preset, topic, "", 0, payload, new TagDirectories()).Problem is null);
    }

    // Windows tools put a byte-order mark first, and PLCs send a string's whole buffer.
    private static ReadOnlyMemory<byte> Trimmed(byte[] payload) =>
        payload.AsMemory(payload.AsSpan().StartsWith("\uFEFF"u8) ? 3 : 0).TrimEnd((byte)0);

    private static void ReadSparkplug(byte[] bytes, TagMessage message, TagDirectories directories)
    {
        if (
            SparkplugTopic.Parse(message.Topic) is not ({ IsBirth: true } or { IsData: true })
            || SparkplugTopic.Parse(message.Topic) is not { } topic
        )
        {
            return;
        }

        var (payload, scope) = (
            SparkplugPayload.Parse(bytes),
            $"sparkplug {message.Sender} {topic.Group}/{topic.Node}/{topic.Device}"
        );
        if (topic.IsBirth)
        {
            directories.Learn(
                scope,
                message.ArrivedAt,
                payload
                    .Metrics.Where(metric => metric.Name is not null)
                    .SelectMany(metric =>
                        new[] { $"={metric.Name}", metric.Alias is null ? null : $"#{metric.Alias}" }
                            .OfType<string>()
                            .Select(key => (key, $"{metric.Type} {metric.Name}"))
                    )
            );
        }

        var names = directories.At(scope, message.ArrivedAt);
        foreach (var metric in payload.Metrics)
        {
            var born = names
                ?.GetValueOrDefault(metric.Name is null ? $"#{metric.Alias}" : $"={metric.Name}")
                ?.Split(' ', 2);
            var (name, type) = (
                metric.Name ?? born?[1],
                born is null ? metric.Type : uint.Parse(born[0], CultureInfo.InvariantCulture)
            );
            if (name is null || (type == 0 && metric.Value is ulong))
            {
                message.Problem ??=
                    $"No birth has told the name and type of {(metric.Name is null ? $"alias {metric.Alias}" : Problem.Quote(metric.Name))}.";
            }
            else if (
                name != "bdSeq"
                && !name.StartsWith("Node Control/", StringComparison.Ordinal)
                && (metric.IsBad || metric.Value is not null)
            )
            {
                message.Add(
                    name,
                    metric.Time ?? payload.Time,
                    metric.IsBad ? null : SparkplugPayload.Typed(metric.Value, type)
                );
            }
        }

        message.SpeaksFor = tag => names?.ContainsKey($"={tag}") == true;
        message.IsHistorical = payload.Metrics.Count > 0 && payload.Metrics.TrueForAll(metric => metric.IsHistorical);
        message.KeepAlive = payload.Time ?? message.ArrivedAt;
    }
}
