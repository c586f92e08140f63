using System.CommandLine;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using CraneMonitor.Ingest.Mappings;
using CraneMonitor.Ingest.Payloads;
using CraneMonitor.Ingest.Presets;
using CraneMonitor.Life;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.MachineFiles;

namespace CraneMonitor.Host.Commands;

internal static class DecodeCommand
{
    private static readonly JsonSerializerOptions OneLine = ContractJson.Apply(new JsonSerializerOptions());

    public static Command Create()
    {
        var file = new Argument<string>("FILE")
        {
            Description = "One message, or several JSON messages one after the other.",
        };
        var preset = Flags.Text(
            "--preset",
            "NAME",
            $"One of {string.Join(", ", Preset.Names.Where(name => name != Preset.Custom))}."
        );
        var mapping = Flags.Text(
            "--mapping",
            "FILE",
            "In place of --preset: a mapping. Each line then also has the machine, the signal and the converted value."
        );
        var topic = Flags.Text("--topic", "TOPIC", "The topic that the messages came on, where it matters.");
        var labels = new Option<bool>("--labels")
        {
            Description = "Also print each value's labels, which a mapping's 'where' chooses by.",
        };
        var command = new Command("decode", "Print the tags in a gateway's message, a JSON line for each value.")
        {
            file,
            preset,
            mapping,
            topic,
            labels,
        };
        command.SetAction(parsed =>
        {
            var path = parsed.GetRequiredValue(file);
            var map = parsed.GetValue(mapping) is { } yaml
                ? Mapping.Parse(Path.GetFileNameWithoutExtension(yaml), MachineFile.Decode(Read(yaml), yaml), yaml)
                : null;
            var name = map?.Preset ?? Known(parsed.GetValue(preset));
            var on = parsed.GetValue(topic) ?? (name == Preset.Sparkplug ? "spBv1.0/group/NBIRTH/node" : "");
            var (directories, now) = (new TagDirectories(), TimeProvider.System.GetUtcNow().ToUnixTimeMilliseconds());
            var values = (name == Preset.Sparkplug ? [(1, Read(path))] : Messages(Read(path)))
                .SelectMany(one =>
                    Preset.Read(name, on, "", now, one.Payload, directories, map?.Paths) is var message
                    && message.Problem is { } problem
                        ? throw InputException.At(path, one.Line, problem)
                        : message.Values
                )
                .ToList();
            foreach (var value in values.Where(value => value.Value is not null))
            {
                var line = new Dictionary<string, object?>
                {
                    ["tag"] = value.Tag,
                    ["ts"] = value.Time,
                    ["value"] = value.Value,
                };
                if (parsed.GetValue(labels))
                {
                    line["labels"] = value.Labels;
                }

                if (map is not null)
                {
                    line["to"] = map.RulesFor(value)
                        .Select(rule => new
                        {
                            Machine = map.MachineOf(rule, on, value.Labels) ?? rule.Machine,
                            rule.Motion,
                            rule.Signal,
                            Value = Shown(rule, value),
                        });
                }

                Console.WriteLine(JsonSerializer.Serialize(line, OneLine));
            }

            if (values.Count(value => value.Value is null) is > 0 and var bad)
            {
                Console.Error.WriteLine($"{path}: {bad} bad {(bad == 1 ? "value was" : "values were")} left out.");
            }
        });
        return command;
    }

    private static JsonValue? Shown(TagRule rule, TagValue value) =>
        rule.Convert(value.Value) is not ({ } converted and not double.NaN) ? null
        : rule.IsSwitch ? JsonValue.Create(converted == 1)
        : JsonValue.Create(converted);

    private static string Known(string? preset) =>
        Preset.Names.FirstOrDefault(name =>
            name != Preset.Custom && name.Equals(preset, StringComparison.OrdinalIgnoreCase)
        )
        ?? throw new InputException(
            $"{(preset is null ? "Give --preset or --mapping." : $"--preset: '{preset}' is not known.")} {Spelling.Suggest(preset ?? "", Preset.Names.Where(name => name != Preset.Custom))}"
        );

    private static byte[] Read(string path)
    {
        using var file = File.Exists(path)
            ? File.OpenRead(path)
            : throw new InputException($"{path}: There is no such file.");
        var bytes = new byte[PayloadLimits.Bytes + 1];
        var length = file.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        return length <= PayloadLimits.Bytes
            ? bytes[..length]
            : throw new InputException(
                $"{path}: It is over {PayloadLimits.Bytes >> 20} MiB, the limit of a message. Give a part of it."
            );
    }

    // What is not JSON is handed on whole, for the preset to take as a bare word or to say what is wrong with it.
    private static List<(int Line, byte[] Payload)> Messages(byte[] file)
    {
        using var reader = new StreamReader(new MemoryStream(file), detectEncodingFromByteOrderMarks: true);
        var bytes = Encoding.UTF8.GetBytes(reader.ReadToEnd());
        var json = new Utf8JsonReader(
            bytes,
            new JsonReaderOptions { AllowMultipleValues = true, AllowTrailingCommas = true }
        );
        List<(int, byte[])> messages = [];
        var (start, line) = (0, 1);
        try
        {
            while (json.Read())
            {
                line += bytes.AsSpan(start, (int)json.TokenStartIndex - start).Count((byte)'\n');
                start = (int)json.TokenStartIndex;
                json.Skip();
                messages.Add((line, bytes[start..(int)json.BytesConsumed]));
            }
        }
        catch (JsonException)
        {
            messages.Add((line, bytes[start..]));
        }

        return messages.Count > 0 ? messages : [(1, bytes)];
    }
}
