using System.Collections.Concurrent;
using CraneMonitor.Storage;
using CraneMonitor.Storage.Database;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;

namespace CraneMonitor.Testing;

/// <summary>
/// The database under the test rigs: SQLite, or with <c>CRANEMONITOR_TEST_DATABASE=postgres</c> one PostgreSQL for the
/// whole run.
/// </summary>
public static class TestDatabase
{
    private const string Template = "migrated";

    private static readonly Lazy<Task<PostgresServer>> Server = new(StartOutsideTheTest);
    private static readonly Lazy<Task<byte[]>> MigratedFile = new(MigrateFileAsync);
    private static readonly ConcurrentDictionary<string, Lazy<Task<string>>> ByFolder = [];

    public static bool IsPostgres { get; } =
        Environment.GetEnvironmentVariable("CRANEMONITOR_TEST_DATABASE") switch
        {
            null or "" or "sqlite" => false,
            "postgres" => true,
            var other => throw new InvalidOperationException(
                $"CRANEMONITOR_TEST_DATABASE is sqlite or postgres, and not '{other}'."
            ),
        };

    /// <summary>
    /// What to add to the settings of a data folder. One folder always gets the same database, which goes with its
    /// <see cref="TempFolder"/>.
    /// </summary>
    /// <param name="isMigrated">
    /// On SQLite, a new folder gets a copy of a migrated file, which is quicker than migrating.
    /// </param>
    public static async Task<Dictionary<string, string?>> SettingsAsync(string folder, bool isMigrated = true)
    {
        if (IsPostgres)
        {
            var name = await ByFolder.GetOrAdd(folder, _ => new(CreateAsync)).Value;
            return new() { ["Postgres"] = (await Server.Value).ConnectionString(name) };
        }

        var file = new DataFolder(folder).Database;
        if (isMigrated && Directory.Exists(folder) && !File.Exists(file))
        {
            await File.WriteAllBytesAsync(file, await MigratedFile.Value);
        }

        return [];
    }

    private static async Task<byte[]> MigrateFileAsync()
    {
        using var folder = new TempFolder();
        await using var services = new ServiceCollection()
            .AddStorage(new DataFolder(folder.Path), new ConfigurationBuilder().Build())
            .BuildServiceProvider();
        await services.OpenStorageAsync();
        await using var db = await services.GetRequiredService<IDbContextFactory<MonitorDb>>().CreateDbContextAsync();
        await db.Database.ExecuteSqlAsync($"VACUUM INTO {folder["copy.db"]}");
        return await File.ReadAllBytesAsync(folder["copy.db"]);
    }

    private static void DropUnder(string path)
    {
        foreach (var folder in ByFolder.Keys.Where(folder => folder.StartsWith(path, StringComparison.Ordinal)))
        {
            if (ByFolder.TryRemove(folder, out var name))
            {
                _ = Task.Run(async () => await RunAsync($"DROP DATABASE {await name.Value} WITH (FORCE)"));
            }
        }
    }

    private static async Task<string> CreateAsync()
    {
        var name = $"test_{Guid.NewGuid():N}";
        await RunAsync($"CREATE DATABASE {name} TEMPLATE {Template} STRATEGY FILE_COPY");
        return name;
    }

    private static async Task RunAsync(string sql) =>
        await PostgresServer.QueryAsync((await Server.Value).ConnectionString("postgres"), sql);

    // The run asked for this server, so the test that happens to come first needs no mark for it.
    private static Task<PostgresServer> StartOutsideTheTest()
    {
        using var suppressed = ExecutionContext.SuppressFlow();
        return Task.Run(StartAsync);
    }

    private static async Task<PostgresServer> StartAsync()
    {
        TempFolder.Deleting += DropUnder;
        var server = new PostgresServer { Settings = { "fsync=off", "autovacuum=off", "full_page_writes=off" } };
        await server.StartAsync();
        AppDomain.CurrentDomain.ProcessExit += (_, _) => server.DisposeAsync().AsTask().Wait();

        // A collation that is unlike SQLite's, as most servers' is.
        await PostgresServer.QueryAsync(
            server.ConnectionString("postgres"),
            $"CREATE DATABASE {Template} TEMPLATE template0 LOCALE_PROVIDER icu ICU_LOCALE 'cs'"
        );
        using var folder = new TempFolder();
        var settings = new ConfigurationBuilder()
            .AddInMemoryCollection([new("Postgres", server.ConnectionString(Template))])
            .Build();
        await using var services = new ServiceCollection()
            .AddStorage(new DataFolder(folder.Path), settings)
            .BuildServiceProvider();
        await services.OpenStorageAsync();
        return server;
    }
}
