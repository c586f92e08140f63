using System.Text.Json;
using YamlDotNet.Serialization;

namespace CraneMonitor.EndToEnd.Tests.Deploy;

/// <summary>docker-compose.yml, as docker-compose has checked and resolved it.</summary>
internal static class ComposeFile
{
    private static readonly Lazy<Task<JsonElement>> Read = new(async () =>
    {
        using var folder = new TempFolder();
        var yaml = (
            await Product.RunToolAsync(
                "docker-compose",
                "--env-file",
                folder.Write("empty", ""),
                "--file",
                Path.Combine(Repository.Root, "docker-compose.yml"),
                "config"
            )
        ).Succeeded();
        return JsonElement
            .Parse(
                new SerializerBuilder().JsonCompatible().Build().Serialize(new Deserializer().Deserialize<object>(yaml))
            )
            .GetProperty("services");
    });

    public static Task<JsonElement> ServicesAsync() => Read.Value;

    public static string Optional(this JsonElement service, string key) =>
        service.TryGetProperty(key, out var value) ? value.ToString() : null;

    public static List<string> Texts(this JsonElement service, string key) =>
        [.. service.GetProperty(key).EnumerateArray().Select(item => item.ToString())];

    /// <summary>The source and the target of each, which docker-compose prints in the short form or the long one by its version.</summary>
    public static IEnumerable<(string Source, string Target)> Mounts(this JsonElement service) =>
        service
            .GetProperty("volumes")
            .EnumerateArray()
            .Select(mount =>
                mount.ValueKind == JsonValueKind.String && mount.GetString().Split(':') is var parts
                    ? (parts[0], parts[1])
                    : (mount.Text("source"), mount.Text("target"))
            );
}
