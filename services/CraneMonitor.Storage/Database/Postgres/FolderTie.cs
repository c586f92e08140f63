using System.Text.Json;
using CraneMonitor.Life;
using CraneMonitor.Storage.Backup;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Storage.Database;

/// <summary>
/// The file by which a data folder remembers its PostgreSQL database. A forgotten or mistyped setting would otherwise
/// show an empty plant, or begin a second one.
/// </summary>
internal sealed record FolderTie(int Format, Guid Database, Guid Folder)
{
    private const int CurrentFormat = 1;

    /// <summary>Null for a folder that has never used PostgreSQL.</summary>
    public static FolderTie? Read(DataFolder folder)
    {
        try
        {
            var tie = File.Exists(folder.PostgresTie)
                ? JsonSerializer.Deserialize<FolderTie>(File.ReadAllBytes(folder.PostgresTie), BackupManifest.Json)
                    ?? throw new JsonException()
                : null;
            return tie?.Format > CurrentFormat ? throw SqliteFile.FromNewerVersion(folder.PostgresTie) : tie;
        }
        catch (JsonException error)
        {
            throw new InputException(
                $"{folder.PostgresTie} is damaged. Check the setting {PostgresSetting.Name}, and delete the file.",
                error
            );
        }
    }

    public static FolderTie To(Guid database) => new(CurrentFormat, database, Guid.NewGuid());

    /// <summary>Refuses a folder that belongs to the other kind of database.</summary>
    public static void CheckKind(DataFolder folder, PostgresDatabase? postgres)
    {
        var refusal = (
            Embedded: File.Exists(folder.Database),
            Tied: File.Exists(folder.PostgresTie),
            Wanted: postgres is not null
        ) switch
        {
            { Wanted: true } when File.Exists(folder.SimulatedMark) =>
                $"{folder.Root} holds the demo's simulated data, which stays out of PostgreSQL. Remove the setting {PostgresSetting.Name}.",
            { Embedded: true, Tied: true } =>
                $"The move of {folder.Root} to PostgreSQL is unfinished. Run 'cranemonitor move' again, with the same settings.",
            { Embedded: true, Wanted: true } =>
                $"{folder.Root} has a database of its own, but the settings name {postgres}. Run 'cranemonitor move' to take it there, or remove the setting {PostgresSetting.Name}.",
            { Tied: true, Wanted: false } =>
                $"The database of {folder.Root} is on PostgreSQL. Set CRANEMONITOR_POSTGRES, or put Postgres into settings.json.",
            _ => null,
        };
        if (refusal is not null)
        {
            throw new InputException(refusal);
        }
    }

    /// <summary>Refuses a database other than the folder's own. Nothing is created.</summary>
    public static async Task CheckDatabaseAsync(
        DataFolder folder,
        PostgresDb db,
        PostgresDatabase postgres,
        CancellationToken cancel
    )
    {
        if (Read(folder) is { } tie && tie.Database != (await db.FindTieAsync(postgres, cancel))?.Database)
        {
            throw new InputException(
                $"{folder.Root} belongs to another database than {postgres}. Check the setting {PostgresSetting.Name}. If the change is meant, as after a restore, delete {folder.PostgresTie}."
            );
        }
    }

    /// <summary>Ties a folder that has no tie yet.</summary>
    public static async Task EnsureAsync(DataFolder folder, MonitorDb db, CancellationToken cancel)
    {
        if (File.Exists(folder.PostgresTie))
        {
            return;
        }

        // Committed first, since another process may read the file at once.
        await db.Database.ExecuteSqlAsync(
            $"""INSERT INTO "DatabaseTie" ("Id", "Database") VALUES (1, {Guid.NewGuid()}) ON CONFLICT DO NOTHING""",
            cancel
        );
        await using var writing = await db.BeginExclusiveAsync(nameof(FolderTie), cancel);
        if (!File.Exists(folder.PostgresTie))
        {
            To(await db.Set<DatabaseTie>().Select(tie => tie.Database).SingleAsync(cancel)).Write(folder);
        }
    }

    /// <summary>Makes this the folder of the embedded store, unless another is.</summary>
    /// <exception cref="InputException">Another is.</exception>
    public static async Task ClaimSamplesAsync(DataFolder folder, MonitorDb db, CancellationToken cancel)
    {
        if (db is not PostgresDb || Read(folder) is not { } own)
        {
            return;
        }

        await db.Set<DatabaseTie>()
            .Where(tie => tie.SamplesFolder == null)
            .ExecuteUpdateAsync(set => set.SetProperty(tie => tie.SamplesFolder, own.Folder), cancel);
        if (!await db.Set<DatabaseTie>().AnyAsync(tie => tie.SamplesFolder == own.Folder, cancel))
        {
            throw new InputException(
                $"The samples are in the embedded store of another data folder than {folder.Root}. Name that one with --data. To use several folders, run 'cranemonitor move' on it with InfluxDB in the settings."
            );
        }
    }

    public void Write(DataFolder folder)
    {
        var partial = folder.PostgresTie + ".partial";
        using (var file = File.Create(partial))
        {
            JsonSerializer.Serialize(file, this, BackupManifest.Json);
            file.Flush(flushToDisk: true);
        }

        File.Move(partial, folder.PostgresTie, overwrite: true);
    }
}
