using System.Net;
using System.Net.Sockets;
using CraneMonitor.Access;
using CraneMonitor.Alerts;
using CraneMonitor.Alerts.Delivery;
using CraneMonitor.Dashboard;
using CraneMonitor.Host.Api;
using CraneMonitor.Host.Operations;
using CraneMonitor.Imports;
using CraneMonitor.Ingest;
using CraneMonitor.Ingest.Mqtt;
using CraneMonitor.Ledger;
using CraneMonitor.Life;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Reports;
using CraneMonitor.Storage;
using CraneMonitor.Storage.Telemetry;
using Microsoft.AspNetCore.Connections;

namespace CraneMonitor.Host.Server;

[Flags]
internal enum Roles
{
    None = 0,
    Ingest = 1,
    Jobs = 2,
    Web = 4,
    All = Ingest | Jobs | Web,
}

/// <param name="Machines">The folder of machine files, if it is not the one in the data folder.</param>
internal sealed record ServerOptions(DataFolder Folder, IConfiguration Configuration, string? Machines, Roles Roles);

/// <summary>The composition of a running CraneMonitor.</summary>
internal sealed partial class MonitorServer(WebApplication app, HttpSettings http) : IAsyncDisposable
{
    public IServiceProvider Services => app.Services;

    /// <summary>Opens the data folder and reads the machine files. Nothing listens yet.</summary>
    public static async Task<MonitorServer> OpenAsync(ServerOptions options, CancellationToken cancel)
    {
        var http = Settings.Read<HttpSettings>(options.Configuration, "Http");
        _ = (http.EndPoint(), http.Address());
        var app = Build(options, http);
        try
        {
            await OpenAsync(app, options, cancel);
            return new MonitorServer(app, http);
        }
        catch
        {
            await app.DisposeAsync();
            throw;
        }
    }

    private static async Task OpenAsync(WebApplication app, ServerOptions options, CancellationToken cancel)
    {
        // A second server must refuse before it upgrades the database or reads its machine files.
        var takesMessages = options.Roles.HasFlag(Roles.Ingest);
        if (takesMessages && File.Exists(options.Folder.Inbox))
        {
            app.Services.ClaimInbox();
        }

        await app.Services.OpenStorageAsync(cancel);
        if (takesMessages)
        {
            app.Services.ClaimInbox();
        }

        await app.Services.GetRequiredService<GuardedStore>().CheckAsync(cancel);
        await app.Services.GetRequiredService<MachineWatcher>().LoadAsync(cancel);
        if (options.Roles.HasFlag(Roles.Web))
        {
            // Hangfire opens its storage here, so the database must be there.
            app.MapJobs();
        }
    }

    public async Task StartAsync(CancellationToken cancel)
    {
        try
        {
            await app.StartAsync(cancel);
        }
        catch (Exception error)
            when (error is InputException or SocketException || error.InnerException is AddressInUseException)
        {
            // What has started already would otherwise report its end as a crash.
            await app.StopAsync(CancellationToken.None);
            throw error as InputException
                ?? new InputException(
                    $"HTTP cannot listen on {http.EndPoint()}: {(error.InnerException ?? error).Message}. "
                        + "Choose another port with --http-port, or check the address.",
                    error
                );
        }

        var mqtt = Services.GetService<IngestStatus>()?.MqttPort is { } port ? $" and takes MQTT on port {port}" : "";
        var hasPages = Services.GetRequiredService<ServerOptions>().Roles.HasFlag(Roles.Web);
        Console.WriteLine(
            hasPages
                ? $"CraneMonitor is at {app.Urls.First()}{mqtt}"
                : $"CraneMonitor reports at {app.Urls.First()}/health{mqtt}"
        );
        WarnOfPlainText("Http", http.Bind, http);
        if (mqtt != "" && Services.GetService<MqttSettings>() is { } broker)
        {
            WarnOfPlainText("Mqtt", broker.Bind, broker);
        }

        // Printed, and never logged: logs are kept and passed around.
        if (
            hasPages
            && !Services.GetRequiredService<SignIns>().IsDemo
            && await Services.GetRequiredService<PasswordLinks>().IssueForFirstAdminAsync() is { } link
        )
        {
            Console.WriteLine(
                $"Create the admin at this link, which works once: {http.Address(new Uri(app.Urls.First()).Port)}{link}"
            );
        }
    }

    public Task WaitForShutdownAsync(CancellationToken cancel) => app.WaitForShutdownAsync(cancel);

    public async ValueTask DisposeAsync()
    {
        if (
            app.Lifetime is
            { ApplicationStarted.IsCancellationRequested: true, ApplicationStopped.IsCancellationRequested: false }
        )
        {
            await app.StopAsync();
        }

        await app.DisposeAsync();
    }

    private void WarnOfPlainText(string section, string bind, TlsSettings tls)
    {
        if (
            string.IsNullOrEmpty(tls.Certificate)
            && IPAddress.TryParse(bind, out var address)
            && !IPAddress.IsLoopback(address)
        )
        {
            LogPlainText(Services.GetRequiredService<ILogger<MonitorServer>>(), section, bind);
        }
    }

    [LoggerMessage(
        LogLevel.Warning,
        "{Section}:Bind is {Address} and there is no TLS, so passwords cross the network in the clear. "
            + "Set {Section}:Certificate."
    )]
    private static partial void LogPlainText(ILogger log, string section, string address);

    private static string RoleNames(Roles roles) =>
        string.Join(',', new[] { Roles.Ingest, Roles.Jobs, Roles.Web }.Where(role => roles.HasFlag(role)))
            .ToLowerInvariant();

    private static WebApplication Build(ServerOptions options, HttpSettings http)
    {
        var builder = WebApplication.CreateBuilder(
            new WebApplicationOptions
            {
                Args = [],
                ApplicationName = typeof(MonitorServer).Assembly.GetName().Name,
                ContentRootPath = AppContext.BaseDirectory,
                EnvironmentName = Environments.Production,
            }
        );
        var certificate = http.LoadCertificate("Http");
        builder
            .WebHost.UseStaticWebAssets()
            .ConfigureKestrel(kestrel => kestrel.Listen(http.EndPoint(), listener =>
                {
                    if (certificate is not null)
                    {
                        listener.UseHttps(https =>
                            (https.ServerCertificate, https.ServerCertificateChain) = (
                                certificate.Own,
                                certificate.Chain
                            )
                        );
                    }
                }));
        builder.AddOperations(options.Configuration);

        var services = builder
            .Services.AddStorage(options.Folder, options.Configuration)
            .AddAccess()
            .AddLedger(options.Configuration)
            .AddAlerts()
            .AddReports()
            .AddImports()
            .AddSingleton(options);
        services.AddProcessReport(
            options.Configuration,
            new(
                $"{Environment.MachineName}:{(http.Port == 0 ? Environment.ProcessId : http.Port)}",
                RoleNames(options.Roles)
            )
        );
        services
            .AddSingleton<MachineWatcher>()
            .AddHostedService(provider => provider.GetRequiredService<MachineWatcher>());
        services.AddMosquittoLogins(options.Configuration);
        services.ConfigureHttpJsonOptions(json => ContractJson.Apply(json.SerializerOptions)).AddProblemDetails();
        if (options.Roles.HasFlag(Roles.Ingest))
        {
            services.AddIngest(options.Configuration);
        }

        services.AddDelivery(options.Configuration, http.Address());
        services.AddConditionWatch();
        services.AddSingleton<DataWatch>().AddHostedService(provider => provider.GetRequiredService<DataWatch>());
        services.AddSingleton<HealthReader>();
        if (options.Roles.HasFlag(Roles.Jobs) || (options.Roles.HasFlag(Roles.Web) && services.HasPostgres()))
        {
            services.AddJobStorage();
        }

        if (options.Roles.HasFlag(Roles.Jobs))
        {
            services.AddImportRecovery();
            services.AddLedgerJobs().AddReportJobs().AddCalibrationReview();
        }

        if (options.Roles.HasFlag(Roles.Web))
        {
            services.AddApiDocument();
            services.AddDashboard(options.Folder, options.Machines);
        }

        var app = builder.Build();
        app.UseOperations(http);
        app.MapHealth();
        app.MapHealthReport();
        if (options.Roles.HasFlag(Roles.Web))
        {
            app.MapApi();
            app.MapDashboard();
            app.MapOpenApi(ApiDocument.Path);
        }

        return app;
    }
}
