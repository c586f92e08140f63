using System.IO.Compression;
using System.Security.Cryptography;
using System.Text.Json;
using CraneMonitor.Life;

namespace CraneMonitor.Storage.Backup;

/// <summary>Checks a backup's zip from end to end, before anything is written.</summary>
internal static class BackupArchive
{
    private const int LongestManifest = 64 << 20;

    /// <exception cref="InvalidDataException">It is damaged.</exception>
    public static BackupManifest Verify(ZipArchive zip, string path, CancellationToken cancel)
    {
        var manifest = ReadManifest(zip, path);
        var entries = zip.Entries.Where(entry => entry.FullName != BackupManifest.Name).ToList();
        if (
            entries.Find(entry => entry.FullName != BackupManifest.SamplesName && !StaysInside(entry.FullName)) is
            { } stray
        )
        {
            throw new InvalidDataException(
                $"The entry {JsonSerializer.Serialize(stray.FullName)} leaves the data folder."
            );
        }

        if (
            manifest
                .Entries.Keys.Append(BackupManifest.SamplesName)
                .Append(BackupManifest.FilesPrefix + "monitor.db")
                .FirstOrDefault(name => zip.GetEntry(name) is null) is
            { } missing
        )
        {
            throw new InvalidDataException($"The entry {JsonSerializer.Serialize(missing)} is missing.");
        }

        foreach (var entry in entries)
        {
            cancel.ThrowIfCancellationRequested();
            using var content = entry.Open();
            if (
                !manifest.Entries.TryGetValue(entry.FullName, out var hash)
                || hash != Convert.ToHexStringLower(SHA256.HashData(content))
            )
            {
                throw new InvalidDataException($"The entry {entry.FullName} does not match the manifest.");
            }
        }

        return manifest;
    }

    private static bool StaysInside(string name) =>
        name.StartsWith(BackupManifest.FilesPrefix, StringComparison.Ordinal)
        && name.Split('/')
            .All(part => part is not ("" or "." or "..") && part.IndexOfAny(Path.GetInvalidFileNameChars()) < 0);

    private static BackupManifest ReadManifest(ZipArchive zip, string path)
    {
        using var content = zip.GetEntry(BackupManifest.Name) is { Length: <= LongestManifest } entry
            ? entry.Open()
            : throw new InvalidDataException("It has no manifest.");
        try
        {
            // The format comes first, since a newer manifest may have another shape.
            using var json = JsonDocument.Parse(content);
            return json.RootElement.GetProperty("format").GetInt32() > BackupManifest.CurrentFormat
                ? throw new InputException(
                    $"{path} was written by a newer version of CraneMonitor. Upgrade CraneMonitor to restore it."
                )
                : json.Deserialize<BackupManifest>(BackupManifest.Json)!;
        }
        catch (Exception error)
            when (error is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            throw new InvalidDataException("Its manifest cannot be read.", error);
        }
    }
}
