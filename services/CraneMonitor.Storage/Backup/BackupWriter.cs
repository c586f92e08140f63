using System.IO.Compression;
using System.Security.Cryptography;
using System.Text.Json;
using CraneMonitor.Life;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Moving;
using CraneMonitor.Storage.Telemetry;
using Microsoft.Data.Sqlite;

namespace CraneMonitor.Storage.Backup;

/// <summary>
/// Copies a running installation. A message moves from the inbox to the store, and only then into the database's marks and ledger.
/// So the inbox is copied first, which lets no message slip past, and the samples last, so that they include all that the ledger has counted.
/// The database is copied as of one instant, and is a SQLite file in the zip also where it came from PostgreSQL.
/// </summary>
public sealed class BackupWriter(
    DataFolder folder,
    GuardedStore store,
    TimeProvider clock,
    PostgresDatabase? postgres = null
)
{
    private static readonly string[] PassingEndings = [".db-wal", ".db-shm", ".db-journal", ".lock", ".partial"];

    public async Task<BackupManifest> WriteAsync(string path, CancellationToken cancel = default)
    {
        path = Path.GetFullPath(path);
        if (Path.Exists(path) || !Directory.Exists(Path.GetDirectoryName(path)))
        {
            throw new InputException(
                Path.Exists(path)
                    ? $"{path} exists already. Name a new file."
                    : $"There is no folder {Path.GetDirectoryName(path)} to write the backup into."
            );
        }

        // A damaged index could hide samples from a plain reading.
        await store.ScrubAsync(TimeSpan.Zero, cancel);
        await store.Damage.ClearRestoredAsync(store, cancel);
        var files = Directory
            .EnumerateFiles(folder.Root, "*", SearchOption.AllDirectories)
            .Where(file =>
                file != folder.Telemetry
                && file != folder.PostgresTie
                && !file.StartsWith(folder.BeforeMove + Path.DirectorySeparatorChar, StringComparison.Ordinal)
                && !file.StartsWith(folder.Damaged + Path.DirectorySeparatorChar, StringComparison.Ordinal)
            )
            .Where(file => !PassingEndings.Any(ending => file.EndsWith(ending, StringComparison.Ordinal)))
            .Union([folder.Database])
            .OrderBy(file => file != folder.Inbox)
            .ThenBy(file => file, StringComparer.Ordinal)
            .ToList();
        var scratch = $"{path}.{Guid.NewGuid():N}.partial";
        PrivateFiles.CreateFolder(scratch);
        try
        {
            var manifest = await WriteZipAsync(files, scratch, cancel);
            while ((await LostAsync(cancel)).Except(manifest.LeftOut).Any())
            {
                // The copy of the database does not know of damage that was found after it.
                File.Delete(Path.Combine(scratch, "zip"));
                manifest = await WriteZipAsync(files, scratch, cancel);
            }

            File.Move(Path.Combine(scratch, "zip"), path);
            return manifest;
        }
        catch (SqliteException error)
        {
            throw new InputException($"The backup failed: {error.Message} Check the free space beside {path}.", error);
        }
        finally
        {
            Directory.Delete(scratch, recursive: true);
        }
    }

    private async Task<List<string>> LostAsync(CancellationToken cancel) =>
        (await store.Damage.ListAsync(cancel)).ConvertAll(DamageLog.Describe);

    private async Task<string> SnapshotAsync(string database, string copy, CancellationToken cancel)
    {
        File.Delete(copy);
        if (postgres is not null && database == folder.Database)
        {
            await PostgresTransfer.SnapshotAsync(postgres, copy, cancel);
            return copy;
        }

        using var source = SqliteFile.Connect(database);
        using var target = SqliteFile.Connect(copy);
        source.BackupDatabase(target);
        return copy;
    }

    private async Task<BackupManifest> WriteZipAsync(List<string> files, string scratch, CancellationToken cancel)
    {
        var manifest = new BackupManifest(BackupManifest.CurrentFormat, clock.GetUtcNow(), 0, [])
        {
            LeftOut = await LostAsync(cancel),
        };
        await using var output = PrivateFiles.Create(Path.Combine(scratch, "zip"));
        await using (var zip = new ZipArchive(output, ZipArchiveMode.Create, leaveOpen: true))
        {
            foreach (var file in files)
            {
                var isDatabase =
                    Path.GetExtension(file) == ".db"
                    && Path.GetDirectoryName(file) == Path.GetDirectoryName(folder.Database);
                await using var source = File.OpenRead(
                    isDatabase ? await SnapshotAsync(file, Path.Combine(scratch, "snapshot"), cancel) : file
                );
                await AddAsync(
                    BackupManifest.FilesPrefix
                        + Path.GetRelativePath(folder.Root, file).Replace(Path.DirectorySeparatorChar, '/'),
                    entry => source.CopyToAsync(entry, cancel)
                );
            }

            await AddAsync(BackupManifest.SamplesName, async entry =>
                manifest = manifest with { Samples = await SampleStream.WriteAsync(store, entry, cancel) }
            );
            await using var last = await zip.CreateEntry(BackupManifest.Name).OpenAsync(cancel);
            await JsonSerializer.SerializeAsync(last, manifest, BackupManifest.Json, cancel);

            async Task AddAsync(string name, Func<Stream, Task> write)
            {
                using var hash = SHA256.Create();
                await using (
                    var entry = new CryptoStream(
                        await zip.CreateEntry(name, CompressionLevel.Fastest).OpenAsync(cancel),
                        hash,
                        CryptoStreamMode.Write
                    )
                )
                {
                    await write(entry);
                }

                manifest.Entries[name] = Convert.ToHexStringLower(hash.Hash!);
            }
        }

        output.Flush(flushToDisk: true);
        return manifest;
    }
}
