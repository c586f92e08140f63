using System.Globalization;
using CraneMonitor.Life;
using CraneMonitor.Storage.Audit;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Encryption;
using CraneMonitor.Storage.Telemetry;
using CraneMonitor.Storage.Telemetry.Embedded;
using CraneMonitor.Storage.Telemetry.Influx;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Configuration;

namespace CraneMonitor.Storage.Moving;

/// <summary>
/// Takes a stopped installation from its embedded files to the servers that the settings name. Everything is copied and checked first,
/// then one commit changes over, and only then are the old files set aside. So it can be run again from any point.
/// </summary>
public sealed class InstallationMover(DataFolder folder, IConfiguration configuration, string who, TimeProvider clock)
{
    private readonly InfluxSettings _influx = Settings.Read<InfluxSettings>(configuration, "Influx");
    private readonly string _aside = Path.Combine(
        folder.BeforeMove,
        clock.GetUtcNow().ToString("yyyy-MM-dd-HHmmss", CultureInfo.InvariantCulture)
    );

    /// <summary>Gives what it has done, for people.</summary>
    public async Task<List<string>> MoveAsync(IProgress<double>? progress = null, CancellationToken cancel = default)
    {
        using var postgres = PostgresSetting.Read(configuration) is { } setting ? new PostgresDatabase(setting) : null;
        var configured = TelemetryHome.Of(_influx);
        var refusal =
            postgres is null && configured.Kind == TelemetryHome.Embedded
                ? "The settings name nothing to move to. Set CRANEMONITOR_POSTGRES, CRANEMONITOR_INFLUX__URL or both."
            : File.Exists(folder.SimulatedMark)
                ? $"{folder.Root} holds the demo's simulated data, which must not mix with a real plant's."
            : !File.Exists(folder.Database) && !File.Exists(folder.PostgresTie)
                ? $"{folder.Root} holds no CraneMonitor data. Name the data folder with --data."
            : null;
        using var use = refusal is null ? new FolderUse(folder) : throw new InputException(refusal);
        use.TakeAlone();

        var movesDatabase =
            postgres is not null && File.Exists(folder.Database) && !await IsCommittedAsync(postgres, cancel);
        var done = await CopyAsync(postgres, movesDatabase, configured, progress, cancel);
        SetAside(folder.Database, postgres is not null);
        SetAside(folder.Telemetry, configured.Kind == TelemetryHome.Influx);
        done.AddRange(
            Directory.Exists(_aside) ? [$"The old files are in {_aside}. Delete them once you have a new backup."]
            : done.Count == 0 ? ["Everything is there already."]
            : []
        );
        return done;
    }

    private async Task<bool> IsCommittedAsync(PostgresDatabase postgres, CancellationToken cancel)
    {
        await using var db = PostgresDb.On(postgres);
        return FolderTie.Read(folder) is { } tie && tie.Database == (await db.FindTieAsync(postgres, cancel))?.Database;
    }

    private async Task<List<string>> CopyAsync(
        PostgresDatabase? postgres,
        bool movesDatabase,
        TelemetryHome configured,
        IProgress<double>? progress,
        CancellationToken cancel
    )
    {
        var databases = new SourceDatabase(folder, movesDatabase ? null : postgres);
        await using var db = databases.CreateDbContext();
        if (postgres is null)
        {
            FolderTie.CheckKind(folder, null);
        }

        await db.OpenAsync(folder, postgres, cancel);
        var cipher = new WebhookCipher(folder, configuration);
        await db.OpenWebhooksAsync(cipher, cancel);
        var home = await db.Set<TelemetryHome>().AsNoTracking().SingleOrDefaultAsync(cancel);
        if (home is { Kind: TelemetryHome.Influx } && home != configured)
        {
            throw new InputException(
                $"The samples are in {home}, but the settings name {configured}. Correct the settings, or use backup and restore."
            );
        }

        await (movesDatabase ? PostgresTransfer.PrepareAsync(postgres!, cancel) : Task.CompletedTask);
        var movesSamples =
            configured.Kind == TelemetryHome.Influx
            && home != configured
            && (home is not null || File.Exists(folder.Telemetry));
        List<string> done = [];
        if (movesSamples)
        {
            var damage = new DamageLog(databases, clock);
            done.Add(
                $"Moved {await CopySamplesAsync(db, damage, configured, progress, cancel)} samples to {configured}."
            );
            var lost = await damage.ListAsync(cancel);
            done.AddRange(lost.Select(note => $"{DamageLog.Describe(note)} were damaged, and are left out."));
        }

        if (movesDatabase)
        {
            var rows = await PostgresTransfer.FillAsync(postgres!, folder, ChangeOverAsync, cancel);
            done.Add($"Moved {rows} rows to {postgres}.");
        }
        else if (movesSamples)
        {
            await using var transaction = await db.Database.BeginTransactionAsync(cancel);
            await ChangeOverAsync(db);
            await transaction.CommitAsync(cancel);
        }

        return done;

        async Task ChangeOverAsync(MonitorDb target)
        {
            if (movesSamples)
            {
                await target.Set<TelemetryHome>().ExecuteDeleteAsync(cancel);
                target.Add(configured);
            }

            await cipher.SyncAsync(target, cancel);
            target.Audit(
                clock,
                who,
                "installation.move",
                "installation",
                string.Join(
                    ' ',
                    [.. done, .. movesDatabase ? [$"Moved the database to {postgres}."] : Array.Empty<string>()]
                )
            );
            await target.SaveChangesAsync(cancel);
        }
    }

    private async Task<long> CopySamplesAsync(
        MonitorDb db,
        DamageLog damage,
        TelemetryHome destination,
        IProgress<double>? progress,
        CancellationToken cancel
    )
    {
        await FolderTie.ClaimSamplesAsync(folder, db, cancel);
        using var source = File.Exists(folder.Telemetry)
            ? new EmbeddedStore(folder.Telemetry, damage)
            : throw new InputException($"{folder.Telemetry} is missing, and with it the samples.");
        await source.ScrubAsync(TimeSpan.Zero, cancel);
        using var target = new InfluxStore(_influx);
        try
        {
            return await new SampleMover(source, target, destination).CopyAsync(progress, cancel);
        }
        catch (Exception error) when (error is TelemetryRefusedException or IOException)
        {
            throw new InputException(
                $"The samples cannot be moved, and the installation is as it was. {error.Message}",
                error
            );
        }
    }

    // Every connection is closed by now, so a file has taken in its log. One that was never opened may still have a log, which goes with it.
    private void SetAside(string database, bool isMoved)
    {
        foreach (
            var file in new[] { database + "-wal", database + "-shm", database }.Where(file =>
                isMoved && File.Exists(file)
            )
        )
        {
            Directory.CreateDirectory(_aside);
            File.Move(file, Path.Combine(_aside, Path.GetFileName(file)));
        }
    }

    private sealed class SourceDatabase(DataFolder folder, PostgresDatabase? postgres) : IDbContextFactory<MonitorDb>
    {
        public MonitorDb CreateDbContext() => postgres is null ? SqliteDb.At(folder.Database) : PostgresDb.On(postgres);
    }
}
