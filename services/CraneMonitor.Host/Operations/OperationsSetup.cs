using System.Diagnostics.Metrics;
using CraneMonitor.Host.Server;
using Microsoft.AspNetCore.HttpOverrides;
using Microsoft.Extensions.Hosting.Systemd;
using OpenTelemetry.Metrics;

namespace CraneMonitor.Host.Operations;

/// <summary>What a service manager, a reverse proxy and a monitoring system need of a process, whatever its roles.</summary>
internal static class OperationsSetup
{
    // Several of the runtime's others would get a name or a type that breaks Prometheus's conventions.
    private static readonly string[] Runtime = ["dotnet.gc.", "dotnet.process.cpu.time", "dotnet.process.memory."];

    public static void AddOperations(this WebApplicationBuilder builder, IConfiguration configuration)
    {
        // AddSystemd acts only where systemd is the parent process, which it is not under a wrapper or in a container.
        builder.Services.AddSystemd();
        if (!string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NOTIFY_SOCKET")))
        {
            builder
                .Services.AddSingleton<ISystemdNotifier, SystemdNotifier>()
                .AddSingleton<IHostLifetime, SystemdLifetime>();
        }

        // After it, so that a log format that was asked for outranks systemd's.
        builder.Logging.ToStandardError(configuration);

        builder
            .Services.AddSingleton<PlantGauges>()
            .AddOpenTelemetry()
            .WithMetrics(metrics =>
                metrics
                    .AddMeter("CraneMonitor.*", "System.Runtime")
                    .AddView(instrument =>
                        instrument.Meter.Name == "System.Runtime"
                        && !Runtime.Any(prefix => instrument.Name.StartsWith(prefix, StringComparison.Ordinal))
                            ? MetricStreamConfiguration.Drop
                            : null
                    )
                    .AddPrometheusExporter(exporter =>
                        (exporter.ScopeInfoEnabled, exporter.TargetInfoEnabled) = (false, false)
                    )
            );

        // OpenTelemetry listens to the whole process, which may hold another server's meters of the same names.
        builder.Services.ConfigureOpenTelemetryMeterProvider(
            (services, metrics) =>
            {
                var own = services.GetRequiredService<IMeterFactory>();
                metrics.AddView(instrument =>
                    instrument.Meter.Scope is { } scope && scope != own ? MetricStreamConfiguration.Drop : null
                );
            }
        );
    }

    /// <summary>Ahead of all other middleware.</summary>
    public static void UseOperations(this WebApplication app, HttpSettings http)
    {
        if (http.Proxies() is { Count: > 0 } proxies)
        {
            // With no limit it goes back through every trusted proxy, and stops at the first address that is none.
            var forwarding = new ForwardedHeadersOptions
            {
                ForwardedHeaders =
                    ForwardedHeaders.XForwardedFor | ForwardedHeaders.XForwardedProto | ForwardedHeaders.XForwardedHost,
                ForwardLimit = null,
            };
            forwarding.KnownProxies.Clear();
            forwarding.KnownIPNetworks.Clear();
            proxies.ForEach(forwarding.KnownIPNetworks.Add);
            app.UseForwardedHeaders(forwarding);
        }

        app.MapGet("/health/live", () => "live").AllowAnonymous();

        // No sign-in, because a token is checked in the database, and an outage of that must be seen.
        var gauges = app.Services.GetRequiredService<PlantGauges>();
        app.MapPrometheusScrapingEndpoint(
                "/metrics",
                null,
                scrape =>
                    scrape.Use(
                        async (context, next) =>
                        {
                            await gauges.RefreshAsync();
                            await next(context);
                        }
                    ),
                null
            )
            .AllowAnonymous();
    }

    /// <summary>Gives the exit code. The host also stops when one of its services crashes, and a service manager must not take that for success.</summary>
    public static async Task<int> WaitForExitAsync(this MonitorServer server, CancellationToken cancel)
    {
        var (workers, hasCrashed) = (
            server.Services.GetServices<IHostedService>().OfType<BackgroundService>().ToList(),
            false
        );
        await using var stopping = server
            .Services.GetRequiredService<IHostApplicationLifetime>()
            .ApplicationStopping.Register(() =>
                hasCrashed = workers.Exists(worker => worker.ExecuteTask is { IsFaulted: true })
            );
        await server.WaitForShutdownAsync(cancel);
        return hasCrashed ? 1 : 0;
    }
}
