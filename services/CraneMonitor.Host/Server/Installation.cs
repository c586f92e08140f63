using System.Text;
using CraneMonitor.Access;
using CraneMonitor.Alerts;
using CraneMonitor.Imports;
using CraneMonitor.Ingest;
using CraneMonitor.Ledger;
using CraneMonitor.Life;
using CraneMonitor.Life.MachineFiles;
using CraneMonitor.Reports;
using CraneMonitor.Storage;

namespace CraneMonitor.Host.Server;

/// <summary>A data folder with its settings, as every command opens it.</summary>
internal static class Installation
{
    private const string EnvironmentPrefix = "CRANEMONITOR_";
    private static readonly string[] Sections =
    [
        "Http",
        "Influx",
        "Limits",
        "Logging",
        "Mail",
        "Mqtt",
        "Plant",
        "Postgres",
        "Retention",
        "Watchdog",
        "Webhooks",
    ];

    /// <summary>Flags outrank the environment, which outranks the folder of secrets, which outranks the data folder's settings file.</summary>
    public static IConfiguration Configuration(DataFolder folder, Dictionary<string, string?>? flags = null)
    {
        var builder = new ConfigurationBuilder();
        try
        {
            if (File.Exists(folder.Settings))
            {
                builder.AddConfiguration(SettingsFile(folder.Settings));
            }

            if (Environment.GetEnvironmentVariable(EnvironmentPrefix + "SECRETS") is { Length: > 0 } secrets)
            {
                builder.AddInMemoryCollection(Secrets(secrets));
            }

            return builder
                .AddEnvironmentVariables(EnvironmentPrefix)
                .AddInMemoryCollection(flags?.Where(flag => flag.Value is not null))
                .Build();
        }
        catch (Exception error) when (error is System.Text.Json.JsonException or FormatException)
        {
            var line = (error as System.Text.Json.JsonException)?.LineNumber + 1 ?? 1;
            throw InputException.At(
                folder.Settings,
                line,
                $"This is not valid JSON. Check its commas, quotes and brackets. {error.Message}"
            );
        }
    }

    /// <summary>For a command that works without a server. An empty folder becomes an installation.</summary>
    public static Task<ServiceProvider> OpenAsync(DataFolder folder, CancellationToken cancel) =>
        OpenAsync(folder, mustExist: false, cancel);

    /// <summary>For a command that would mislead if it ran on a mistyped folder.</summary>
    public static Task<ServiceProvider> OpenExistingAsync(DataFolder folder, CancellationToken cancel) =>
        OpenAsync(folder, mustExist: true, cancel);

    private static async Task<ServiceProvider> OpenAsync(DataFolder folder, bool mustExist, CancellationToken cancel)
    {
        var configuration = Configuration(folder);
        var services = new ServiceCollection()
            .AddStorage(folder, configuration)
            .AddAccess()
            .AddLedger(configuration)
            .AddAlerts()
            .AddReports()
            .AddImports()
            .AddQuarantine(configuration)
            .AddMosquittoLogins(configuration)
            .BuildServiceProvider();
        if (mustExist)
        {
            await services.RefuseEmptyAsync(cancel);
        }

        await services.OpenStorageAsync(cancel);
        return services;
    }

    // A mistyped section would leave its default in force, which may be another store.
    private static IConfiguration SettingsFile(string path)
    {
        var text = MachineFile.Decode(File.ReadAllBytes(path), path);
        var settings = new ConfigurationBuilder().AddJsonStream(new MemoryStream(Encoding.UTF8.GetBytes(text))).Build();
        return
            settings
                .GetChildren()
                .FirstOrDefault(section =>
                    !Sections.Contains(section.Key, StringComparer.OrdinalIgnoreCase) && !section.Key.StartsWith('$')
                )
                is { } unknown
            ? throw new InputException(
                $"{path}: There is no setting {unknown.Key}. {Spelling.Suggest(unknown.Key, Sections)}"
            )
            : settings;
    }

    // A file for each setting, as Docker, Kubernetes and systemd hand secrets over.
    private static IEnumerable<KeyValuePair<string, string?>> Secrets(string folder) =>
        Directory.Exists(folder)
            ? Directory
                .GetFiles(folder)
                .Select(file =>
                    KeyValuePair.Create(
                        Path.GetFileName(file).Replace("__", ":", StringComparison.Ordinal),
                        (string?)File.ReadAllText(file).TrimEnd('\r', '\n')
                    )
                )
            : throw new InputException($"{folder}, which {EnvironmentPrefix}SECRETS names, is not a folder.");
}
