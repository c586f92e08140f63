using System.Runtime.CompilerServices;
using CraneMonitor.Life;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Telemetry.Embedded;
using CraneMonitor.Storage.Telemetry.Influx;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Storage.Telemetry;

/// <summary>The store that the settings name, provided that it is the one which holds this installation's samples.</summary>
public sealed class GuardedStore(DataFolder folder, InfluxSettings influx, IDbContextFactory<MonitorDb> databases)
    : ITelemetryStore,
        IDisposable
{
    private readonly Lock _opening = new();
    private ITelemetryStore? _store;
    private volatile bool _isHome;
    private volatile bool _isRightFolder;

    internal TelemetryHome Configured { get; } = TelemetryHome.Of(influx);

    internal DamageLog Damage { get; init; } = new(databases, TimeProvider.System);

    internal bool IsEmbedded => Configured.Kind == TelemetryHome.Embedded;

    /// <inheritdoc cref="EmbeddedStore.Repairs"/>
    internal int Repairs => (_store as EmbeddedStore)?.Repairs ?? 0;

    /// <exception cref="InputException">The samples are in another store.</exception>
    public Task CheckAsync(CancellationToken cancel = default) => StoreAsync(cancel).AsTask();

    public async Task WriteAsync(IReadOnlyList<MotionSeries> batch, CancellationToken cancel = default)
    {
        // Claimed after the write, so that a mistyped setting which never worked binds nobody.
        await (await StoreAsync(cancel)).WriteAsync(batch, cancel);
        if (!_isHome)
        {
            await ClaimAsync(cancel);
        }
    }

    public async IAsyncEnumerable<MotionSample[]> ReadAsync(
        string machine,
        IReadOnlyList<string> motions,
        long from,
        long to,
        [EnumeratorCancellation] CancellationToken cancel = default
    )
    {
        await foreach (var batch in (await StoreAsync(cancel)).ReadAsync(machine, motions, from, to, cancel))
        {
            yield return batch;
        }
    }

    public async Task DeleteAsync(string machine, long from, long to, CancellationToken cancel = default) =>
        await (await StoreAsync(cancel)).DeleteAsync(machine, from, to, cancel);

    public async Task<bool> CanDeleteAsync(CancellationToken cancel = default) =>
        await (await StoreAsync(cancel)).CanDeleteAsync(cancel);

    public async Task<TimeSpan?> RetentionAsync(CancellationToken cancel = default) =>
        await (await StoreAsync(cancel)).RetentionAsync(cancel);

    public void Dispose() => (_store as IDisposable)?.Dispose();

    /// <summary>Every motion that has had samples, also one that no machine file names any more.</summary>
    internal async Task<List<(string Machine, string Motion)>> ListSeriesAsync(CancellationToken cancel)
    {
        var store = await StoreAsync(cancel);
        return store is InfluxStore server ? await server.ListSeriesAsync(cancel) : ((EmbeddedStore)store).ListSeries();
    }

    /// <summary>Finds wrong settings and unusable files early. A mismatch passes, since many commands read no samples.</summary>
    internal async Task OpenAsync(CancellationToken cancel)
    {
        if (await OtherHomeAsync(cancel) is null && Open() is EmbeddedStore embedded)
        {
            await embedded.OpenAsync(cancel);
        }
    }

    /// <inheritdoc cref="EmbeddedStore.ScrubAsync"/>
    internal async Task ScrubAsync(TimeSpan pause, CancellationToken cancel)
    {
        if (await StoreAsync(cancel) is EmbeddedStore embedded)
        {
            await embedded.ScrubAsync(pause, cancel);
        }
    }

    private ITelemetryStore Open()
    {
        lock (_opening)
        {
            return _store ??=
                Configured.Kind == TelemetryHome.Embedded
                    ? new EmbeddedStore(folder.Telemetry, Damage)
                    : new InfluxStore(influx);
        }
    }

    private async ValueTask<ITelemetryStore> StoreAsync(CancellationToken cancel)
    {
        if (_isHome || await OtherHomeAsync(cancel) is not { } home)
        {
            if (!_isRightFolder && Configured.Kind == TelemetryHome.Embedded)
            {
                await using var db = await databases.CreateDbContextAsync(cancel);
                await FolderTie.ClaimSamplesAsync(folder, db, cancel);
                _isRightFolder = true;
            }

            return Open();
        }

        var remedy =
            home.Kind == TelemetryHome.Embedded
                ? "Remove the setting Influx:Url (CRANEMONITOR_INFLUX__URL), or run 'cranemonitor move' to take them there."
                : $"Set CRANEMONITOR_INFLUX__URL and CRANEMONITOR_INFLUX__DATABASE={home.Database}, or put Influx:Url and Influx:Database into settings.json. To change the store, use backup and restore.";
        throw new InputException(
            $"The samples of {folder.Root} are in {home}, but the settings name {Configured}. {remedy}"
        );
    }

    private async Task<TelemetryHome?> OtherHomeAsync(CancellationToken cancel)
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        var home = await db.Set<TelemetryHome>().AsNoTracking().SingleOrDefaultAsync(cancel);
        _isHome = home == Configured;
        return home == Configured ? null : home;
    }

    private async Task ClaimAsync(CancellationToken cancel)
    {
        await using (var db = await databases.CreateDbContextAsync(cancel))
        {
            await db.Database.ExecuteSqlAsync(
                $"""INSERT INTO "TelemetryHome" ("Id", "Kind", "Database") VALUES (1, {Configured.Kind}, {Configured.Database}) ON CONFLICT DO NOTHING""",
                cancel
            );
        }

        // Another process may have been first.
        await CheckAsync(cancel);
    }
}
