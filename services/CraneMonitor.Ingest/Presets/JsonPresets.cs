using System.Text.Json;

namespace CraneMonitor.Ingest.Presets;

/// <summary>The JSON of common gateways, written from their documented formats. Each reads one document, or one item of a batch.</summary>
internal static class JsonPresets
{
    private static readonly string[] TimeFields = ["ts", "timestamp", "time"];

    public static void Kepware(JsonElement root, TagMessage message)
    {
        var sent = root.Get("timestamp").Time();
        foreach (var value in root.Need("values").Each())
        {
            message.Add(
                value.Need("id").Text(),
                value.Get("t").Time() ?? sent,
                value.Get("q")?.Value() is false or 0.0 ? null : value.Get("v")?.Value()
            );
        }

        message.KeepAlive = sent ?? message.ArrivedAt;
    }

    public static void SiemensEdge(JsonElement root, TagMessage message, TagDirectories directories)
    {
        // Metadata comes on ie/m/.../dp, and values on ie/d/.../dp/r/{connection}/...
        var connector = message.Topic.IndexOf("/dp", StringComparison.Ordinal) is >= 0 and var end
            ? message.Topic[..end].Replace("/m/", "/d/", StringComparison.Ordinal)
            : "";
        var scope = $"siemens-edge {message.Sender} {connector}";
        if (root.Get("connections") is { } connections)
        {
            directories.Learn(
                scope,
                message.ArrivedAt,
                connections
                    .Each()
                    .SelectMany(connection =>
                        (connection.Get("dataPoints")?.Each() ?? [])
                            .SelectMany(group => group.Get("dataPointDefinitions")?.Each() ?? [])
                            .Select(point =>
                                (
                                    $"{connection.Get("name")?.Text()}/{point.Need("id").Text()}",
                                    point.Need("name").Text()
                                )
                            )
                    )
            );
            return;
        }

        var names = directories.At(scope, message.ArrivedAt);
        var known = names?.Keys.Select(key => key[..key.LastIndexOf('/')]).Distinct().ToList() ?? [];
        var own = known.Count == 1 ? known[0] : known.Find(message.Topic.Split('/').Contains);
        foreach (var value in root.Need("vals").Each())
        {
            // An uncertain value (1) is no more to be relied on than a bad one.
            var id = value.Need("id").Text();
            message.Add(
                names?.GetValueOrDefault($"{own}/{id}") ?? id,
                (value.Get("ts") ?? root.Get("ts")).Time(),
                value.Get("qc").Number() < 2 ? null : value.Get("val")?.Value()
            );
        }

        message.KeepAlive = message.ArrivedAt;
    }

    public static void OpcUa(JsonElement root, TagMessage message)
    {
        if (root.Get("MessageType")?.Text() is "ua-metadata" or "ua-status")
        {
            return;
        }

        foreach (var set in root.Get("Messages")?.Each() ?? [root])
        {
            var time = set.Get("Timestamp").Time();
            var hasHeader =
                set.Get("Payload") is not null
                || set.Get("MessageType") is not null
                || set.Get("DataSetWriterId") is not null
                || set.Get("SequenceNumber") is not null
                || set.Fields().All(field => field.Name == "Timestamp");
            string[] labels = hasHeader && set.Get("DataSetWriterId") is { } writer ? [$"writer={writer.Text()}"] : [];
            foreach (var field in (hasHeader ? set.Get("Payload") : set)?.Fields() ?? [])
            {
                var data = field.Value;
                var value = data.ValueKind == JsonValueKind.Object ? data.Get("Value") ?? data.Get("Body") : data;
                var isGood =
                    IsGood(data.Get("StatusCode") ?? data.Get("Status"))
                    && (!hasHeader || IsGood(set.Get("Status"), uncertainToo: true));
                message.Add(
                    field.Name,
                    (data.Get("SourceTimestamp") ?? data.Get("ServerTimestamp")).Time() ?? time,
                    isGood ? (value?.Get("Body") ?? value)?.Value() : null,
                    labels
                );
            }

            message.KeepAlive = time ?? message.ArrivedAt;
        }

        // The top two bits of a status code are its severity.
        static bool IsGood(JsonElement? status, bool uncertainToo = false) =>
            (status?.Get("Code") ?? status?.Get("Symbol") ?? status)?.Value() switch
            {
                double code => code >= 0 && code < (uncertainToo ? 0x80000000 : 0x40000000),
                string symbol => symbol.StartsWith("Good", StringComparison.Ordinal),
                _ => true,
            };
    }

    public static void Telegraf(JsonElement root, TagMessage message)
    {
        foreach (var metric in root.Get("metrics")?.Each() ?? [root])
        {
            string[] labels = [.. metric.Get("tags")?.Fields().Select(tag => $"{tag.Name}={tag.Value.Text()}") ?? []];
            message.AddFields(
                metric.Need("fields"),
                metric.Get("timestamp").Time(),
                labels,
                $"{metric.Need("name").Text()}."
            );
        }
    }

    public static void ThingsBoard(JsonElement root, TagMessage message)
    {
        if (root.Get("values") is not null || !root.Fields().Any(field => field.Value.ValueKind == JsonValueKind.Array))
        {
            Entry(root, []);
            return;
        }

        foreach (var device in root.Fields())
        {
            device.Value.Each().ToList().ForEach(entry => Entry(entry, [$"device={device.Name}"]));
        }

        void Entry(JsonElement entry, string[] labels) =>
            message.AddFields(entry.Get("values") ?? entry, entry.Get("ts").Time(), labels, skips: name =>
                name == "ts"
            );
    }

    public static void Wago(JsonElement root, TagMessage message)
    {
        foreach (var entry in root.Need("TagData").Each())
        {
            message.AddFields(entry.Need("Values"), entry.Get("Time").Time());
        }
    }

    public static void AdvantechWise(JsonElement root, TagMessage message)
    {
        var (time, isGood) = (
            root.Need("t").Value() is 0.0 ? null : root.Get("t").Time(),
            !(root.Get("q").Number() < 192)
        );
        foreach (
            var field in root.Fields()
                .Where(field =>
                    field.Name is not ("s" or "t" or "q" or "c")
                    && !field.Name.StartsWith("ai_st", StringComparison.Ordinal)
                )
        )
        {
            var isDisabled =
                field.Name.StartsWith("ai", StringComparison.Ordinal)
                && root.Get($"ai_st{field.Name[2..]}").Number() == 0;
            message.Add(field.Name, time, isGood && !isDisabled ? field.Value.Value() : null);
        }
    }

    public static void Flat(JsonElement root, TagMessage message)
    {
        if (root.ValueKind != JsonValueKind.Object)
        {
            message.Add(TagOfTopic(message.Topic), null, root.Value());
            return;
        }

        var time = root.Fields()
            .Where(field => IsTime(field.Name))
            .Select(field => (JsonElement?)field.Value)
            .FirstOrDefault()
            .Time();
        message.AddFields(root, time, skips: IsTime);
        message.KeepAlive = time ?? message.ArrivedAt;

        static bool IsTime(string name) => TimeFields.Contains(name, StringComparer.OrdinalIgnoreCase);
    }

    public static string TagOfTopic(string topic) =>
        topic[(topic.LastIndexOf('/') + 1)..] is { Length: > 0 } last ? last : "value";
}
