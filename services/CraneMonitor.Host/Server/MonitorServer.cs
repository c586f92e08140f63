using System.Net;
using System.Net.Sockets;
using CraneMonitor.Access;
using CraneMonitor.Dashboard;
using CraneMonitor.Host.Api;
using CraneMonitor.Ingest;
using CraneMonitor.Ledger;
using CraneMonitor.Life;
using CraneMonitor.Life.Assessment;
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
internal sealed class MonitorServer(WebApplication app, IPEndPoint http) : IAsyncDisposable
{
    public IServiceProvider Services => app.Services;

    /// <summary>Opens the data folder and reads the machine files. Nothing listens yet.</summary>
    public static async Task<MonitorServer> OpenAsync(ServerOptions options, CancellationToken cancel)
    {
        var http = Settings.Read<HttpSettings>(options.Configuration, "Http").EndPoint();
        var app = Build(options, http);
        await app.Services.OpenStorageAsync(cancel);
        await app.Services.GetRequiredService<GuardedStore>().CheckAsync(cancel);
        await app.Services.GetRequiredService<MachineWatcher>().LoadAsync(cancel);
        return new MonitorServer(app, http);
    }

    public async Task StartAsync(CancellationToken cancel)
    {
        try
        {
            await app.StartAsync(cancel);
        }
        catch (Exception error) when (error is InputException or SocketException || error.InnerException is AddressInUseException)
        {
            // What has started already would otherwise report its end as a crash.
            await app.StopAsync(CancellationToken.None);
            throw error as InputException ?? new InputException($"HTTP cannot listen on {http}: {(error.InnerException ?? error).Message}. Choose another port with --http-port, or check the address.", error);
        }

        var mqtt = Services.GetService<IngestStatus>()?.MqttPort is { } port ? $" and takes MQTT on port {port}" : "";
        Console.WriteLine($"CraneMonitor is at {app.Urls.First()}{mqtt}");
    }

    public Task WaitForShutdownAsync(CancellationToken cancel) => app.WaitForShutdownAsync(cancel);

    public async ValueTask DisposeAsync()
    {
        if (app.Lifetime is { ApplicationStarted.IsCancellationRequested: true, ApplicationStopped.IsCancellationRequested: false })
        {
            await app.StopAsync();
        }

        await app.DisposeAsync();
    }

    private static WebApplication Build(ServerOptions options, IPEndPoint http)
    {
        var builder = WebApplication.CreateBuilder(new WebApplicationOptions { Args = [], ContentRootPath = AppContext.BaseDirectory, EnvironmentName = Environments.Production });
        builder.WebHost.UseStaticWebAssets().ConfigureKestrel(kestrel => kestrel.Listen(http));
        builder.Logging.ToStandardError(options.Configuration);

        var services = builder.Services.AddStorage(options.Folder, options.Configuration).AddAccess().AddLedger(options.Configuration).AddSingleton(options);
        services.AddSingleton<MachineWatcher>().AddHostedService(provider => provider.GetRequiredService<MachineWatcher>());
        services.ConfigureHttpJsonOptions(json => ContractJson.Apply(json.SerializerOptions)).AddProblemDetails();
        if (options.Roles.HasFlag(Roles.Ingest))
        {
            services.AddIngest(options.Configuration);
        }

        if (options.Roles.HasFlag(Roles.Jobs))
        {
            services.AddLedgerJobs();
        }

        if (options.Roles.HasFlag(Roles.Web))
        {
            services.AddDashboard(options.Folder, options.Machines);
        }

        var app = builder.Build();
        app.MapHealth();
        app.MapHealthReport();
        if (options.Roles.HasFlag(Roles.Web))
        {
            app.MapGroup("/api/v1").MapMachines();
            app.MapDashboard();
        }

        return app;
    }
}
