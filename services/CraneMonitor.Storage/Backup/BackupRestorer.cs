using System.Data.Common;
using System.IO.Compression;
using CraneMonitor.Life;
using CraneMonitor.Storage.Audit;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Encryption;
using CraneMonitor.Storage.Ledger;
using CraneMonitor.Storage.Moving;
using CraneMonitor.Storage.Telemetry;
using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;

namespace CraneMonitor.Storage.Backup;

/// <summary>Builds an installation from a backup in a folder inside the target, and moves it into place once it is whole.</summary>
/// <param name="configure">Reads a folder's settings, which name the database and the store that are filled.</param>
/// <param name="merge">Whether that store may hold samples already.</param>
public sealed class BackupRestorer(Func<DataFolder, IConfiguration> configure, string who, bool merge = false)
{
    private const int ChunksPerWrite = 64;

    public async Task<BackupManifest> RestoreAsync(string path, DataFolder target, CancellationToken cancel = default)
    {
        if (!File.Exists(path))
        {
            throw new InputException($"{path}: There is no such file.");
        }

        var existed = Path.Exists(target.Root);
        if (
            existed
            && (
                File.Exists(target.Root)
                || Directory
                    .EnumerateFileSystemEntries(target.Root)
                    .Any(entry => Path.GetFileName(entry) != "lost+found")
            )
        )
        {
            throw new InputException(
                $"{target.Root} is not empty, and a restore overwrites nothing. Name a new or empty folder with --data."
            );
        }

        var staging = new DataFolder(Path.Combine(target.Root, "unfinished-restore"));
        try
        {
            await using var zip = await ZipFile.OpenReadAsync(path, cancel);
            var manifest = BackupArchive.Verify(zip, path, cancel);
            await ExtractAsync(zip, staging, cancel);
            await FillAsync(zip, manifest, Path.GetFileName(path), staging, cancel);
            var last = File.Exists(staging.PostgresTie) ? staging.PostgresTie : staging.Database;
            Array.ForEach(
                [
                    .. Directory.GetFiles(staging.Root, "*.lock"),
                    .. last == staging.Database ? [] : Directory.GetFiles(staging.Root, "monitor.db*"),
                ],
                File.Delete
            );

            // The database, or the tie to it, comes last, because it is what makes the folder an installation.
            foreach (var entry in Directory.GetFileSystemEntries(staging.Root).OrderBy(entry => entry == last))
            {
                Directory.Move(entry, Path.Combine(target.Root, Path.GetFileName(entry)));
            }

            return manifest;
        }
        catch (Exception error) when (error is InvalidDataException or EndOfStreamException)
        {
            throw new InputException(
                $"{path} is damaged, or is no CraneMonitor backup. {error.Message} Nothing was restored.",
                error
            );
        }
        catch (Exception error) when (error is TelemetryRefusedException or DbException or DbUpdateException)
        {
            throw new InputException($"{path} cannot be restored. {error.Message}", error);
        }
        finally
        {
            if (Directory.Exists(staging.Root))
            {
                Directory.Delete(
                    existed || File.Exists(target.Database) || File.Exists(target.PostgresTie)
                        ? staging.Root
                        : target.Root,
                    recursive: true
                );
            }
        }
    }

    private static async Task ExtractAsync(ZipArchive zip, DataFolder staging, CancellationToken cancel)
    {
        foreach (
            var entry in zip.Entries.Where(entry =>
                entry.FullName.StartsWith(BackupManifest.FilesPrefix, StringComparison.Ordinal)
            )
        )
        {
            var file = Path.Combine(staging.Root, entry.FullName[BackupManifest.FilesPrefix.Length..]);
            PrivateFiles.CreateFolder(Path.GetDirectoryName(file)!);
            await using var source = await entry.OpenAsync(cancel);
            await using var copy = PrivateFiles.Create(file);
            await source.CopyToAsync(copy, cancel);
            copy.Flush(flushToDisk: true);
        }
    }

    private async Task FillAsync(
        ZipArchive zip,
        BackupManifest manifest,
        string name,
        DataFolder staging,
        CancellationToken cancel
    )
    {
        var configuration = configure(staging);
        using var postgres = PostgresSetting.Read(configuration) is { } setting ? new PostgresDatabase(setting) : null;
        if (postgres is not null)
        {
            await (
                File.Exists(staging.SimulatedMark)
                    ? throw new InputException(
                        $"{name} holds the demo's simulated data, which stays out of PostgreSQL. Remove the setting {PostgresSetting.Name}."
                    )
                    : PostgresTransfer.PrepareAsync(postgres, cancel)
            );
        }

        // The zip's own database is upgraded and made whole first. PostgreSQL gets a copy of it.
        var embedded = new ConfigurationBuilder()
            .AddConfiguration(configuration)
            .AddInMemoryCollection([new(PostgresSetting.Key, "")])
            .Build();
        await using var services = new ServiceCollection().AddStorage(staging, embedded).BuildServiceProvider();
        await services.OpenStorageAsync(cancel);
        await using var db = await services
            .GetRequiredService<IDbContextFactory<MonitorDb>>()
            .CreateDbContextAsync(cancel);
        await db.Set<TelemetryHome>().ExecuteDeleteAsync(cancel);
        var (store, clock) = (services.GetRequiredService<GuardedStore>(), services.GetRequiredService<TimeProvider>());
        var present = await store.ListSeriesAsync(cancel);
        if (present.Count > 0 && !merge)
        {
            throw new InputException(
                $"There are samples in {store.Configured} already. Name a new one with CRANEMONITOR_INFLUX__DATABASE, or give --merge if they are this plant's own."
            );
        }

        var written = new HashSet<(string Machine, string Motion)>();
        try
        {
            await using var samples = await zip.GetEntry(BackupManifest.SamplesName)!.OpenAsync(cancel);
            foreach (var batch in SampleStream.Read(samples).Chunk(ChunksPerWrite))
            {
                written.UnionWith(batch.Select(series => (series.Machine, series.Motion)));
                await store.WriteAsync(batch, cancel);
            }

            // Samples that came while the backup ran have no mark in its database, and may lie anywhere. So the ledger goes over them all.
            var heads = await db.Set<LedgerHead>()
                .AsNoTracking()
                .ToDictionaryAsync(head => head.Machine, head => head.RawFrom, cancel);
            var now = clock.GetUtcNow().ToUnixTimeMilliseconds();
            db.AddRange(
                written
                    .Union(present)
                    .Select(series => new TelemetryMark
                    {
                        Machine = series.Machine,
                        Motion = series.Motion,
                        From = heads.GetValueOrDefault(series.Machine),
                        To = heads.GetValueOrDefault(series.Machine),
                        At = now,
                    })
            );
            db.Audit(
                clock,
                who,
                "backup.restore",
                name,
                FormattableString.Invariant(
                    $"The backup of {manifest.StartedAt:u}, with {manifest.Samples} samples, into {store.Configured}"
                )
            );
            await db.SaveChangesAsync(cancel);
            if (postgres is not null)
            {
                var cipher = new WebhookCipher(staging, configuration);
                await PostgresTransfer.FillAsync(postgres, staging, copy => cipher.SyncAsync(copy, cancel), cancel);
            }
        }
        catch when (present.Count == 0 && store.Configured.Kind == TelemetryHome.Influx)
        {
            foreach (
                var machine in written.Count > 0 && await store.CanDeleteAsync(CancellationToken.None)
                    ? written.Select(series => series.Machine).Distinct()
                    : []
            )
            {
                await store.DeleteAsync(machine, 0, MotionSeries.EndOfTime, CancellationToken.None);
            }

            throw;
        }
        finally
        {
            // A pooled connection would keep the file open while it is moved.
            SqliteConnection.ClearPool((SqliteConnection)db.Database.GetDbConnection());
        }
    }
}
