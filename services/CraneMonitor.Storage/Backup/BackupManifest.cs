using System.Text.Json;

namespace CraneMonitor.Storage.Backup;

/// <summary>What a backup holds. In the zip, the data folder's files are under <see cref="FilesPrefix"/>.</summary>
/// <param name="Entries">The SHA-256 of every other entry, by name.</param>
public sealed record BackupManifest(
    int Format,
    DateTimeOffset StartedAt,
    long Samples,
    Dictionary<string, string> Entries
)
{
    internal const int CurrentFormat = 1;
    internal const string Name = "manifest.json";
    internal const string SamplesName = "samples.bin";
    internal const string FilesPrefix = "data/";

    /// <summary>For people: the samples that damage had destroyed, and that the backup therefore lacks.</summary>
    public IReadOnlyList<string> LeftOut { get; init; } = [];

    internal static JsonSerializerOptions Json { get; } =
        new()
        {
            PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
            WriteIndented = true,
            RespectNullableAnnotations = true,
            RespectRequiredConstructorParameters = true,
        };
}
